//! `roadcache reproduce`.

use std::io::{self, Write};

use roadcache::experiment::design::paper::Wishes;
use roadcache::experiment::results::verdict::{self, Finding};
use roadcache::experiment::results::{Part, Records, joined};
use roadcache::policy::registry;

use crate::common::{self, Destination};

#[derive(clap::Args)]
pub struct Args {
    /// cscoc, cspc, ctxcap or ccmpch, each also as NAME-calibrated; league (every scheme on every
    /// scenario); or all
    paper: String,
    #[command(flatten)]
    destination: Destination,
    /// Only this figure or table, such as 4, table3 or spread
    #[arg(long, value_name = "N")]
    figure: Option<String>,
    /// Only the runs that the headline claims need
    #[arg(long)]
    headline: bool,
    /// Short runs and few seeds, marked as reduced wherever they are shown
    #[arg(long)]
    quick: bool,
    /// The number of seeds [default: 100 for cscoc, as in its paper, and otherwise 10]
    #[arg(long, value_parser = clap::value_parser!(u64).range(1..=100_000))]
    runs: Option<u64>,
    /// Change one key in every scenario that has it, except where a figure varies it
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Further policies for every figure [default: those that --plugin adds]
    #[arg(long, value_delimiter = ',', value_name = "A,B")]
    cs_policy: Vec<String>,
}

pub fn execute(args: &Args) -> anyhow::Result<()> {
    let wishes = Wishes {
        figure: args.figure.clone(),
        headline: args.headline,
        quick: args.quick,
        runs: args.runs,
        set: args.set.clone(),
        policies: if args.cs_policy.is_empty() { of_plugins() } else { args.cs_policy.clone() },
    };
    let mut study = args.destination.machine.study(true);
    study.add_papers(&args.paper, &wishes)?;
    let results = args.destination.carry_out(&study)?;
    for part in &study.parts {
        summarize(part, &results.records)?;
        common::show_checks(part, &results.records, io::stdout())?;
    }
    common::conclude(&study, &results, &args.destination.out)
}

/// Each plugin's scheme, or its replacement policy where it has no scheme.
fn of_plugins() -> Vec<String> {
    let schemes = registry::schemes().into_iter().map(|it| it.about.name);
    let names: Vec<_> =
        schemes.chain(registry::replacements().iter().map(|it| it.about.name)).collect();
    let first =
        |plugin| names.iter().find(|name| registry::plugin_of(name).as_ref() == Some(plugin));
    registry::plugins().iter().filter_map(first).map(|name| name.to_string()).collect()
}

/// The headline claims, or all where there is none, under the scale that they were run at.
fn summarize(part: &Part, records: &Records) -> io::Result<()> {
    let findings = verdict::findings(part, records);
    if findings.is_empty() {
        return Ok(());
    }
    let mut out = io::stdout().lock();
    writeln!(out, "{}: {}", part.title, verdict::tally(&findings))?;
    let has_headline = findings.iter().any(|it| it.headline);
    let shown: Vec<&Finding> = findings.iter().filter(|it| it.headline == has_headline).collect();
    for same in shown.chunk_by(|a, b| a.scale == b.scale) {
        writeln!(out, "  {}", same[0].scale)?;
        for it in same {
            writeln!(out, "    {:<15} {}", it.verdict, subject(it))?;
            writeln!(out, "{:20}paper {}; ours {}", "", it.paper, measured(it))?;
            if let Some(again) = &it.confirmation {
                // The rest of a scale is the same on both hosts.
                let scale = again.scale.split(';').next().unwrap_or_default();
                let other = Some(subject(again)).filter(|other| *other != subject(it));
                let found = joined(&[&other.unwrap_or_default(), &measured(again)], ": ");
                writeln!(out, "{:20}{scale}: {}; {found}", "", again.verdict)?;
            }
        }
    }
    writeln!(out)
}

/// A figure that has a name and no number, as the league's have, is named.
fn subject(Finding { figure, claim, at, .. }: &Finding) -> String {
    let name = if figure.contains(|it: char| it.is_ascii_digit()) { "" } else { figure };
    joined(&[name, claim, at], ", ")
}

fn measured(Finding { measured, interval, delivery, .. }: &Finding) -> String {
    let interval = if interval.is_empty() { String::new() } else { format!("({interval})") };
    let label = if delivery.is_empty() { "" } else { "; delivery " };
    format!("{}{label}{delivery}", joined(&[measured, &interval], " "))
}
