//! Brings a result folder up to what a study asks for, here or on a cluster.

use std::path::Path;
use std::time::Duration;

use indicatif::HumanDuration;

use super::design::Study;
use super::results::{Folder, Manifest, Results, RunId, Writer};
use super::{Progress, checksum, report, slurm};

/// Where the runs are made.
#[derive(Clone, Copy, Debug)]
pub enum Place {
    /// So many at a time.
    Here(usize),
    /// So many array tasks at a time, or as many as Slurm allows.
    Slurm(Option<usize>),
}

/// Makes the runs that are missing, and writes the report. A run that fails is among the missing.
pub fn carry_out(study: &Study, out: &Path, place: Place) -> anyhow::Result<Results> {
    let writer = Folder::new(out).lock()?;
    let folder = &writer.folder;
    let manifest = writer.admit(Manifest {
        format: Manifest::FORMAT,
        versions: study.host.versions().into_iter().map(|(it, of)| (it.into(), of)).collect(),
        builds: vec![checksum::of_this_binary()?],
        motions: study.motions.clone(),
        parts: study.parts.clone(),
    })?;
    if manifest.builds.len() > 1 {
        eprintln!(
            "warning: {} builds of this version of roadcache have run in {}, and the report says so",
            manifest.builds.len(),
            out.display()
        );
    }
    let runs = study.runs();
    match place {
        Place::Here(parallel) => run_here(study, &writer, &runs, parallel)?,
        Place::Slurm(parallel) => {
            slurm::wait_for_earlier(folder)?;
            writer.tidy();
            let runs = missing(folder, &runs);
            foretell(study, &runs, parallel.unwrap_or(1));
            slurm::run(folder, &study.recipes, &runs, parallel)?;
        }
    }
    report::write(&writer)
}

fn run_here(study: &Study, writer: &Writer, runs: &[RunId], parallel: usize) -> anyhow::Result<()> {
    let folder = &writer.folder;
    if !slurm::has_been_used(folder) {
        writer.tidy();
    }
    let runs = missing(folder, runs);
    foretell(study, &runs, parallel);
    let job = |index: usize| study.recipes.job(&runs[index]);
    Progress::new(runs.iter().map(|run| study.recipes.cost_s(run))).run(
        job,
        parallel,
        |_, index, outcome| folder.save(&runs[index], &outcome),
    )
}

fn foretell(study: &Study, runs: &[RunId], parallel: usize) {
    if study.is_timed && !runs.is_empty() {
        let cores = parallel.min(runs.len());
        let cost_s: f64 = runs.iter().map(|run| study.recipes.cost_s(run)).sum();
        let expected = HumanDuration(Duration::from_secs_f64(cost_s / cores as f64));
        eprintln!("Expect about {expected}, with {cores} at a time");
    }
}

/// A damaged record is made again.
fn missing(folder: &Folder, runs: &[RunId]) -> Vec<RunId> {
    let is_missing = |run: &&RunId| match folder.record(run) {
        Ok(record) => record.is_none(),
        Err(damage) => {
            eprintln!("warning: {damage}; that run is made again");
            true
        }
    };
    let missing: Vec<RunId> = runs.iter().filter(is_missing).cloned().collect();
    eprintln!(
        "{} runs: {} saved, {} to make",
        runs.len(),
        runs.len() - missing.len(),
        missing.len()
    );
    missing
}
