//! Packed folders, and whether `results/` and the manual's tables still are what the code gives.

use std::collections::BTreeMap;
use std::os::unix::fs::symlink;
use std::process::Command;

use roadcache::experiment::results::{Folder, Part, Results, plain};
use serde_json::Value;

use crate::support::{self, in_project};
use crate::{Desk, SWEEP, assert_says};

#[test]
fn a_packed_folder_reports_and_resumes_as_a_loose_one() {
    let desk = Desk::new(SWEEP);
    desk.succeed("sweep sweep.toml --out out");
    let rows = desk.read("out/runs.csv");
    desk.succeed("report out --pack");
    assert!(desk.records("out").is_empty());
    desk.succeed("report out");
    assert_eq!(desk.read("out/runs.csv"), rows);

    // As an editor may leave it: unpacked, and with an empty last line.
    let unpacked = Command::new("zcat").arg(desk.path("out/runs.jsonl.gz")).output().unwrap();
    desk.write("out/runs.jsonl.gz", &(support::succeeded(&unpacked) + "\n"));
    desk.succeed("report out --pack");
    assert_eq!(desk.read("out/runs.csv"), rows);

    desk.write("sweep.toml", &SWEEP.replace("runs = 2", "runs = 3"));
    desk.succeed("sweep sweep.toml --out out");
    assert_eq!([desk.records("out").len(), desk.rows("out").len()], [4, 12]);

    let pack = desk.path("out/runs.jsonl.gz");
    let bytes = std::fs::read(&pack).unwrap();
    std::fs::write(&pack, &bytes[..bytes.len() / 2]).unwrap();
    for command in ["report out --pack", "sweep sweep.toml --out out"] {
        assert_says(&desk.fail(2, command), "runs.jsonl.gz");
        assert_eq!(desk.records("out").len(), 4);
    }
}

/// The quickest published run of each scheme and of each scenario.
fn quickest() -> Vec<Value> {
    let results = Results::read(&Folder::new(&in_project("results"))).unwrap();
    assert!(results.missing.is_empty(), "{:?}", results.missing.first_key_value());
    let mut found: BTreeMap<String, Value> = BTreeMap::new();
    let grids = results.manifest.parts.iter().flat_map(Part::all_grids);
    for grid in grids.filter(|grid| grid.host() == "native") {
        for (_, record) in grid.cells.iter().flat_map(|cell| results.records.of(grid, cell)) {
            let record = serde_json::to_value(record).unwrap();
            let scheme = plain(&record["policy_resolved"]).split('+').next().unwrap().to_owned();
            for group in [scheme, plain(&record["scenario"]["base"])] {
                let held = found.entry(group).or_insert_with(|| record.clone());
                if record["wall_s"].as_f64() < held["wall_s"].as_f64() {
                    *held = record.clone();
                }
            }
        }
    }
    found.into_values().collect()
}

/// Another SUMO makes other traffic.
fn has_the_same_sumo() -> bool {
    let version = || Command::new("sumo").arg("--version").output().unwrap().stdout;
    let is_same = support::has_sumo() && support::text(&version()).contains("Version 1.15.");
    if !is_same {
        support::skip("the published runs of `grid` need SUMO 1.15");
    }
    is_same
}

#[test]
fn the_published_runs_are_what_this_code_gives() {
    let desk = Desk::new("");
    let porto = [("train.csv", "taxi-2013-07-01-excel.csv"), ("stcp.zip", "stcp-gtfs-2024-03.zip")];
    let has_data = porto.iter().all(|(name, file)| {
        let found = support::real_data(&format!("porto/{file}"));
        found.map(|path| symlink(path, desk.path(name)).unwrap()).is_some()
    });
    let mut checked = 0;
    for published in quickest() {
        let base = plain(&published["scenario"]["base"]);
        let can_run = match base.as_str() {
            "grid" => has_the_same_sumo(),
            "porto" | "trace" => has_data,
            _ => true,
        };
        if can_run {
            let (policy, seed) = (plain(&published["policy"]), &published["seed"]);
            let run = format!("run {base} --host native --json --cs-policy {policy} --seed {seed}");
            let keys =
                published["scenario"].as_object().unwrap().iter().filter(|it| it.0 != "base");
            let arguments = keys.map(|(key, value)| format!("--set={key}={}", plain(value)));
            let again = support::parse(&desk.command(&run).args(arguments).output().unwrap());
            let [again, published] = [&again[0], &published].map(|record| {
                let mut record = support::measured(record);
                record["versions"] = Value::Null;
                record
            });
            assert_eq!(again, published, "results/ is stale; its README says how to make it again");
            checked += 1;
        }
    }
    assert!(checked >= roadcache::scheme::REGISTRY.len(), "{checked}");
}

#[test]
fn the_manuals_tables_are_those_of_the_published_runs() {
    let mut command = Command::new(in_project("scripts/tables.py"));
    command.args(["--check", "--binary", env!("CARGO_BIN_EXE_roadcache")]);
    support::succeeded(&command.output().unwrap());
}
