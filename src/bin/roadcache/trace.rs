//! `roadcache trace`.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use chrono::{NaiveDate, NaiveTime};
use roadcache::mobility::{self, Trace, Window};
use serde_json::{Map, Value, json};

use crate::BadInput;

/// Some 40 GB of CSV.
const MAX_ROWS: f64 = 1e9;

#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Say what a movement file holds, and what was dropped from it
    Info {
        #[command(flatten)]
        source: Source,
        /// Print one JSON object
        #[arg(long)]
        json: bool,
    },
    /// Write a movement file to standard output in another format
    Convert {
        #[command(flatten)]
        source: Source,
        #[arg(long, value_name = "FORMAT", ignore_case = true)]
        to: Target,
        /// Seconds between the rows of CSV; ns-2 output keeps every waypoint
        #[arg(long, value_name = "SECONDS", default_value = "1", value_parser = seconds)]
        step: f64,
    },
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Target {
    Csv,
    Ns2,
}

#[derive(clap::Args)]
struct Source {
    /// ns-2, SUMO floating-car XML, .sumocfg, the ONE, CSV, Porto taxi CSV, or GTFS
    file: PathBuf,
    /// The day to read from a taxi file or GTFS feed [default: one that it covers]
    #[arg(long, value_name = "YYYY-MM-DD")]
    date: Option<NaiveDate>,
    /// The local time on that day that becomes time 0 [default: 00:00]
    #[arg(long, value_name = "HH:MM[:SS]")]
    start: Option<NaiveTime>,
    /// How much to read from then on [default: the rest of the day]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    duration: Option<f64>,
}

impl Source {
    fn read(&self) -> anyhow::Result<Trace> {
        let start = self.start.unwrap_or_default();
        let window = Window { date: self.date, start, duration_s: self.duration };
        Ok(mobility::read_window(&self.file, &window)?)
    }
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    let number = text.parse().ok().filter(|number| (1e-3..=1e9).contains(number));
    number.ok_or("expected a number of seconds from 0.001 to 1e9")
}

pub fn execute(args: &Args) -> anyhow::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    match &args.action {
        Action::Info { source, json: true } => writeln!(out, "{}", summary(&source.read()?))?,
        Action::Info { source, json: false } => describe(&source.read()?, &mut out)?,
        Action::Convert { source, to, step } => convert(&source.read()?, *to, *step, &mut out)?,
    }
    Ok(out.flush()?)
}

fn convert(trace: &Trace, to: Target, step_s: f64, out: impl Write) -> anyhow::Result<()> {
    for (what, number) in &trace.dropped {
        eprintln!("dropped or cleaned: {number} {what}");
    }
    match to {
        Target::Csv => {
            let lives_s = trace.vehicles.iter().map(|v| v.track.end_s() - v.track.start_s());
            let rows = lives_s.filter(|life_s| life_s.is_finite()).sum::<f64>() / step_s;
            if rows > MAX_ROWS {
                let cause = format!("{rows:.0} rows pass the limit of {MAX_ROWS}; raise --step");
                return Err(BadInput(cause).into());
            }
            mobility::write_csv(trace, step_s, out)?;
        }
        Target::Ns2 => {
            if trace.start_s() < 0.0 {
                eprintln!("warning: the motion before time 0 is left out, as ns-3 cannot play it");
            }
            mobility::write_ns2(trace, out)?;
        }
    }
    Ok(())
}

fn summary(trace: &Trace) -> Value {
    let (min, max) = trace.bounds();
    let mut summary = json!({
        "format": trace.format,
        "nodes": trace.vehicles.len(),
        "start_s": trace.start_s(),
        "end_s": trace.end_s(),
        "bounds": { "min_x": min.x, "min_y": min.y, "max_x": max.x, "max_y": max.y },
        "dropped": trace.dropped.iter().map(|(what, n)| (what.clone(), json!(n))).collect::<Map<_, _>>(),
    });
    if let Some(projection) = trace.projection {
        summary["origin"] = json!({ "lon": projection.origin.x, "lat": projection.origin.y });
    }
    for (name, value) in &trace.facts {
        summary[*name] = value.clone();
    }
    summary
}

fn describe(trace: &Trace, out: &mut impl Write) -> io::Result<()> {
    let mut line = |name: &str, text: String| writeln!(out, "{:<16}{text}", name.replace('_', " "));
    let (min, max) = trace.bounds();
    line("format", trace.format.into())?;
    line("nodes", trace.vehicles.len().to_string())?;
    if trace.end_s().is_finite() {
        line("time", format!("{:.1} to {:.1} s", trace.start_s(), trace.end_s()))?;
    } else {
        line("time", "any: nothing moves".into())?;
    }
    line("x", format!("{:.1} to {:.1} m", min.x, max.x))?;
    line("y", format!("{:.1} to {:.1} m", min.y, max.y))?;
    if let Some(origin) = trace.projection.map(|projection| projection.origin) {
        line("origin", format!("longitude {:.6}, latitude {:.6}", origin.x, origin.y))?;
    }
    for (name, value) in &trace.facts {
        line(name, value.as_str().map_or_else(|| value.to_string(), str::to_owned))?;
    }
    trace.dropped.iter().try_for_each(|(what, number)| line("dropped", format!("{number} {what}")))
}
