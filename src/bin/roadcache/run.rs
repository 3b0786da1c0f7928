//! `roadcache run`.

use std::io::{Write, stdout};
use std::path::{Path, PathBuf};

use anyhow::{Context, bail};
use roadcache::experiment::campaign::{self, Place};
use roadcache::experiment::design::{GridSpec, parse_policies};
use roadcache::experiment::table::{self, Column};
use roadcache::experiment::{Job, Progress, Record};
use roadcache::policy::Policy;
use roadcache::scenario::Scenario;

use crate::BadInput;
use crate::common::{self, Machine};

#[derive(clap::Args)]
pub struct Args {
    /// A built-in scenario's name, or a TOML file
    scenario: String,
    /// The policies to compare, each SCHEME[+REPLACEMENT][:key=value]...
    #[arg(long, required = true, value_delimiter = ',', value_name = "A,B", long_help = crate::list::policy_help())]
    cs_policy: Vec<String>,
    /// Change one key of the scenario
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
    #[arg(long, value_name = "DIR")]
    pcap: Option<PathBuf>,
    /// Print each run's record as a line of JSON
    #[arg(long)]
    json: bool,
}

pub fn execute(args: &Args) -> anyhow::Result<()> {
    let policies = parse_policies(&args.cs_policy).map_err(BadInput)?;
    let mut scenario = Scenario::load(&args.scenario)?;
    args.set.iter().try_for_each(|assignment| scenario.assign(assignment))?;
    if let Some(out) = &args.out {
        return run_into(args, scenario, out);
    }
    args.machine.host.available().map_err(|error| BadInput(error.into()))?;
    // Making one plan finds every fault of the input before any simulation starts.
    let plan = scenario.plan(args.seed)?;
    policies.iter().try_for_each(|policy| plan.check(policy)).map_err(BadInput)?;
    let notes = plan.notes.clone();
    drop(plan);

    let outcomes = run_all(args, &scenario, &policies)?;
    if !args.json {
        let columns: Vec<Column> = (policies.iter().zip(outcomes.chunks(args.runs as usize)))
            .map(|(policy, runs)| Column {
                policy: policy.to_string(),
                records: runs.iter().flatten().collect(),
            })
            .collect();
        print_table(args, &columns, &notes)?;
    }
    match outcomes.iter().filter(|outcome| outcome.is_none()).count() {
        0 => Ok(()),
        failed => bail!("{failed} of {} runs failed, and are left out above", outcomes.len()),
    }
}

fn run_into(args: &Args, scenario: Scenario, out: &Path) -> anyhow::Result<()> {
    let spec = GridSpec::new(scenario, args.cs_policy.clone(), args.seed..args.seed + args.runs);
    let mut study = args.machine.study()?;
    study.add_run(subject(args), &spec)?;
    let results = campaign::carry_out(&study, out, Place::Here(args.machine.parallel()))?;
    let (part, grid) = (&study.parts[0], &study.parts[0].grids[0]);
    let columns: Vec<Column> = (grid.cells.iter())
        .map(|cell| Column {
            policy: cell.policy.clone(),
            records: results.records.of(grid, cell).map(|(_, record)| record).collect(),
        })
        .collect();
    match args.json {
        true => columns.iter().flat_map(|it| &it.records).try_for_each(|it| print_json(it))?,
        false => print_table(args, &columns, &part.remarks)?,
    }
    common::conclude(&study, &results, out)
}

fn subject(args: &Args) -> String {
    args.set.iter().fold(args.scenario.clone(), |text, set| format!("{text}, {set}"))
}

fn print_table(args: &Args, columns: &[Column], notes: &[String]) -> std::io::Result<()> {
    let (first, last) = (args.seed, args.seed + args.runs - 1);
    let seeds = match args.runs {
        1 => format!("seed {first}"),
        _ => format!("means over seeds {first} to {last}, ± the 95% interval"),
    };
    write!(stdout(), "{}: {seeds}\n\n{}", subject(args), table::render(columns))?;
    notes.iter().try_for_each(|note| writeln!(stdout(), "note: {note}"))
}

fn print_json(record: &Record) -> anyhow::Result<()> {
    Ok(writeln!(stdout(), "{}", serde_json::to_string(record)?)?)
}

/// Each run's record, or `None` where it failed, policy by policy. JSON is printed as it comes, in
/// that order.
fn run_all(
    args: &Args,
    scenario: &Scenario,
    policies: &[Policy],
) -> anyhow::Result<Vec<Option<Record>>> {
    if let Some(dir) = &args.pcap {
        std::fs::create_dir_all(dir).with_context(|| format!("cannot make {}", dir.display()))?;
    }
    let runs = args.runs as usize;
    let job = |index: usize| {
        let (policy, seed) = (&policies[index / runs], args.seed + (index % runs) as u64);
        let name = format!("{policy}-seed{seed}").replace(':', "_");
        let pcap_prefix =
            args.pcap.iter().map(|dir| dir.join(&name).display().to_string()).collect();
        Job { pcap_prefix, ..Job::new(scenario, policy, seed, args.machine.host) }
    };
    let mut outcomes: Vec<Option<Option<Record>>> = vec![None; policies.len() * runs];
    let mut printed = 0;
    let mut progress = Progress::new(outcomes.iter().map(|_| 1.0));
    progress.run(job, args.machine.parallel(), |progress, index, outcome| {
        outcomes[index] = Some(outcome.ok().map(|outcome| outcome.record));
        while let Some(Some(outcome)) = outcomes.get(printed) {
            if let Some(record) = outcome.as_ref().filter(|_| args.json) {
                progress.aside(|| print_json(record))?;
            }
            printed += 1;
        }
        Ok(())
    })?;
    Ok(outcomes.into_iter().map(Option::flatten).collect())
}
