//! The command line's answers to good and bad input.

use crate::support;
use std::fs;

use crate::support::{measured, parse, roadcache, run, sets, succeeded, text};

const SMALL: &str = "duration=3 mobility.vehicles=5 mobility.length=500 rsu.count=1";

fn assert_refused(arguments: &str, words: &[&str]) {
    let output = roadcache(arguments);
    let message = text(&output.stderr);
    assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0), "{arguments}: {message}");
    assert!(words.iter().all(|word| message.contains(word)), "{arguments}: {message}");
}

#[test]
fn a_bad_policy_is_refused_with_its_cause() {
    for (policy, words) in [
        ("lce,cscok", &["cscok", "`cscoc`"][..]),
        ("lce+lur", &["lur", "`lru`"]),
        ("lru+lce", &["unknown scheme `lru`"]),
        ("cscoc:lenght=35", &["lenght", "`length`"]),
        ("prob:p=1.5", &["`p`", "0 to 1", "1.5"]),
        ("prob:p=nan", &["`p`", "nan"]),
        ("prob:p", &["key=value"]),
        ("prob:p=0.1:p=0.2", &["twice"]),
        ("cscoc:k=1.5", &["whole number"]),
        ("lce:p=1", &["`p`"]),
        ("lce,LCE", &["twice"]),
        ("lce,", &["no scheme"]),
        ("cspc:w_content=0.5", &["add up to 1"]),
        ("ctxcap:protect=5", &["own=protected"]),
    ] {
        assert_refused(&format!("run highway --cs-policy {policy}"), words);
    }
}

#[test]
fn a_bad_scenario_is_refused_with_its_cause() {
    for (scenario, keys, words) in [
        ("hihgway", "", &["`highway`"][..]),
        ("missing.toml", "", &["missing.toml", "No such file"]),
        ("highway", "mobility.vehicle=5", &["`mobility.vehicles`"]),
        ("highway", "mobility.vehicles=0", &["mobility.vehicles", "1 to"]),
        ("highway", "demand.zipf=nan", &["demand.zipf", "nan"]),
        ("highway", "duration=inf", &["duration", "inf"]),
        ("highway", "cache.vehicle=-1", &["cache.vehicle"]),
        ("highway", "radio.rate=10", &["radio.rate", "12"]),
        ("highway", "radio.link=long", &["longer"]),
        ("highway", "warmup=120", &["warmup", "duration"]),
        ("highway", "mobility.min_speed=11", &["max_speed"]),
        ("highway", "mobility.file=x", &["`highway`", "mobility.file"]),
        ("highway", "types.a.weight=1", &["types.a", "freshness"]),
        ("highway", "duration", &["key=value"]),
        ("trace", "", &["mobility.file"]),
        ("trace", "mobility.file=missing.tcl", &["missing.tcl", "No such file"]),
        ("porto", "", &["STCP", "mobility.generated"]),
        ("porto", "mobility.date=1/7/13", &["mobility.date"]),
        ("porto", "mobility.generated=true demand.replicas=4", &["demand.replicas", "66"]),
        ("grid", "mobility.sources=201", &["mobility.sources"]),
    ] {
        assert_refused(&format!("run {scenario} --cs-policy lce {}", sets(keys)), words);
    }
    assert_refused("run highway --cs-policy lce --runs 0", &["--runs"]);
    assert_refused("run highway --cs-policy lce --host native --pcap absent", &["no capture"]);
    #[cfg(not(feature = "ndnsim"))]
    assert_refused("run highway --cs-policy lce --host ndnsim", &["make ndnsim"]);
}

#[test]
fn a_bad_scenario_file_is_refused_with_its_line_or_key() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.toml");
    for (contents, words) in [
        ("base = \"highway\"\n\nduration = = 3", &["mine.toml, line 3"][..]),
        ("base = \"highway\"\n[cache]\nvehicel = 3", &["mine.toml", "`cache.vehicle`"]),
        ("duration = 3", &["base"]),
        ("format = 2\nbase = \"highway\"", &["format 2"]),
    ] {
        fs::write(&path, contents).unwrap();
        assert_refused(&format!("run {} --cs-policy lce", path.display()), words);
    }
}

#[test]
fn a_shown_scenario_runs_as_the_built_in_one() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.toml").display().to_string();
    for listed in parse(&roadcache("list --json")).iter().filter(|it| it["kind"] == "scenario") {
        // Reading it back checks each of its own values.
        fs::write(
            &path,
            succeeded(&roadcache(&format!("show {}", listed["name"].as_str().unwrap()))),
        )
        .unwrap();
        let resolved = succeeded(&roadcache(&format!("show {path}")));
        assert_eq!(resolved.lines().count(), listed["keys"].as_object().unwrap().len() + 3);
    }
    // As Notepad saves it.
    let shown = succeeded(&roadcache("show highway"));
    fs::write(&path, format!("\u{feff}{}", shown.replace('\n', "\r\n"))).unwrap();
    let (mine, builtin) = [&*path, "highway"]
        .map(|it| run(&format!("{it} --host native"), "lce", SMALL).remove(0))
        .into();
    assert_eq!((measured(&mine), &mine["scenario"]), (measured(&builtin), &builtin["scenario"]));
}

#[test]
fn a_scenario_file_of_format_1_runs_with_its_trace_beside_it() {
    let path = support::in_project("tests/fixtures/scenario-format-1.toml");
    let record = &run(&path.display().to_string(), "lce", "")[0];
    assert_eq!(record["scenario"]["cache.vehicle"], 5);
    assert!(support::number(record, "satisfied") > 0.0);
}

#[test]
fn records_come_in_order_whatever_the_number_of_jobs() {
    let records = |jobs| {
        let command = format!(
            "run highway --cs-policy lce,cscoc --host native --seed 4 --runs 2 --jobs {jobs} --json"
        );
        parse(&roadcache(&(command + &sets(SMALL)))).iter().map(measured).collect::<Vec<_>>()
    };
    let serial = records(1);
    let runs: Vec<_> = serial.iter().map(|it| format!("{} {}", it["policy"], it["seed"])).collect();
    assert_eq!(runs, ["\"lce\" 4", "\"lce\" 5", "\"cscoc\" 4", "\"cscoc\" 5"]);
    assert_eq!(serial, records(4));
}

#[test]
fn the_table_gives_the_records_means_and_the_change() {
    let command =
        format!("run highway --cs-policy none,lce --host native --runs 2 {}", sets(SMALL));
    let records = parse(&roadcache(&format!("{command} --json")));
    let [none, lce] = [0, 2].map(|first| support::mean(&records[first..first + 2], "hops_mean"));
    let table = succeeded(&roadcache(&command));
    let row: Vec<_> =
        table.lines().find(|it| it.starts_with("mean hops")).unwrap().split_whitespace().collect();
    assert_eq!(row[2..5], ["3.000", "±0.000", &format!("{lce:.3}")]);
    assert_eq!(row[6], format!("{:+.1}%", 100.0 * (lce / none - 1.0)));
}

#[test]
fn a_mean_over_nothing_is_null() {
    let record = &run("highway --host native", "lce", &format!("{SMALL} demand.rate=0"))[0];
    assert_eq!(record["requests"], 0);
    for field in
        ["delivery_ratio", "delay_mean_s", "delay_p95_s", "hops_mean", "hit_ratio", "diversity"]
    {
        assert!(record.get(field).unwrap().is_null(), "{field}");
    }
}

#[test]
fn a_run_that_fails_takes_no_other_with_it() {
    let folder = tempfile::tempdir().unwrap();
    // ns-3 aborts when it cannot open a capture file.
    fs::create_dir(folder.path().join("none-seed1-2-0.pcap")).unwrap();
    let command =
        format!("run highway --cs-policy none,lce --json --pcap {}", folder.path().display());
    let output = roadcache(&(command + &sets(SMALL)));
    assert_eq!((output.status.code(), text(&output.stdout).lines().count()), (Some(1), 1));
    assert!(text(&output.stderr).contains("none, seed 1"));
    let capture = fs::read(folder.path().join("lce-seed1-2-0.pcap")).unwrap();
    assert_eq!(capture[..4], 0xa1b2_c3d4_u32.to_le_bytes());
    // LLC/SNAP with NDN's ethertype, then an LpPacket.
    assert!(capture.windows(9).any(|it| it == [0xaa, 0xaa, 3, 0, 0, 0, 0x77, 0x77, 100]));
}
