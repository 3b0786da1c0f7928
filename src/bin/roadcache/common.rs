//! What the commands that make runs share.

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::bail;
use roadcache::experiment::campaign::{self, Place};
use roadcache::experiment::design::{Study, Terms};
use roadcache::experiment::results::{Part, Records, Results, confirmation, warnings};
use roadcache::experiment::table;
use roadcache::host::Host;

const MOST_FAILURES_SHOWN: usize = 10;
const MOST_WARNINGS_SHOWN: usize = 10;
/// A longer comparison is cut down to the means that are beyond the tolerance.
const MOST_MEANS_SHOWN: usize = 60;

#[derive(clap::Args)]
pub struct Machine {
    /// Runs at a time [default: one for each core]
    #[arg(long)]
    jobs: Option<NonZeroUsize>,
    /// What the Agents run on [default: ns3, or native in a binary without ns-3]
    #[arg(long, value_enum)]
    pub host: Option<Host>,
    /// With host native, run the first N seeds of the headline cells on ns3 too, and compare
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    confirm: Option<u64>,
}

impl Machine {
    pub fn parallel(&self) -> usize {
        self.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get)
    }

    /// `is_kept` says whether the runs go into a folder.
    pub fn study(&self, is_kept: bool) -> Study {
        let words: Vec<String> =
            std::env::args_os().skip(1).map(|it| it.display().to_string()).collect();
        let command =
            words.iter().fold("roadcache".into(), |command: String, it| command + " " + &quote(it));
        Study::new(Terms { host: self.host, confirm: self.confirm, is_passing: !is_kept, command })
    }
}

/// Leaves a word such as `a=1,b` bare, which `shlex` would quote.
fn quote(word: &str) -> String {
    let is_bare = |it: char| it.is_ascii_alphanumeric() || "+,-./:=@_".contains(it);
    match !word.is_empty() && word.chars().all(is_bare) {
        true => word.into(),
        false => shlex::try_quote(word).expect("an argument holds no NUL").into(),
    }
}

#[derive(clap::Args)]
pub struct Destination {
    /// The folder for the records and the report
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    #[command(flatten)]
    pub machine: Machine,
    /// Submit the runs as a Slurm job array, and wait for it
    #[arg(long)]
    slurm: bool,
}

impl Destination {
    pub fn carry_out(&self, study: &Study) -> anyhow::Result<Results> {
        let place = match self.slurm {
            true => Place::Slurm(self.machine.jobs.map(NonZeroUsize::get)),
            false => Place::Here(self.machine.parallel()),
        };
        campaign::carry_out(study, &self.out, place)
    }
}

/// Writes what `--confirm` found to `out`, and all warnings to standard error.
pub fn show_checks(part: &Part, records: &Records, mut out: impl Write) -> io::Result<()> {
    for grid in &part.grids {
        let place =
            if part.is_paper() { format!("{}, {}", part.name, grid.name) } else { String::new() };
        for text in warnings::of(grid, records, &place).iter().take(MOST_WARNINGS_SHOWN) {
            eprintln!("warning: {text}");
        }
    }
    for comparison in confirmation::compare(part, records) {
        let brief = comparison.rows.len() > MOST_MEANS_SHOWN;
        writeln!(out, "{}", table::render_comparison(&comparison, brief))?;
        let warnings = &comparison.warnings;
        warnings.iter().take(MOST_WARNINGS_SHOWN).for_each(|text| eprintln!("warning: {text}"));
        if warnings.len() > MOST_WARNINGS_SHOWN {
            let rest = warnings.len() - MOST_WARNINGS_SHOWN;
            eprintln!("warning: and {rest} more, which a result folder's report lists");
        }
    }
    Ok(())
}

/// Says where the report is, and fails if any of this study's runs is missing from it.
pub fn conclude(study: &Study, results: &Results, out: &Path) -> anyhow::Result<()> {
    eprintln!("The report is {}", out.join("index.html").display());
    let runs = study.runs();
    let missing: Vec<_> = runs.iter().filter_map(|run| results.missing.get(run)).collect();
    for (run, why) in missing.iter().take(MOST_FAILURES_SHOWN) {
        eprintln!("missing: {run}: {why}");
    }
    match missing.len() {
        0 => Ok(()),
        count => bail!("{count} of {} runs failed; the same command tries them again", runs.len()),
    }
}
