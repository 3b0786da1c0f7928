//! `roadcache bound`.

use std::io::{Write, stdout};

use roadcache::experiment::bound::Bound;
use roadcache::scenario::Scenario;
use serde_json::json;

use crate::BadInput;

#[derive(clap::Args)]
pub struct Args {
    /// A built-in scenario's name, or a TOML file
    scenario: String,
    /// Change one key of the scenario
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// The seed of the motion
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u64).range(..=u64::from(u32::MAX)))]
    seed: u64,
    /// Give the floors for a policy that delivers this share of the requests [default: all that can be]
    #[arg(long, value_name = "R", value_parser = share)]
    delivery: Option<f64>,
    /// Print the bound as a line of JSON
    #[arg(long)]
    json: bool,
}

fn share(text: &str) -> Result<f64, &'static str> {
    let share = text.parse().ok().filter(|it| 0.0 < *it && *it <= 1.0);
    share.ok_or("it must be a number above 0 and at most 1")
}

pub fn execute(args: &Args) -> anyhow::Result<()> {
    let mut scenario = Scenario::load(&args.scenario)?;
    args.set.iter().try_for_each(|assignment| scenario.assign(assignment))?;
    let plan = scenario.plan(args.seed)?;
    let bound = Bound::of(&plan).map_err(BadInput)?;
    let most = bound.delivery_ceiling;
    // One run's ratio can pass the ceiling by chance, so it is no error to ask for more.
    if let Some(asked) = args.delivery.filter(|it| *it > most + 1e-9) {
        eprintln!("warning: no policy delivers {asked} on average; the floors are for {most:.4}");
    }
    let delivery = args.delivery.map_or(most, |it| it.min(most));
    let (hops, delay_s) = (bound.hops.at(delivery), bound.delay_s.at(delivery));
    let notes: Vec<&str> = plan.notes.iter().map(String::as_str).chain(bound.note).collect();
    let mut out = stdout().lock();
    if args.json {
        let line = json!({
            "hops_floor": hops,
            "delay_floor_s": delay_s,
            "offload_ceiling": bound.offload_ceiling,
            "local_ceiling": bound.local_ceiling,
            "delivery_ceiling": most,
            "delivery": delivery,
            "requests": bound.requests,
            "samples": bound.samples,
            "seed": args.seed,
            "scenario": scenario,
            "notes": notes,
        });
        return Ok(writeln!(out, "{line}")?);
    }
    let title = args.set.iter().fold(args.scenario.clone(), |text, set| format!("{text}, {set}"));
    writeln!(out, "{title}: seed {}, what no policy can beat on average\n", args.seed)?;
    for (name, ceiling) in
        [("delivery", most), ("offload", bound.offload_ceiling), ("local", bound.local_ceiling)]
    {
        writeln!(out, "{name:<8}  at most   {ceiling:.4}")?;
    }
    for (name, floor, unit) in [("hops", hops, ""), ("delay", delay_s.map(|it| it * 1e3), " ms")] {
        if let Some(floor) = floor {
            writeln!(out, "{name:<8}  at least  {floor:.4}{unit}, at a delivery of {delivery:.4}")?;
        }
    }
    notes.iter().try_for_each(|note| Ok(writeln!(out, "note: {note}")?))
}
