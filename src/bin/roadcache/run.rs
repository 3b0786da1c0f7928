//! `roadcache run`.

use std::io::{Write, sink, stdout};
use std::path::{Path, PathBuf};

use anyhow::{Context, bail};
use roadcache::experiment::campaign::{self, Place};
use roadcache::experiment::design::{GridSpec, Study, parse_policies};
use roadcache::experiment::results::{Cell, Grid, Part, Records};
use roadcache::experiment::script::{Options, Script};
use roadcache::experiment::table::{self, Column};
use roadcache::experiment::{Record, Subject};
use roadcache::scenario::Scenario;

use crate::BadInput;
use crate::common::{self, Machine};

#[derive(clap::Args)]
pub struct Args {
    /// A built-in scenario's name, or a TOML file
    #[arg(required_unless_present = "script")]
    scenario: Option<String>,
    /// The policies to compare, each SCHEME[+REPLACEMENT][:key=value]...
    #[arg(long, required = true, value_delimiter = ',', value_name = "A,B", long_help = crate::list::policy_help())]
    cs_policy: Vec<String>,
    /// Change one key of the scenario, or give a script --KEY=VALUE
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// The first seed
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u64).range(..=u64::from(u32::MAX)))]
    seed: u64,
    /// The number of seeds for each policy
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u64).range(1..=100_000))]
    runs: u64,
    #[command(flatten)]
    machine: Machine,
    /// Keep the records and a report in this folder; the same command resumes it
    #[arg(long, value_name = "DIR", conflicts_with = "pcap")]
    out: Option<PathBuf>,
    /// Capture each radio's frames in this folder
    #[arg(long, value_name = "DIR", conflicts_with = "confirm")]
    pcap: Option<PathBuf>,
    /// Print each run's record as a line of JSON
    #[arg(long)]
    json: bool,
    /// Run your own built ndnSIM script in place of a scenario; {seed} stands for each run's seed
    #[arg(long, value_name = "PROGRAM ARGS", conflicts_with_all = ["scenario", "pcap"], help_heading = "Scripts")]
    script: Option<String>,
    /// The module to load into it, or `none` [default: that of `make ndnsim`]
    #[arg(long, value_name = "FILE", conflicts_with = "scenario", help_heading = "Scripts")]
    module: Option<PathBuf>,
    /// A file or folder that it opens by relative path; may be repeated [default: this folder]
    #[arg(long, value_name = "PATH", conflicts_with = "scenario", help_heading = "Scripts")]
    input: Vec<PathBuf>,
    /// Fail a run that takes longer [default: 21600]
    #[arg(long, value_name = "SECONDS", conflicts_with = "scenario", help_heading = "Scripts")]
    timeout: Option<f64>,
}

pub fn execute(args: &Args) -> anyhow::Result<()> {
    parse_policies(&args.cs_policy).map_err(BadInput)?;
    let (name, mut subject) = subject(args)?;
    args.set.iter().try_for_each(|assignment| subject.assign(assignment))?;
    let title = args.set.iter().fold(name.to_owned(), |text, set| format!("{text}, {set}"));
    let spec = GridSpec::new(subject, args.cs_policy.clone(), args.seed..args.seed + args.runs);
    let mut study = args.machine.study(args.out.is_some());
    study.add_run(title, &spec)?;
    match &args.out {
        Some(out) => run_into(args, &study, out),
        None => run_in_memory(args, &study),
    }
}

/// With its name.
fn subject(args: &Args) -> anyhow::Result<(&str, Subject)> {
    let Some(line) = &args.script else {
        let name = args.scenario.as_deref().expect("clap requires a scenario or a script");
        return Ok((name, Subject::Scenario(Scenario::load(name)?)));
    };
    let options = Options {
        module: args.module.clone(),
        inputs: args.input.clone(),
        timeout_s: args.timeout,
    };
    let script = Script::split(line).and_then(|words| Script::new(&words, ".".as_ref(), &options));
    Ok((line, Subject::Script(script.map_err(BadInput)?.into())))
}

fn run_into(args: &Args, study: &Study, out: &Path) -> anyhow::Result<()> {
    let results = campaign::carry_out(study, out, Place::Here(args.machine.parallel()))?;
    let part = &study.parts[0];
    if args.json {
        finished(part, &results.records).into_iter().try_for_each(print_json)?;
    }
    print_tables(args, part, &results.records)?;
    common::conclude(study, &results, out)
}

fn run_in_memory(args: &Args, study: &Study) -> anyhow::Result<()> {
    if let Some(dir) = &args.pcap {
        let host = args.machine.host.unwrap_or_default();
        host.check_capture().map_err(|cause| BadInput(cause.into()))?;
        std::fs::create_dir_all(dir).with_context(|| format!("cannot make {}", dir.display()))?;
    }
    let print = |record: &Record| if args.json { print_json(record) } else { Ok(()) };
    let records = campaign::in_memory(study, args.machine.parallel(), args.pcap.as_deref(), print)?;
    let (part, count) = (&study.parts[0], study.runs().len());
    print_tables(args, part, &records)?;
    match count - finished(part, &records).len() {
        0 => Ok(()),
        failed => bail!("{failed} of {count} runs failed, and are left out above"),
    }
}

fn columns<'a>(grid: &Grid, records: &'a Records) -> Vec<Column<'a>> {
    let column = |cell: &Cell| Column {
        records: records.of(grid, cell).map(|(_, record)| record).collect(),
        policy: cell.policy.clone(),
    };
    grid.cells.iter().map(column).collect()
}

fn finished<'a>(part: &Part, records: &'a Records) -> Vec<&'a Record> {
    part.all_grids().flat_map(|grid| columns(grid, records)).flat_map(|it| it.records).collect()
}

/// Under `--json`, only the warnings.
fn print_tables(args: &Args, part: &Part, records: &Records) -> std::io::Result<()> {
    if args.json {
        return common::show_checks(part, records, sink());
    }
    let (grid, first, last) = (&part.grids[0], args.seed, args.seed + args.runs - 1);
    let seeds = match args.runs {
        1 => format!("seed {first}"),
        _ => format!("means over seeds {first} to {last}, ± the 95% interval"),
    };
    let table = table::render(&columns(grid, records));
    write!(stdout(), "{}, on host {}: {seeds}\n\n{table}", part.title, grid.host())?;
    for note in part.remarks.iter().chain(&records.script_notes(grid)) {
        writeln!(stdout(), "note: {note}")?;
    }
    if !part.confirmations.is_empty() {
        writeln!(stdout())?;
    }
    common::show_checks(part, records, stdout())
}

fn print_json(record: &Record) -> anyhow::Result<()> {
    Ok(writeln!(stdout(), "{}", serde_json::to_string(record)?)?)
}
