//! Makes runs as a Slurm job array. Each task saves its own runs in the result folder, which the
//! nodes must share, so the job outlives the command that waits for it.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{env, fs, thread};

use anyhow::{Context, bail, ensure};
use serde::{Deserialize, Serialize};

use super::design::Recipes;
use super::results::{Folder, RunId};
use super::{Progress, checksum};

/// All that varies arrives as arguments, so no text of the user's is ever read as shell.
const SCRIPT: &str = "#!/bin/sh\nexec \"$@\"\n";
const LIST: &str = "slurm/jobs.json";
/// Larger arrays are seldom welcome, and count against the cluster's `MaxJobCount`.
const MOST_TASKS: usize = 1000;
const LONGEST_PAUSE: Duration = Duration::from_secs(30);
/// A controller that restarts is away for a while.
const MOST_SILENCES: u32 = 10;

/// Task i makes the runs i, i + `tasks`, and so on.
#[derive(Serialize, Deserialize)]
struct List<Recipes, Runs> {
    /// The checksum of the binary that submitted it.
    build: String,
    tasks: usize,
    recipes: Recipes,
    runs: Runs,
}

pub fn has_been_used(folder: &Folder) -> bool {
    folder.path().join(LIST).exists()
}

/// Waits for the job of a command that was interrupted.
pub fn wait_for_earlier(folder: &Folder) -> anyhow::Result<()> {
    let name = job_name(folder)?;
    if !queue(&name)?.is_empty() {
        eprintln!("Waiting for the Slurm job {name}, which is still at work in this folder");
        wait(folder, &name, &[])?;
    }
    Ok(())
}

pub fn run(
    folder: &Folder,
    recipes: &Recipes,
    runs: &[RunId],
    parallel: Option<usize>,
) -> anyhow::Result<()> {
    if runs.is_empty() {
        return Ok(());
    }
    let limit = array_limit(&output(Command::new("scontrol").args(["show", "config"]))?);
    let tasks = runs.len().min(limit).max(1);
    let list = List { build: checksum::of_this_binary()?, tasks, recipes, runs };
    folder.keep(LIST, &serde_json::to_vec(&list)?)?;
    folder.keep("slurm/job.sh", SCRIPT.as_bytes())?;
    runs.iter().for_each(|run| folder.forget_failure(run));

    let (name, out) = (job_name(folder)?, fs::canonicalize(folder.path())?);
    let mut sbatch = Command::new("sbatch");
    sbatch.args(["--parsable", "--ntasks=1", "--output", &log_pattern(&out)]);
    sbatch.arg(format!("--job-name={name}")).env_remove("SBATCH_ARRAY_INX");
    if tasks > 1 {
        let throttle = parallel.map(|it| format!("%{it}")).unwrap_or_default();
        sbatch.arg(format!("--array=0-{}{throttle}", tasks - 1));
    }
    sbatch.arg(out.join("slurm/job.sh")).arg(env::current_exe()?);
    let id = output(sbatch.arg("task").arg(&out))?;
    eprintln!(
        "Submitted Slurm job {} with {tasks} tasks. After Ctrl-C it goes on, and the same command \
         gathers it. `scancel --name={name}` ends it.",
        id.trim().split(';').next().unwrap_or_default()
    );
    wait(folder, &name, runs)?;
    let lost = runs.iter().filter(|run| !has_ended(folder, run)).count();
    if lost > 0 {
        let logs = folder.path().join("slurm");
        eprintln!(
            "error: the job ended without making {lost} runs; see the logs in {}",
            logs.display()
        );
    }
    Ok(())
}

/// One task of the array.
pub fn task(folder: &Folder) -> anyhow::Result<()> {
    let path = folder.path().join(LIST);
    let bytes = fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?;
    let list: List<Recipes, Vec<RunId>> = serde_json::from_slice(&bytes)?;
    ensure!(
        list.build == checksum::of_this_binary()?,
        "the binary has changed since the job was submitted"
    );
    let first = if list.tasks > 1 { env::var("SLURM_ARRAY_TASK_ID")?.parse()? } else { 0 };
    let runs = list.runs.iter().skip(first).step_by(list.tasks);
    // Slurm may start a task again after a node has failed.
    let runs: Vec<_> = runs.filter(|run| !matches!(folder.record(run), Ok(Some(_)))).collect();
    let mut progress = Progress::new(runs.iter().map(|run| list.recipes.cost_s(run)));
    progress.run(
        |it| list.recipes.job_in(folder, runs[it]),
        1,
        |_, it, outcome| folder.save(runs[it], &outcome),
    )
}

/// The folder names the job, so a job is found again however its command ended.
fn job_name(folder: &Folder) -> anyhow::Result<String> {
    let path = fs::canonicalize(folder.path())?;
    Ok(format!("roadcache-{}", &checksum::short(path.as_os_str().as_encoded_bytes())[..12]))
}

/// Slurm reads `%` anywhere in a log's path, its working directory included, and drops a backslash.
fn log_pattern(out: &Path) -> String {
    let out = out.to_str().filter(|out| !out.contains('\\'));
    out.map_or("/dev/null".into(), |out| format!("{}/slurm/%j.log", out.replace('%', "%%")))
}

/// Indices stop one short of `MaxArraySize`, and 0 forbids arrays.
fn array_limit(configuration: &str) -> usize {
    let number = |key: &str| {
        let (_, rest) = configuration.split_once(key)?;
        let mut digits = rest.trim_start_matches([' ', '=']).split(|it: char| !it.is_ascii_digit());
        digits.next()?.parse::<usize>().ok()
    };
    let limits = ["MaxArraySize", "max_array_tasks"].into_iter().filter_map(number);
    limits.chain(number("MaxJobCount").map(|jobs| jobs / 2)).fold(MOST_TASKS, usize::min)
}

fn has_ended(folder: &Folder, run: &RunId) -> bool {
    matches!(folder.record(run), Ok(Some(_))) || folder.failure(run).is_some()
}

fn wait(folder: &Folder, name: &str, runs: &[RunId]) -> anyhow::Result<()> {
    let mut progress = Progress::new(runs.iter().map(|_| 1.0));
    let mut open: Vec<usize> = (0..runs.len()).collect();
    let (mut pause, mut silences) = (Duration::from_secs(1), 0);
    loop {
        thread::sleep(pause);
        pause = pause.mul_f64(1.1).min(LONGEST_PAUSE);
        let ended: Vec<usize> = open.extract_if(.., |it| has_ended(folder, &runs[*it])).collect();
        ended.into_iter().for_each(|index| progress.finish(index));
        match queue(name) {
            Ok(tasks) if tasks.is_empty() => return Ok(()),
            Ok(tasks) => {
                silences = 0;
                let reasons = tasks.iter().map(|task| task.strip_prefix("PENDING "));
                if let Some(reasons) =
                    reasons.collect::<Option<Vec<_>>>().filter(|it| it[0] != "None")
                {
                    progress.say_once(format!("Slurm has the job pending: {}", reasons[0]));
                }
            }
            Err(error) if silences == MOST_SILENCES => {
                return Err(error.context("the job may go on, and the same command gathers it"));
            }
            Err(_) => silences += 1,
        }
    }
}

/// The state and reason of each of the job's tasks that has not ended.
fn queue(name: &str) -> anyhow::Result<Vec<String>> {
    let mut squeue = Command::new("squeue");
    // These would hide jobs, which would then seem to have ended.
    for (variable, _) in env::vars_os().filter(|it| it.0.as_encoded_bytes().starts_with(b"SQUEUE_"))
    {
        squeue.env_remove(variable);
    }
    let listed = output(squeue.args(["--noheader", "--all", "--format=%T %r", "--name", name]))?;
    Ok(listed.lines().map(str::to_owned).collect())
}

fn output(command: &mut Command) -> anyhow::Result<String> {
    let name = Path::new(command.get_program()).display().to_string();
    let output = command.stdin(Stdio::null()).output();
    let output = output.with_context(|| format!("--slurm needs Slurm's `{name}` on PATH"))?;
    if !output.status.success() {
        bail!("{name} failed: {}", String::from_utf8_lossy(&output.stderr).trim());
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

#[cfg(test)]
mod tests {
    use super::array_limit;

    #[test]
    fn an_array_keeps_within_every_limit_of_the_cluster() {
        assert_eq!(array_limit("MaxArraySize            = 1001\nMaxJobCount = 10000\n"), 1000);
        assert_eq!(array_limit("MaxArraySize            = 4\n"), 4);
        assert_eq!(array_limit("MaxArraySize = 0\n"), 0);
        assert_eq!(
            array_limit("MaxArraySize = 900\nSchedulerParameters = a,max_array_tasks=50,b"),
            50
        );
        assert_eq!(array_limit("MaxArraySize = 900\nMaxJobCount = 100\n"), 50);
    }
}
