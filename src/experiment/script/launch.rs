//! One run of a script, in a worker: start it, watch it, check its record and keep what it wrote.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::os::unix::process::{CommandExt, parent_id};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant, SystemTime};

use anyhow::{Context, anyhow, bail, ensure};
use serde_json::{Value, json};

use super::program::Script;
use super::workplace::{OUTPUTS, Workplace, relative};
use crate::experiment::{Record, checksum};
use crate::plugin::Plugin;

const LOG: &str = "roadcache-output.log";
const LONGEST_PAUSE: Duration = Duration::from_millis(100);
const LAST_LINES: usize = 3;
const MOST_NOTICES: usize = 10;

pub struct Launch<'a> {
    pub script: &'a Script,
    pub policy: &'a str,
    pub plugins: &'a [Plugin],
    pub seed: u64,
    /// The result folder, and the run's name in it. Without one, only a failure's files are kept.
    pub home: Option<&'a (PathBuf, String)>,
}

impl Launch<'_> {
    pub fn run(&self) -> anyhow::Result<Record> {
        let (script, parent) = (self.script, parent_id());
        let base = self.home.map_or_else(std::env::temp_dir, |(folder, _)| folder.clone());
        let base = std::path::absolute(base)?;
        let scratch = tempfile::Builder::new().prefix(".unfinished-").tempdir_in(&base);
        let scratch = scratch.with_context(|| format!("cannot write in {}", base.display()))?;
        let [outputs, report] = ["outputs", "record.json"].map(|it| scratch.path().join(it));
        fs::create_dir(&outputs)?;

        let words = script.words(self.seed);
        let mentioned = script.sources.mentioned(&words);
        let further = mentioned.iter().filter(|(_, is_relative)| *is_relative).map(|it| &it.0);
        let place = Workplace::furnish(scratch.path().join("root"), &script.sources, further)?;
        let before: Vec<_> = mentioned.iter().map(|(path, _)| modified(path)).collect();
        let mut command = self.command(&words, &report, File::create(outputs.join(LOG))?)?;
        let child = command.current_dir(place.twin(&script.sources.folder)).spawn();
        let child = child.with_context(|| format!("cannot start {}", script.program.display()))?;
        let ended = watch(child, script.timeout, parent);
        ensure!(parent_id() == parent, "the command was interrupted");

        // A file that the script is told to write is no input.
        let inputs = mentioned.iter().zip(before).filter_map(|((path, is_relative), before)| {
            let is_output =
                if *is_relative { place.has_written(path) } else { modified(path) != before };
            (!is_output).then_some(path)
        });
        let inputs = inputs.chain(place.inputs());
        let record = ended.and_then(|status| {
            ensure!(status.success(), "the script ended with {status}");
            self.record(&report, inputs)
        });
        place
            .harvest(&script.sources.folder, &outputs)
            .context("cannot keep the script's files")?;
        let (notices, last_lines) = read_log(&outputs.join(LOG));
        match record {
            Ok(mut record) => {
                notices.iter().for_each(|line| eprintln!("{line}"));
                if self.home.is_some() {
                    let kept = self.keep(&outputs, &base)?;
                    record.insert("outputs".into(), json!(relative(&kept, &base)));
                }
                Ok(record)
            }
            Err(error) => {
                let log = self.keep(&outputs, &base)?.join(LOG);
                let words = last_lines.iter().map(|it| format!("\n  | {it}")).collect::<String>();
                bail!("{error:#}{words}\n  Its output is in {}", log.display())
            }
        }
    }

    /// Our flags go both ways, since a script may never call `CommandLine::Parse`.
    fn command(&self, words: &[String], report: &Path, log: File) -> anyhow::Result<Command> {
        let plugins = self.plugins.iter().map(|it| format!("cs-plugin={}", it.path.display()));
        let ours: Vec<String> = plugins
            .chain([
                format!("cs-policy={}", self.policy),
                format!("cs-report={}", report.display()),
                format!("RngRun={}", self.seed),
            ])
            .collect();
        let spellable = ours.iter().filter(|it| !it.contains(';')).map(String::as_str);
        let mut command = Command::new(&self.script.program);
        command.args(words).args(ours.iter().map(|it| format!("--{it}")));
        command.env("NS_GLOBAL_VALUE", spellable.collect::<Vec<_>>().join(";")).env_remove("PWD");
        command.stdin(Stdio::null()).stdout(log.try_clone()?).stderr(log).process_group(0);
        self.script.linkage.apply(&mut command);
        Ok(command)
    }

    /// The module's record, if it is of the run that was asked for, with what only we know.
    fn record<'a>(
        &self,
        report: &Path,
        inputs: impl Iterator<Item = &'a PathBuf>,
    ) -> anyhow::Result<Record> {
        let script = self.script;
        let text = fs::read_to_string(report).unwrap_or_default();
        ensure!(
            !text.trim().is_empty(),
            match script.linkage.has_module() {
                true =>
                    "the script wrote no record: it ran no NDN simulation, or sent its report elsewhere",
                false =>
                    "the script wrote no record, and no module was loaded into it: \
                      `make ndnsim NDNSIM=DIR` builds one, and --module names it",
            }
        );
        let mut record: Record = serde_json::from_str(&text).context("its record is damaged")?;
        let mut scenario = match record.get("scenario") {
            Some(Value::Object(fields)) => fields.clone(),
            _ => Record::new(),
        };
        let run = record.insert("seed".into(), self.seed.into()).unwrap_or_default();
        if run != self.seed {
            ensure!(
                scenario.get("rng_seed").is_some_and(|it| *it == self.seed),
                "the script chose RngRun {run} itself, so its runs would not follow the seeds. \
                 Take out its SetRun, or pass the seed to its own flag, as in --run={{seed}}"
            );
            scenario.insert("rng_run".into(), run);
        }
        let ran = record.get("policy").and_then(Value::as_str).unwrap_or_default();
        ensure!(
            ran.split(',').any(|it| it == self.policy),
            "no node ran {}: the script installs `{ran}` itself",
            self.policy
        );
        if ran != self.policy {
            let note = json!(format!("the script gives some nodes a policy of its own: {ran}"));
            let notes = record.entry("notes").or_insert(json!([]));
            notes.as_array_mut().into_iter().for_each(|notes| notes.push(note.clone()));
        }

        let check = |path: &Path| match has_changed(path, script.began) {
            true => Err(anyhow!("{} has changed since the command began", path.display())),
            false => Ok(()),
        };
        script.code().try_for_each(|(_, path)| check(path))?;
        let mut sums = BTreeMap::new();
        for path in inputs {
            sums.insert(relative(path, &script.sources.folder), checksum::of_input(path)?);
            check(path)?;
        }
        scenario.insert("program".into(), json!(script.program));
        scenario.insert("arguments".into(), json!(script.arguments()));
        scenario.insert("flags".into(), json!(script.flags()));
        scenario.insert("inputs".into(), serde_json::to_value(sums)?);
        record.insert("scenario".into(), scenario.into());
        Ok(record)
    }

    /// Moves a run's outputs to where they stay, in place of an earlier try's.
    fn keep(&self, outputs: &Path, base: &Path) -> anyhow::Result<PathBuf> {
        let kept = match self.home {
            Some((_, run)) => base.join(OUTPUTS).join(run),
            None => tempfile::Builder::new().prefix("roadcache-failed-").tempdir_in(base)?.keep(),
        };
        let _ = fs::remove_dir_all(&kept);
        let moved = fs::create_dir_all(&kept).and_then(|()| fs::rename(outputs, &kept));
        moved.with_context(|| format!("cannot write {}", kept.display()))?;
        Ok(kept)
    }
}

/// Ends the script and all that it started if time runs out, or if `parent` does not wait any more.
fn watch(mut child: Child, timeout: Duration, parent: u32) -> anyhow::Result<ExitStatus> {
    let (started, mut pause) = (Instant::now(), Duration::from_millis(1));
    while started.elapsed() < timeout && parent_id() == parent {
        if let Some(status) = child.try_wait()? {
            return Ok(status);
        }
        std::thread::sleep(pause);
        pause = pause.mul_f64(1.2).min(LONGEST_PAUSE);
    }
    // The standard library signals no group, and the shell's own `kill` is everywhere.
    let group = format!("-{}", child.id());
    let _ = Command::new("/bin/sh").args(["-c", "kill -s KILL -- \"$0\"", &group]).output();
    child.kill()?;
    child.wait()?;
    bail!(
        "the script was stopped after {} s. It may lack a Simulator::Stop; if it is only slow, \
         raise the timeout",
        timeout.as_secs_f64()
    )
}

/// A time in the future is another machine's clock, and no change.
fn has_changed(path: &Path, since: SystemTime) -> bool {
    modified(path).is_none_or(|time| since < time && time <= SystemTime::now())
}

fn modified(path: &Path) -> Option<SystemTime> {
    path.metadata().and_then(|it| it.modified()).ok()
}

/// What the module said, and the last lines of all.
fn read_log(path: &Path) -> (Vec<String>, Vec<String>) {
    let (mut notices, mut last) = (Vec::new(), Vec::new());
    let lines = File::open(path).into_iter().flat_map(|it| BufReader::new(it).split(b'\n'));
    for line in lines.map_while(Result::ok).filter(|line| !line.trim_ascii().is_empty()) {
        let line = format!("{:.1000}", String::from_utf8_lossy(&line));
        if line.starts_with("roadcache: ") && notices.len() < MOST_NOTICES {
            notices.push(line.clone());
        }
        last.push(line);
        last.drain(..last.len().saturating_sub(LAST_LINES));
    }
    (notices, last)
}

/// A file that the script read in a saved run, and that has other contents now. `sums` spares
/// reading one twice.
pub fn changed_input(
    script: &Script,
    record: &Record,
    sums: &mut BTreeMap<PathBuf, Option<String>>,
) -> Option<PathBuf> {
    let inputs = record.get("scenario")?.get("inputs")?.as_object()?;
    inputs.iter().find_map(|(name, sum)| {
        let path = script.sources.folder.join(name);
        let now = sums.entry(path.clone()).or_insert_with(|| checksum::of_input(&path).ok());
        (now.as_deref() != sum.as_str()).then_some(path)
    })
}
