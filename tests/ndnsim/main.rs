//! The module inside a real ndnSIM. `make test NDNSIM=DIR` builds what these need.

mod helper;
mod hosts;
mod own;
mod stock;
#[path = "../support/mod.rs"]
mod support;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use roadcache::scheme;
use serde_json::Value;
use support::{in_project, number, skip, succeeded, text};

const FORWARDING: &str = "--ns3::roadcache::CacheAgent::Forwarding";

fn tree() -> Option<PathBuf> {
    let tree = std::env::var_os("NDNSIM").filter(|it| !it.is_empty()).map(PathBuf::from);
    if tree.is_none() {
        skip("no ndnSIM; give one with `make test NDNSIM=DIR`");
    }
    tree
}

fn ours(name: &str) -> PathBuf {
    in_project("target/ndnsim/programs").join(name)
}

/// One run of a script, in a folder of its own.
struct Script {
    command: Command,
    folder: tempfile::TempDir,
}

impl Script {
    fn plain(program: &Path, arguments: &str) -> Self {
        let (mut command, folder) = (Command::new(program), tempfile::tempdir().unwrap());
        command.args(arguments.split_whitespace()).current_dir(folder.path());
        command.env("LD_LIBRARY_PATH", tree().unwrap().join("build/lib"));
        Self { command, folder }
    }

    fn preloaded(program: &Path, arguments: &str) -> Self {
        let mut script = Self::plain(program, arguments);
        script.command.env("LD_PRELOAD", in_project("target/ndnsim/libroadcache-ndnsim.so"));
        script
    }

    fn output(&mut self) -> Output {
        self.command.output().unwrap()
    }

    fn stdout(&mut self) -> String {
        succeeded(&self.output())
    }

    /// The same for a run without the module, which an optimised ndnSIM may not survive.
    fn baseline(&mut self) -> Option<String> {
        let output = self.output();
        if output.status.code().is_none() {
            skip("this ndnSIM crashes at a cache hit, so there is nothing to compare with");
        }
        output.status.code().map(|_| succeeded(&output))
    }

    fn file(&self, name: &str) -> String {
        fs::read_to_string(self.folder.path().join(name)).unwrap()
    }

    /// What it printed, and its record.
    fn report(mut self) -> (String, Value) {
        self.command.arg("--cs-report=r.json");
        (self.stdout(), serde_json::from_str(&self.file("r.json")).unwrap())
    }
}

fn wired(arguments: &str) -> Script {
    Script::preloaded(&ours("ndn-plain-wired"), arguments)
}

fn wifi(arguments: &str) -> Script {
    Script::preloaded(&ours("ndn-plain-wifi"), arguments)
}

fn lines<'a>(output: &'a str, start: &str) -> Vec<&'a str> {
    output.lines().filter(|line| line.starts_with(start)).collect()
}

#[test]
fn lru_and_pfifo_give_nfds_own_hits_request_for_request() {
    let Some(_) = tree() else { return };
    for (theirs, policy, freshness) in [
        ("lru", "lru", "0s"),
        ("priority_fifo", "pfifo", "0s"),
        ("priority_fifo", "pfifo", "333ms"),
    ] {
        let shared = format!("--nfdPolicy={theirs} --freshness={freshness}");
        let stock =
            Script::plain(&ours("ndn-plain-wired"), &format!("{shared} --safeHits")).stdout();
        let (attached, record) = wired(&format!("{shared} --cs-policy={policy}")).report();
        assert!(
            lines(&stock, "hit").len() > 500 && number(&record, "by_kind/router/evictions") > 500.0
        );
        assert_eq!(lines(&attached, "hit"), lines(&stock, "hit"), "{policy}");
    }
}

#[test]
fn fields_beside_the_scripts_frames_decide_as_fields_inside_ours_do() {
    let Some(_) = tree() else { return };
    for policy in ["lcd", "probcache:time_window=2", "cspc+ppccr", "ctxcap"] {
        let run = |flags: &str| {
            let (output, record) =
                wired(&format!("--cs-policy={policy} --duration=5 {flags}")).report();
            let measures = ["hops_mean", "offload_ratio", "hit_ratio", "eviction_ratio"];
            (lines(&output, "hit").join("\n"), measures.map(|it| number(&record, it)))
        };
        let inside = run(&format!("{FORWARDING}=fib"));
        assert!(inside.0.lines().count() > 20, "{policy}");
        for flags in ["", "--payload=4000", "--forwardsAt=1", "--forwardsAt=2 --payload=4000"] {
            assert_eq!(run(flags), inside, "{policy} {flags}");
        }
    }
}

#[test]
fn a_device_with_no_trace_of_its_frames_is_still_measured() {
    let Some(_) = tree() else { return };
    let [(_, usual), (_, simple)] =
        ["ppp", "simple"].map(|link| wired(&format!("--link={link} --duration=3")).report());
    for field in ["satisfied", "hops_mean", "offload_ratio", "hit_ratio"] {
        assert_eq!(number(&simple, field), number(&usual, field), "{field}");
    }
    assert!(
        usual["notes"] == serde_json::json!([])
            && simple["notes"].to_string().contains("no fields")
    );
}

#[test]
fn without_a_flag_the_module_changes_nothing() {
    let Some(_) = tree() else { return };
    let output = wired("--safeHits").output();
    assert_eq!(succeeded(&output), Script::plain(&ours("ndn-plain-wired"), "--safeHits").stdout());
    assert_eq!(text(&output.stderr), "");
}

#[test]
fn the_report_and_the_tracer_give_the_counts_that_the_script_sees() {
    let Some(_) = tree() else { return };
    let mut script = wired("--cs-policy=lru --cs-trace=cs.txt --cs-report=r.json --duration=20");
    let output = script.stdout();
    let record: Value = serde_json::from_str(&script.file("r.json")).unwrap();
    let count = |start| lines(&output, start).len() as f64;
    let (near, far) = (count("hit 1"), count("hit 2"));
    let origin = count("answer") - near - far;
    assert_eq!([number(&record, "requests"), number(&record, "satisfied")], [2001.0; 2]);
    assert_eq!(number(&record, "hops_mean"), (near + 2.0 * far + 3.0 * origin) / 2001.0);
    assert_eq!(number(&record, "hit_ratio"), (near + far) / (2001.0 + 2001.0 - near));
    let trace = script.file("cs.txt");
    assert!(trace.starts_with("Time\tNode\tType\tPackets\t\n0.5\t0\tCacheHits\t0\n"));
    let traced = |kind: &str| -> f64 {
        trace
            .lines()
            .filter_map(|it| it.split_once(&format!("\t1\t{kind}\t"))?.1.parse::<f64>().ok())
            .sum()
    };
    // The request made at 20 s comes after the last period.
    assert_eq!(traced("CacheHits") + traced("CacheMisses"), 2000.0);
    assert!((0.0..=1.0).contains(&(near - traced("CacheHits"))));
}

#[test]
fn a_route_removed_later_is_obeyed_and_failed_requests_are_counted() {
    let Some(_) = tree() else { return };
    let (output, record) = wired("--cs-policy=lru --unroute=5 --duration=15").report();
    assert!((499..=501).contains(&lines(&output, "answer").len()));
    assert!(number(&record, "failed") > 20.0);
    assert_eq!(
        number(&record, "requests"),
        number(&record, "satisfied") + number(&record, "failed")
    );
}

#[test]
fn large_data_is_fragmented_and_congestion_is_still_marked() {
    let Some(_) = tree() else { return };
    let output = wired("--cs-policy=lcd --payload=8000 --duration=2").stdout();
    assert_eq!(lines(&output, "answer").iter().filter(|it| it.contains(" 8000 ")).count(), 201);
    let flags = format!("--cs-policy=cscoc {FORWARDING}=fib --payload=5000 --duration=10");
    let (_, record) = wifi(&flags).report();
    assert!(number(&record, "delivery_ratio") > 0.95 && number(&record, "malformed_frames") == 0.0);

    let jammed = "--rate=1Mbps --frequency=400 --duration=10 --safeHits";
    let marks = |mut script: Script| {
        lines(&script.stdout(), "answer").iter().filter(|it| it.ends_with(" 1")).count() as f64
    };
    let stock = marks(Script::plain(&ours("ndn-plain-wired"), jammed));
    assert!(stock > 10.0 && marks(wired(&format!("{jammed} --cs-policy=lru"))) == stock);
    assert!(marks(wired(&format!("{jammed} --cs-policy=lru {FORWARDING}=fib"))) > 10.0);
}

#[test]
fn cscoc_forms_clusters_and_pushed_data_serves_members_from_nfds_store() {
    let Some(_) = tree() else { return };
    let mut script = wifi(&format!("--cs-policy=cscoc {FORWARDING}=fib"));
    let said = "roadcache: cscoc on 8 nodes (vehicles 6, RSUs 1, routers 1); attached: counters, \
        cache policy, link fields, beacons, lookups, fib forwarding\nroadcache: note: where";
    assert!(text(&script.output().stderr).starts_with(said));
    let (output, record) = script.report();
    assert!(
        number(&record, "cscoc/cluster_size") > 2.8 && number(&record, "delivery_ratio") > 0.99
    );
    assert!(record["notes"][0].as_str().unwrap().ends_with(&format!("{FORWARDING}=fib")));
    for (head, member) in [(0, 1), (0, 2), (3, 4), (3, 5)] {
        assert!(
            output.contains(&format!("hit {head} unsolicited node://{member}")),
            "{head} for {member}"
        );
    }
    assert!(output.lines().all(|line| line.starts_with("hit 0") || line.starts_with("hit 3")));
    assert!(
        !wifi(&format!("--cs-policy=cscoc:push_rate=0 {FORWARDING}=fib"))
            .stdout()
            .contains("unsolicited")
    );
}

#[test]
fn under_convoy_a_scripts_vehicles_answer_each_other_and_hold_more_together() {
    let Some(_) = tree() else { return };
    // Six vehicles in range of each other ask for 60 contents, and each has room for 30.
    let [(_, silent), (_, sharing)] =
        ["convoy:budget=0", "convoy"].map(|it| wifi(&format!("--cs-policy={it}")).report());
    assert_eq!([number(&silent, "convoy/asked"), number(&silent, "control_bytes")], [0.0; 2]);
    assert!(number(&sharing, "convoy/asked") > 0.2 && number(&sharing, "convoy/denied") < 0.1);
    assert_eq!(number(&sharing, "convoy/unanswered"), 0.0);
    for field in ["distinct_cached", "offload_ratio"] {
        assert!(number(&sharing, field) > number(&silent, field), "{field}");
    }
    // Unasked, a neighbour's answer seldom gets through, and a record lists no count of 0.
    let [unasked, asked] = [silent, sharing]
        .map(|it| it["by_kind"]["vehicle"]["answers_by_hops"]["1"].as_u64().unwrap_or(0));
    assert!(asked > unasked + 20, "{asked} against {unasked}");
}

#[test]
fn every_scheme_and_replacement_runs_on_wifi_and_on_wires() {
    let Some(_) = tree() else { return };
    let schemes = scheme::REGISTRY.iter().map(|it| it.about.name);
    for policy in
        schemes.chain(roadcache::cache::replacement::REGISTRY.iter().map(|it| it.about.name))
    {
        let caches = |record: &Value| number(record, "distinct_cached") > 0.0 || policy == "none";
        for forwarding in ["script", "fib", "routed", "learned"] {
            let flags = format!("--cs-policy={policy} {FORWARDING}={forwarding}");
            let (_, record) = wifi(&format!("{flags} --duration=10")).report();
            assert!(caches(&record) && number(&record, "satisfied") > 20.0, "{flags}: {record}");
        }
        let output = wired(&format!("--cs-policy={policy} --duration=3")).output();
        if !text(&output.stderr).contains("needs positions") {
            let output = succeeded(&output);
            assert_eq!(
                (lines(&output, "answer").len(), output.contains("hit")),
                (301, policy != "none"),
                "{policy}"
            );
        }
    }
}

#[test]
fn bad_input_stops_the_script_with_its_cause() {
    let Some(_) = tree() else { return };
    for (flags, cause) in [
        ("--cs-policy=cscok", "did you mean `cscoc`?"),
        ("--cs-policy=cscoc", "`cscoc` needs positions"),
        ("--cs-policy=ctxcap:threshold=dense", "needs positions"),
        ("--cs-policy=lcd --link=simple", "node 0: link fields cannot be added to the frames of"),
        ("--cs-report=missing/r.json", "cannot write missing/r.json"),
    ] {
        let output = wired(flags).output();
        assert_eq!((output.status.code(), text(&output.stdout).as_str()), (Some(2), ""), "{flags}");
        assert!(text(&output.stderr).contains(cause), "{}", text(&output.stderr));
    }
}

#[test]
fn the_environment_serves_a_script_that_parses_no_flags() {
    let Some(_) = tree() else { return };
    let mut script = wired("--duration=2");
    script.command.env("NS_GLOBAL_VALUE", "cs-policy=prob:p=0.2;cs-report=r.json");
    script.stdout();
    assert!(script.file("r.json").contains("\"policy\":\"prob:p=0.2\""));
}

#[test]
fn the_highway_example_runs_under_cscoc() {
    let Some(_) = tree() else { return };
    let flags = format!("--cs-policy=cscoc {FORWARDING}=fib --duration=10");
    let (_, record) = Script::preloaded(&ours("ndn-highway"), &flags).report();
    assert!(
        number(&record, "cscoc/cluster_size") > 1.0 && number(&record, "delivery_ratio") > 0.95
    );
}

#[test]
fn a_script_is_warned_of_the_traps_that_its_stores_show() {
    let Some(_) = tree() else { return };
    let codes = |mut script: Script| -> Vec<String> {
        script.command.arg("--cs-report=r.json");
        let said = text(&script.output().stderr);
        let record: Value = serde_json::from_str(&script.file("r.json")).unwrap();
        let warnings = record["warnings"].as_array().unwrap().iter();
        let told = warnings.inspect(|it| assert!(said.contains(it["text"].as_str().unwrap())));
        told.map(|it| it["code"].as_str().unwrap().into()).collect()
    };
    // 100 requests a second fill the routers' few entries at once.
    assert_eq!(codes(wired("--cs-policy=lru --duration=20")), [""; 0]);
    assert_eq!(codes(wired("--cs-policy=lru --duration=5")), ["few_requests"]);
    // 20 vehicles make 80 requests each, and have 500 entries.
    let highway = |flag: &str| {
        let flags = format!("{flag} --safeHits --vehicles=20 --duration=40");
        codes(Script::preloaded(&ours("ndn-highway"), &flags))
    };
    let filling = highway(&format!("--cs-policy=lru {FORWARDING}=fib"));
    assert_eq!(filling, ["caches_never_full", "still_warming"]);
    // NFD's own policy. A bystander's Nack ends many requests, and each retry takes a new one's turn.
    assert_eq!(highway(""), ["still_warming", "few_requests"]);
}

#[test]
fn valgrind_finds_no_invalid_access() {
    let Some(_) = tree() else { return };
    for (program, flags) in [
        (
            "ndn-plain-wifi",
            format!("--cs-policy=cscoc {FORWARDING}=fib --duration=6 --payload=3000").as_str(),
        ),
        ("ndn-own-strategy", "--cs-policy=cscoc --strategy=geo --duration=6 --payload=3000"),
        ("ndn-own-strategy", "--cs-policy=convoy --strategy=geo --duration=6"),
        ("ndn-own-policy", "--duration=2"),
        ("ndn-own-policy", "--cs-policy=lru --duration=1"),
        ("ndn-plain-wired", "--cs-policy=ctxcap --duration=2"),
    ] {
        let module = in_project("target/ndnsim/libroadcache-ndnsim.so");
        let arguments = format!(
            "-q --error-exitcode=9 --undef-value-errors=no {} {flags} --cs-report=r.json --cs-trace=t.txt",
            ours(program).display()
        );
        let mut script = Script::plain("valgrind".as_ref(), &arguments);
        let Ok(output) = script.command.env("LD_PRELOAD", module).output() else {
            return skip("valgrind is missing");
        };
        if text(&output.stderr).contains("Illegal opcode") {
            return skip("valgrind cannot run this ndnSIM, which was built for a newer processor");
        }
        succeeded(&output);
        assert!(script.file("r.json").contains("hit_ratio"));
    }
}
