//! `roadcache trace`.

use std::io::{self, BufWriter, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::Context;
use chrono::{NaiveDate, NaiveTime};
use roadcache::mobility::{self, Area, Selection, Trace};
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
        /// Draw the tracks and the sites
        #[arg(long, value_name = "FILE.svg", value_parser = picture)]
        plot: Option<PathBuf>,
        /// A table of RSU sites to draw, as `rsu.sites` takes it
        #[arg(long, value_name = "FILE", requires = "plot")]
        sites: Option<PathBuf>,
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
    /// ns-2, SUMO floating-car XML, .sumocfg, the ONE, Porto taxi CSV, GTFS, or tables of fixes in
    /// a file, a folder or an archive
    file: PathBuf,
    /// A table's columns in order, such as node,time,_,lon,lat, where _ skips one
    #[arg(long, value_name = "NAMES")]
    columns: Option<String>,
    /// The day to read [default: all of a log, or a day that a taxi file or GTFS feed covers]
    #[arg(long, value_name = "YYYY-MM-DD")]
    date: Option<NaiveDate>,
    /// The time on the file's clock that becomes time 0 [default: 00:00]
    #[arg(long, value_name = "HH:MM[:SS]")]
    start: Option<NaiveTime>,
    /// How much to read from then on [default: the rest of the day]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    duration: Option<f64>,
    /// Keep what lies in this rectangle: degrees for a file in degrees, and otherwise metres
    #[arg(long, value_name = "WEST,SOUTH,EAST,NORTH", allow_hyphen_values = true)]
    area: Option<Area>,
    /// Keep a sample of this many vehicles, which is the same each time
    #[arg(long, value_name = "N")]
    vehicles: Option<NonZeroUsize>,
    /// A vehicle with no fix for longer is absent [default: 300 to 900, by its usual interval]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    silence: Option<f64>,
}

impl Source {
    fn read(&self) -> anyhow::Result<Trace> {
        let selection = Selection {
            date: self.date,
            start: self.start,
            duration_s: self.duration,
            area: self.area,
            vehicles: self.vehicles.map(NonZeroUsize::get),
            columns: self.columns.clone(),
            silence_s: self.silence,
        };
        let trace = mobility::read_selected(&self.file, &selection)?;
        for warning in &trace.warnings {
            eprintln!("warning: {}: {warning}", self.file.display());
        }
        Ok(trace)
    }
}

/// With its arguments in the wrong order, the command must not write over a trace.
fn picture(text: &str) -> Result<PathBuf, &'static str> {
    text.to_lowercase()
        .ends_with(".svg")
        .then(|| text.into())
        .ok_or("expected a name that ends in .svg")
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    let number = text.parse().ok().filter(|number| (1e-3..=1e9).contains(number));
    number.ok_or("expected a number of seconds from 0.001 to 1e9")
}

pub fn execute(args: &Args) -> anyhow::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    match &args.action {
        Action::Info { source, json, plot, sites } => {
            let trace = source.read()?;
            let sites = sites.as_deref().map(|path| mobility::read_sites(path, trace.projection));
            let sites = sites.transpose()?.unwrap_or_default();
            if let Some(path) = plot {
                let svg = mobility::plot(&trace, &sites, &source.file.to_string_lossy())?;
                std::fs::write(path, svg)
                    .with_context(|| format!("cannot write {}", path.display()))?;
            }
            match json {
                true => writeln!(out, "{}", summary(&trace))?,
                false => describe(&trace, &mut out)?,
            }
        }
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
            if trace.nodes() < trace.vehicles.len() {
                eprintln!(
                    "warning: an absent vehicle has no rows; read this CSV with a --silence just \
                     above --step, or it will glide across its absences"
                );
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
        "nodes": trace.nodes(),
        "start_s": trace.start_s(),
        "end_s": trace.end_s(),
        "bounds": { "min_x": min.x, "min_y": min.y, "max_x": max.x, "max_y": max.y },
        "dropped": trace.dropped.iter().map(|(what, n)| (what.clone(), json!(n))).collect::<Map<_, _>>(),
    });
    if let Some(projection) = trace.projection {
        summary["origin"] = json!({ "lon": projection.origin.x, "lat": projection.origin.y });
    }
    if !trace.warnings.is_empty() {
        summary["warnings"] = json!(trace.warnings);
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
    line("nodes", trace.nodes().to_string())?;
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
