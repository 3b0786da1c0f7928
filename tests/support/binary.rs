//! Runs the binary and reads its records.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;

use super::outside::published;

pub fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A file of the real data, which is not part of the project.
pub fn real_data(path: &str) -> Option<String> {
    published(path).map(|path| path.display().to_string())
}

pub fn roadcache(arguments: &str) -> Output {
    launch(env!("CARGO_BIN_EXE_roadcache").as_ref(), arguments)
}

pub fn launch(program: &Path, arguments: &str) -> Output {
    let mut command = Command::new(program);
    command.env("XDG_CACHE_HOME", env!("CARGO_TARGET_TMPDIR"));
    command.args(arguments.split_whitespace()).output().unwrap()
}

pub fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

/// The standard output of a command that must succeed.
pub fn succeeded(output: &Output) -> String {
    assert!(output.status.success(), "{}: {}", output.status, text(&output.stderr));
    text(&output.stdout)
}

pub fn parse(output: &Output) -> Vec<Value> {
    succeeded(output).lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// `--set` for each of the words.
pub fn sets(words: &str) -> String {
    words.split_whitespace().map(|word| format!(" --set {word} ")).collect()
}

pub fn run(scenario: &str, policies: &str, keys: &str) -> Vec<Value> {
    parse(&roadcache(&format!("run {scenario} --json --cs-policy {policies} {}", sets(keys))))
}

/// The number at a path such as `by_kind/rsu/hits`.
pub fn number(record: &Value, path: &str) -> f64 {
    record
        .pointer(&format!("/{path}"))
        .and_then(Value::as_f64)
        .unwrap_or_else(|| panic!("no {path} in {record}"))
}

pub fn mean(records: &[Value], path: &str) -> f64 {
    records.iter().map(|record| number(record, path)).sum::<f64>() / records.len() as f64
}

/// A record without its wall time and what says how it was run.
pub fn measured(record: &Value) -> Value {
    let mut record = record.clone();
    ["wall_s", "scenario"].into_iter().for_each(|field| record[field] = Value::Null);
    record
}
