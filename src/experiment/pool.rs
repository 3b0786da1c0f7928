//! Runs each job in a process of its own, since ns-3's simulator is global and a crash should take
//! no other run with it.
//!
//! A worker is this same program. It reads one job as JSON, writes the share done on a line of its
//! own now and then, and last the outcome.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

use super::checksum::OWN_BINARY;
use super::{Job, Outcome, Subject};

/// What the job of some index reports.
#[derive(Debug)]
pub enum Event {
    /// The share that is done.
    Progress(f64),
    /// What a run that succeeded wrote to standard error.
    Warning(String),
    Done(Result<Outcome, String>),
}

/// The worker's side.
pub fn serve() -> anyhow::Result<()> {
    let job: Job = serde_json::from_reader(io::stdin().lock())?;
    let mut reported = 0.0;
    let outcome = job.execute(Box::new(move |share| {
        if share >= reported + 0.01 {
            reported = share;
            // With the parent gone, nobody waits for this run.
            if writeln!(io::stdout(), "{share}").is_err() {
                std::process::exit(1);
            }
        }
    }))?;
    Ok(writeln!(io::stdout(), "{}", serde_json::to_string(&outcome)?)?)
}

/// Runs `count` jobs, `parallel` at a time, starting them in order. An error from `on_event` ends the work.
pub fn run_all<E>(
    count: usize,
    job: impl Fn(usize) -> Job + Sync,
    parallel: usize,
    mut on_event: impl FnMut(usize, Event) -> Result<(), E>,
) -> Result<(), E> {
    let (next, job) = (&AtomicUsize::new(0), &job);
    thread::scope(|scope| {
        let (sender, events) = mpsc::channel();
        for sender in std::iter::repeat_n(sender, parallel.clamp(1, count.max(1))) {
            scope.spawn(move || {
                loop {
                    let index = next.fetch_add(1, Ordering::Relaxed);
                    if index >= count {
                        break;
                    }
                    let report = |event| sender.send((index, event)).is_ok();
                    let outcome = supervise(&job(index), &report)
                        .unwrap_or_else(|error| Err(error.to_string()));
                    if !report(Event::Done(outcome)) {
                        break;
                    }
                }
            });
        }
        events.into_iter().try_for_each(|(index, event)| on_event(index, event))
    })
}

/// `report` returns whether anyone still listens.
fn supervise(job: &Job, report: &dyn Fn(Event) -> bool) -> io::Result<Result<Outcome, String>> {
    // This very binary, even if a new build has replaced its file meanwhile.
    let mut worker = Command::new(OWN_BINARY);
    // Ctrl-C then passes it by, and it lives to end its script and to remove the working folder.
    if matches!(job.subject, Subject::Script(_)) {
        worker.process_group(0);
    }
    let mut worker = worker
        .arg0("roadcache")
        .arg("worker")
        // These would change ns-3's defaults without a trace in the record.
        .env_remove("NS_GLOBAL_VALUE")
        .env_remove("NS_ATTRIBUTE_DEFAULT")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()?;
    let (Some(mut input), Some(output), Some(mut errors)) =
        (worker.stdin.take(), worker.stdout.take(), worker.stderr.take())
    else {
        unreachable!("all three are piped");
    };
    let complaints = thread::spawn(move || {
        let mut bytes = Vec::new();
        let _ = errors.read_to_end(&mut bytes);
        String::from_utf8_lossy(&bytes).trim().to_owned()
    });
    // A worker that dies before reading is reported below, with its own words.
    let _ = input.write_all(&serde_json::to_vec(job)?);
    drop(input);
    let mut record = None;
    for line in BufReader::new(output).lines().map_while(Result::ok) {
        match line.parse() {
            Ok(share) if !report(Event::Progress(share)) => break,
            Ok(_) => {}
            Err(_) => record = serde_json::from_str(&line).ok(),
        }
    }
    let status = worker.wait()?;
    let complaints = complaints.join().unwrap_or_default();
    Ok(match record.filter(|_| status.success()) {
        Some(record) => {
            if !complaints.is_empty() {
                report(Event::Warning(complaints));
            }
            Ok(record)
        }
        // A script's worker has told the script's own status.
        None if status.code() == Some(1) && matches!(job.subject, Subject::Script(_)) => {
            Err(complaints.trim_start_matches("error: ").into())
        }
        None => Err(format!("{} ({status})", complaints.trim_start_matches("error: "))),
    })
}
