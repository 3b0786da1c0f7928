//! Makes a study's runs: those that a result folder lacks, here or on a cluster, or all in memory.

use std::collections::BTreeMap;
use std::path::Path;
use std::time::Duration;

use indicatif::HumanDuration;

use super::design::Study;
use super::results::{Folder, Manifest, Part, Records, Results, RunId, Writer};
use super::{Job, Outcome, Progress, Record, Subject, checksum, report, script, slurm};
use crate::input::InputError;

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
    let runs = study.runs();
    check_script_inputs(study, folder, &runs)?;
    let manifest = writer.admit(Manifest {
        format: Manifest::FORMAT,
        versions: study.versions(),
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
    let job = |index: usize| study.recipes.job_in(folder, &runs[index]);
    Progress::new(runs.iter().map(|run| study.recipes.cost_s(run))).run(
        job,
        parallel,
        |_, index, outcome| folder.save(&runs[index], &outcome),
    )
}

/// Makes every run with no folder. `on_record` gets each record as soon as those before it have
/// ended: grid by grid, and policy by policy. `pcap` is a folder for captures.
pub fn in_memory(
    study: &Study,
    parallel: usize,
    pcap: Option<&Path>,
    mut on_record: impl FnMut(&Record) -> anyhow::Result<()>,
) -> anyhow::Result<Records> {
    let mut runs = Vec::new();
    for grid in study.parts.iter().flat_map(Part::all_grids) {
        for cell in &grid.cells {
            runs.extend(grid.seeds.clone().map(|seed| RunId { cell: cell.id.clone(), seed }));
        }
    }
    let job = |index: usize| {
        let job = study.recipes.job(&runs[index]);
        let name = format!("{}-seed{}", job.policy, job.seed).replace(':', "_");
        Job {
            pcap_prefix: pcap.iter().map(|it| it.join(&name).display().to_string()).collect(),
            ..job
        }
    };
    let (mut records, mut waiting, mut next) = (Records::default(), BTreeMap::new(), 0);
    let mut progress = Progress::new(runs.iter().map(|run| study.recipes.cost_s(run)));
    progress.run(job, parallel, |progress, index, outcome| {
        waiting.insert(index, outcome);
        while let Some(outcome) = waiting.remove(&next) {
            if let Ok(Outcome { record, .. }) = outcome {
                progress.aside(|| on_record(&record))?;
                records.insert(runs[next].clone(), record);
            }
            next += 1;
        }
        Ok(())
    })?;
    Ok(records)
}

/// Which files a script reads is known only from its runs, so they cannot be part of a run's name.
fn check_script_inputs(study: &Study, folder: &Folder, runs: &[RunId]) -> Result<(), InputError> {
    let mut sums = BTreeMap::new();
    for run in runs {
        if let Subject::Script(script) = study.recipes.subject(run)
            && let Ok(Some(record)) = folder.record(run)
            && let Some(path) = script::changed_input(script, &record, &mut sums)
        {
            let cause = format!(
                "its runs read {}, which has changed. Its runs are kept; choose another --out",
                path.display()
            );
            return Err(InputError::new(folder.path(), cause));
        }
    }
    Ok(())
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
