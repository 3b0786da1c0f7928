//! `roadcache replay`, as a user runs it.

use std::io::Write;
use std::process::{Command, Output};

use serde_json::Value;

fn replay(contents: &[u8], options: &str) -> Output {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(contents).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_roadcache"));
    command.arg("replay").arg(file.path()).args(options.split(' ')).output().unwrap()
}

fn records(contents: &[u8], options: &str) -> Vec<Value> {
    let output = replay(contents, &format!("--json {options}"));
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let text = String::from_utf8(output.stdout).unwrap();
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn misses(contents: &[u8], options: &str) -> Vec<u64> {
    records(contents, options).iter().map(|record| record["misses"].as_u64().unwrap()).collect()
}

/// Belady, Nelson and Shedler's sequence, on which FIFO does worse with more room.
const ANOMALY: &[u8] = b"1\n2\n3\n4\n1\n2\n5\n1\n2\n3\n4\n5\n";

#[test]
fn shows_beladys_anomaly() {
    assert_eq!(misses(ANOMALY, "--cs-policy fifo,lru,none --capacity 3"), [9, 10, 12]);
    assert_eq!(misses(ANOMALY, "--cs-policy fifo,lru,none --capacity 4"), [10, 8, 12]);
    assert_eq!(misses(ANOMALY, "--cs-policy lru --capacity 0"), [12]);
    assert_eq!(misses(ANOMALY, "--cs-policy tinylfu,s3fifo --capacity 99999999999"), [5, 5]);
}

#[test]
fn prints_a_table_or_one_object_for_each_policy() {
    let record = &records(ANOMALY, "--cs-policy FIFO --capacity 3")[0];
    let fields: Vec<_> = record.as_object().unwrap().keys().collect();
    assert_eq!(fields, ["policy", "requests", "misses", "wall_s"]);
    assert_eq!((&record["policy"], &record["requests"]), (&"fifo".into(), &12.into()));

    let table = String::from_utf8(replay(ANOMALY, "--cs-policy fifo --capacity 3").stdout).unwrap();
    let row: Vec<_> = table.lines().nth(1).unwrap().split_whitespace().take(4).collect();
    assert_eq!(row, ["fifo", "12", "9", "0.2500"]);
}

#[test]
fn trims_names_and_skips_blank_lines() {
    let record = &records(b"/a\r\n\n  /a\t\n \n/a b\n/a", "--cs-policy lru --capacity 9")[0];
    assert_eq!((&record["requests"], &record["misses"]), (&4.into(), &2.into()));
}

#[test]
fn a_table_gives_its_names_and_says_which_column_they_are() {
    let table = b"time,name\n0,/a\n# later\n1,/a\n2,/b\n";
    assert_eq!(misses(table, "--cs-policy lru,none --capacity 9"), [2, 3]);
    let said = String::from_utf8(replay(table, "--cs-policy lru --capacity 9").stderr).unwrap();
    assert!(said.contains("column `name`") && said.contains("comment: 2"), "{said}");
}

#[test]
fn no_name_is_split_between_buffers_or_batches() {
    let text: String = (0..70_000).map(|n| format!("/video/{}\n", n % 137)).collect();
    let record = &records(text.as_bytes(), "--cs-policy lru --capacity 1000")[0];
    assert_eq!((&record["requests"], &record["misses"]), (&70_000.into(), &137.into()));
}

#[test]
fn names_of_any_length_and_script_stay_whole() {
    let names =
        (0..40).flat_map(|n| ["x", "Ċ", "é/"].map(|part| format!("/{}\n", part.repeat(n + 1))));
    let text = names.collect::<String>().repeat(2);
    let record = &records(text.as_bytes(), "--cs-policy lru --capacity 1000")[0];
    assert_eq!((&record["requests"], &record["misses"]), (&240.into(), &120.into()));
}

#[test]
fn prob_admits_by_its_chance_and_the_seed_fixes_the_draws() {
    let text: String = (0..4000).map(|n| format!("{n}\n{n}\n")).collect();
    let run = |options| misses(text.as_bytes(), &format!("--capacity 5 --cs-policy {options}"));
    let alone = run("prob:p=0.25")[0];
    // 4,000 first requests and three quarters of the second, within four standard deviations.
    assert!((6890..7110).contains(&alone), "{alone}");
    assert_eq!(run("prob:p=1,prob:p=0.25"), [4000, alone]);
    assert_ne!(run("prob:p=0.25 --seed 2"), [alone]);
}

#[test]
fn bad_input_exits_with_2_and_says_why() {
    let long_line = [b"/a\n\n".as_slice(), &[b'x'; 9000]].concat();
    for (contents, policy, cause) in [
        (ANOMALY, "lru,lcd", "`lcd` decides from the network"),
        (ANOMALY, "seive", "did you mean `sieve`?"),
        (ANOMALY, "decay:decay_rate=0", "`decay_rate` must be"),
        (b"\n \n", "lru", "no names"),
        (&long_line, "lru", "line 3"),
    ] {
        let output = replay(contents, &format!("--cs-policy {policy} --capacity 3"));
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(2), "{message}");
        assert!(message.contains(cause) && output.stdout.is_empty(), "{message}");
    }
}
