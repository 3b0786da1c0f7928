//! Plugins that cooperate, in whole runs.

use std::fs;

use serde_json::Value;

use crate::plugins::{Host, hosts, nameless, on_road};
use crate::support::compile::{example, fixture, scratch};
use crate::support::{in_project, number, parse, roadcache, sets, succeeded};

fn python(path: &str) -> String {
    in_project(path).display().to_string()
}

/// Python may move NFD's faces to other addresses, by which NFD orders them, so there only the requests
/// must be the same.
fn is_same(run: &Value, again: &Value, host: &Host) -> bool {
    match host.name {
        "ndnsim" => run["requests"] == again["requests"],
        _ => nameless(run) == nameless(again),
    }
}

#[test]
fn cscocs_own_source_as_a_plugin_gives_its_record() {
    let plugin = fixture("cscoc.rs");
    for host in hosts() {
        for forwarding in ["routed", "spray"] {
            let keys =
                format!("duration=8 mobility.length=250 demand.rate=1 forwarding={forwarding}");
            let runs = parse(&on_road(&host, "cscoc:k=2,cscoc-again:k=2", &[&plugin], &keys));
            let again = nameless(&runs[1]).to_string().replace("cscoc-again", "cscoc");
            assert_eq!(nameless(&runs[0]).to_string(), again, "{} {forwarding}", host.name);
            assert!(number(&runs[1], "cscoc-again/cluster_size") > 1.0);
            assert!(number(&runs[1], "by_kind/vehicle/hits") > 0.0);
        }
    }
}

#[test]
fn the_examples_cooperate_alike_in_both_languages() {
    for host in hosts() {
        let runs = parse(&on_road(&host, "lce,nearby", &[&example("nearby.cpp")], ""));
        let again = parse(&on_road(&host, "nearby", &[&python("examples/nearby.py")], ""));
        assert!(is_same(&runs[1], &again[0], &host), "{}: {runs:?} {again:?}", host.name);
        // Only overhearing can bring a vehicle more Data than it does under `lce`.
        let kept = |run| number(run, "by_kind/vehicle/insertions");
        assert!(kept(&runs[1]) > 1.5 * kept(&runs[0]), "{}: {runs:?}", host.name);
        assert!(number(&runs[1], "nearby/asked_share") > 0.0);
        assert!(number(&runs[1], "nearby/failed_share") < 1.0);
    }
    for source in ["examples/nearby.cpp", "examples/nearby.py"] {
        assert!(fs::read_to_string(in_project(source)).unwrap().lines().count() < 100);
    }
}

#[test]
fn every_call_and_kernel_works_alike_in_both_languages() {
    let files = [fixture("busy.cpp"), python("tests/fixtures/plugins/busy.py")];
    for host in hosts() {
        let keys = "duration=10 mobility.vehicles=16";
        let [run, again] =
            files.each_ref().map(|it| parse(&on_road(&host, "busy+decay", &[it], keys)));
        assert!(is_same(&run[0], &again[0], &host), "{}: {run:?} {again:?}", host.name);
        assert!((number(&run[0], "busy/chance") - 2.0 / 3.0).abs() < 1e-12);
        // From the belief (0.8, 0.1, 0.1), the next state is 0 with a chance of 0.66.
        assert!((number(&run[0], "busy/hmm") - (0.66 * 0.8 + 0.34 * 0.1)).abs() < 1e-12);
        for figure in ["cluster_size", "fetched", "pushed", "overheard", "failed", "marked"] {
            assert!(number(&run[0], &format!("busy/{figure}")) > 0.0, "{} {figure}", host.name);
        }
        assert_eq!(number(&run[0], "malformed_frames"), 0.0);
    }
    // Only here do vehicles have earlier trips.
    let city = format!(
        "run city --host native --json --cs-policy busy {}",
        sets(
            "duration=3 warmup=0 mobility.commuter_count=5 mobility.bus_count=5 mobility.taxi_count=5"
        )
    );
    let [run, again] = files.map(|file| parse(&roadcache(&format!("{city} --plugin {file}"))));
    assert_eq!(nameless(&run[0]), nameless(&again[0]));
}

#[test]
fn a_plugins_figures_reach_a_sweeps_table_and_plots() {
    let (file, out) = (scratch().join("figures.toml"), scratch().join("figures"));
    let grid = "scenario = 'highway'\npolicies = ['cscoc', 'nearby']\nruns = 1\n[set]\nduration = 3\n\
        [vary]\n'mobility.vehicles' = [4, 8]\n";
    fs::write(&file, grid).unwrap();
    let (file, plugin) = (file.display(), python("examples/nearby.py"));
    succeeded(&roadcache(&format!(
        "sweep {file} --host native --plugin {plugin} --out {}",
        out.display()
    )));
    let read = |name| fs::read_to_string(out.join(name)).unwrap();
    assert!(read("runs.csv").lines().next().unwrap().contains(",nearby.asked_share,"));
    assert!(read("figures/sweep-7.csv").contains("nearby.asked_share"));
    assert!(read("index.html").contains("nearby.asked_share"));
}
