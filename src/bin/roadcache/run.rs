//! `roadcache run`.

use std::collections::BTreeSet;
use std::io::{Write, stdout};
use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Context, bail};
use indicatif::{ProgressBar, ProgressStyle};
use roadcache::experiment::table::{self, Column};
use roadcache::experiment::{self, Event, Job, Record};
use roadcache::policy::Policy;
use roadcache::scenario::Scenario;
use roadcache::simulation::Host;

use crate::BadInput;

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
    /// Runs at a time [default: one for each core]
    #[arg(long)]
    jobs: Option<NonZeroUsize>,
    /// Whose forwarder the Agents work with
    #[arg(long, value_enum, default_value = "ns3")]
    host: Host,
    /// Capture each radio's frames in this folder
    #[arg(long, value_name = "DIR")]
    pcap: Option<PathBuf>,
    /// Print each run's record as a line of JSON
    #[arg(long)]
    json: bool,
}

pub fn execute(args: &Args) -> anyhow::Result<()> {
    let bad = |error: &dyn std::fmt::Display| BadInput(error.to_string());
    let policies = parse_policies(&args.cs_policy)?;
    let mut scenario = Scenario::load(&args.scenario).map_err(|error| bad(&error))?;
    for assignment in &args.set {
        scenario.assign(assignment).map_err(|error| bad(&error))?;
    }
    experiment::check_host(args.host).map_err(|error| bad(&error))?;
    // Making one plan finds every fault of the input before any simulation starts.
    let plan = scenario.plan(args.seed).map_err(|error| match error.is_bad_input() {
        true => anyhow::Error::from(bad(&error)),
        false => error.into(),
    })?;
    for policy in &policies {
        plan.check(policy).map_err(|error| bad(&error))?;
    }
    let notes = plan.notes.clone();
    drop(plan);

    if let Some(dir) = &args.pcap {
        std::fs::create_dir_all(dir).with_context(|| format!("cannot make {}", dir.display()))?;
    }
    let seeds = args.seed..args.seed + args.runs;
    let job = |policy: &Policy, seed| {
        let name = format!("{policy}-seed{seed}").replace(':', "_");
        let pcap_prefix =
            args.pcap.iter().map(|dir| dir.join(&name).display().to_string()).collect();
        Job {
            scenario: scenario.clone(),
            policy: policy.to_string(),
            plugins: policy.plugins(),
            seed,
            host: args.host,
            pcap_prefix,
        }
    };
    let jobs: Vec<Job> =
        policies.iter().flat_map(|it| seeds.clone().map(|seed| job(it, seed))).collect();
    let outcomes = run_with_progress(args, &jobs)?;

    if !args.json {
        let columns: Vec<Column> = (policies.iter().zip(outcomes.chunks(args.runs as usize)))
            .map(|(policy, runs)| Column {
                policy: policy.to_string(),
                records: runs.iter().flatten().collect(),
            })
            .collect();
        write!(stdout(), "{}\n\n{}", title(args), table::render(&columns))?;
        notes.iter().try_for_each(|note| writeln!(stdout(), "note: {note}"))?;
    }
    match outcomes.iter().filter(|outcome| outcome.is_none()).count() {
        0 => Ok(()),
        failed => bail!("{failed} of {} runs failed, and are left out above", jobs.len()),
    }
}

fn parse_policies(texts: &[String]) -> Result<Vec<Policy>, BadInput> {
    let mut policies: Vec<Policy> = Vec::new();
    for text in texts {
        let policy: Policy = text.parse().map_err(|error| BadInput(format!("{error}")))?;
        if policies.iter().any(|other| other.to_string() == policy.to_string()) {
            return Err(BadInput(format!("policy `{policy}` is given twice")));
        }
        policies.push(policy);
    }
    Ok(policies)
}

fn title(args: &Args) -> String {
    let scenario =
        args.set.iter().fold(args.scenario.clone(), |text, set| format!("{text}, {set}"));
    match args.runs {
        1 => format!("{scenario}: seed {}", args.seed),
        runs => format!(
            "{scenario}: means over seeds {} to {}, ± the 95% interval",
            args.seed,
            args.seed + runs - 1
        ),
    }
}

/// Each job's record, or `None` where it failed. JSON is printed as it comes, in the jobs' order.
fn run_with_progress(args: &Args, jobs: &[Job]) -> anyhow::Result<Vec<Option<Record>>> {
    const STEPS: f64 = 100.0;
    let style = ProgressStyle::with_template("{wide_bar} {msg}, {elapsed} gone, {eta} left")?;
    let bar = ProgressBar::new(jobs.len() as u64 * STEPS as u64).with_style(style);
    let mut steps = vec![0; jobs.len()];
    let mut outcomes: Vec<Option<Option<Record>>> = vec![None; jobs.len()];
    let (mut done, mut printed, mut warnings) = (0, 0, BTreeSet::new());
    let parallel = args.jobs.or_else(|| std::thread::available_parallelism().ok());
    let finished =
        experiment::run_all(jobs, parallel.map_or(1, NonZeroUsize::get), |index, event| {
            let before = steps[index];
            match event {
                Event::Progress(share) => steps[index] = (share * STEPS) as u64,
                Event::Warning(text) if warnings.insert(text.clone()) => {
                    bar.suspend(|| eprintln!("{text}"))
                }
                Event::Warning(_) => {}
                Event::Done(outcome) => {
                    let Job { policy, seed, .. } = &jobs[index];
                    let report =
                        |error| bar.suspend(|| eprintln!("error: {policy}, seed {seed}: {error}"));
                    outcomes[index] = Some(outcome.map_err(report).ok());
                    (steps[index], done) = (STEPS as u64, done + 1);
                }
            }
            bar.set_message(format!("{done}/{} runs", jobs.len()));
            bar.inc(steps[index].saturating_sub(before));
            while let Some(Some(outcome)) = outcomes.get(printed) {
                if let Some(record) = outcome.as_ref().filter(|_| args.json) {
                    let line = serde_json::to_string(record)?;
                    bar.suspend(|| writeln!(stdout(), "{line}"))?;
                }
                printed += 1;
            }
            anyhow::Ok(())
        });
    bar.finish_and_clear();
    finished.map(|()| outcomes.into_iter().map(Option::flatten).collect())
}
