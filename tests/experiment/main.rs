//! The command line and its manual, sweeps, the papers' definitions, verdicts and the report.
#![cfg(feature = "ns3")]

mod bound;
mod command;
mod confirm;
mod manual;
mod papers;
mod published;
mod report;
mod script;
mod settings;
mod slurm;
#[path = "../support/mod.rs"]
mod support;
mod sweep;
mod verdicts;
mod warnings;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use support::is_installed;

/// Eight short runs.
const SWEEP: &str = r#"
scenario = "highway"
policies = ["lce", "cscoc"]
runs = 2
host = "native"
[set]
duration = 6
mobility.length = 600
rsu.count = 1
[vary]
"mobility.vehicles" = [4, 8]
"#;

type Row = BTreeMap<String, String>;

/// A folder to work in, with `sweep.toml`.
struct Desk(tempfile::TempDir);

impl Desk {
    fn new(sweep: &str) -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        desk.write("sweep.toml", sweep);
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_roadcache"));
        command.current_dir(self.0.path()).env("XDG_CACHE_HOME", env!("CARGO_TARGET_TMPDIR"));
        command.args(arguments.split_whitespace());
        command
    }

    fn run(&self, arguments: &str) -> Output {
        self.command(arguments).output().unwrap()
    }

    /// What a command that must succeed says on standard error.
    fn succeed(&self, arguments: &str) -> String {
        let output = self.run(arguments);
        support::succeeded(&output);
        support::text(&output.stderr)
    }

    /// The same of one that must end with this status.
    fn fail(&self, status: i32, arguments: &str) -> String {
        let output = self.run(arguments);
        assert_eq!(output.status.code(), Some(status), "{}", support::text(&output.stderr));
        support::text(&output.stderr)
    }

    /// A folder's `runs.csv`, without the wall times.
    fn rows(&self, out: &str) -> Vec<Row> {
        let mut rows = read_csv(&self.path(out).join("runs.csv"));
        rows.iter_mut().for_each(|row| assert!(row.remove("wall_s").is_some()));
        rows
    }

    fn records(&self, out: &str) -> Vec<PathBuf> {
        let entries = fs::read_dir(self.path(out).join("runs")).into_iter().flatten();
        entries.map(|entry| entry.unwrap().path()).collect()
    }
}

fn read_csv(path: &Path) -> Vec<Row> {
    csv::Reader::from_path(path).unwrap().deserialize().map(Result::unwrap).collect()
}

#[track_caller]
fn assert_says(text: &str, words: &str) {
    assert!(text.contains(words), "no `{words}` in: {text:.3000}");
}
