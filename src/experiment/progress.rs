//! Tells on standard error how far a set of runs has got, and how long the rest will take.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

use super::{Event, Job, Outcome, run_all};

const STEPS: f64 = 1000.0;
/// Where there is no terminal, as in a log, a line is written this often.
const LOG_INTERVAL: Duration = Duration::from_secs(30);

pub struct Progress {
    bar: ProgressBar,
    /// Each run's expected cost, and the share of it that is done.
    runs: Vec<(f64, f64)>,
    total: f64,
    spent: f64,
    finished: usize,
    logged: Instant,
    said: BTreeSet<String>,
}

impl Progress {
    pub fn new(costs: impl IntoIterator<Item = f64>) -> Self {
        let runs: Vec<_> = costs.into_iter().map(|cost| (cost, 0.0)).collect();
        let style = ProgressStyle::with_template("{wide_bar} {msg}").expect("a valid template");
        Self {
            bar: ProgressBar::new(STEPS as u64).with_style(style),
            total: runs.iter().map(|(cost, _)| cost).sum(),
            runs,
            spent: 0.0,
            finished: 0,
            logged: Instant::now(),
            said: BTreeSet::new(),
        }
    }

    /// Runs a job for each of the costs, `parallel` at a time.
    pub fn run(
        &mut self,
        job: impl Fn(usize) -> Job + Sync,
        parallel: usize,
        mut on_done: impl FnMut(&mut Self, usize, Result<Outcome, String>) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        run_all(self.runs.len(), &job, parallel, |index, event| {
            match event {
                Event::Progress(share) => self.advance(index, share),
                Event::Warning(text) => self.say_once(text),
                Event::Done(outcome) => {
                    if let Err(error) = &outcome {
                        let Job { policy, seed, host, .. } = job(index);
                        let run = format!("{policy}, seed {seed} on host {}", host.name());
                        self.aside(|| eprintln!("error: {run}: {error}"));
                    }
                    on_done(self, index, outcome)?;
                    self.finish(index);
                }
            }
            Ok(())
        })
    }

    pub fn finish(&mut self, index: usize) {
        self.finished += 1;
        self.advance(index, 1.0);
    }

    pub fn say_once(&mut self, text: String) {
        if self.said.insert(text.clone()) {
            self.aside(|| eprintln!("{text}"));
        }
    }

    /// Clears the bar while something else is written.
    pub fn aside<T>(&self, write: impl FnOnce() -> T) -> T {
        self.bar.suspend(write)
    }

    fn advance(&mut self, index: usize, share: f64) {
        let (cost, done) = &mut self.runs[index];
        self.spent += *cost * (share - *done);
        *done = share;
        let (share, gone) = ((self.spent / self.total).min(1.0), self.bar.elapsed());
        let mut message =
            format!("{}/{} runs, {} gone", self.finished, self.runs.len(), HumanDuration(gone));
        if let Ok(left) = Duration::try_from_secs_f64(gone.as_secs_f64() * (1.0 / share - 1.0)) {
            message += &format!(", about {} left", HumanDuration(left));
        }
        if self.bar.is_hidden() && self.logged.elapsed() >= LOG_INTERVAL {
            self.logged = Instant::now();
            eprintln!("{message}");
        }
        self.bar.set_position((share * STEPS) as u64);
        self.bar.set_message(message);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
