//! Plugins on the command line. `make test NDNSIM=DIR` adds host `ndnsim` and ndnSIM's scripts.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use crate::support::compile::{example, fixture, plugin, scratch};
use crate::support::{in_project, launch, number, parse, roadcache, sets, skip, succeeded, text};
use serde_json::{Value, json};

/// Short, with small stores, few contents and paths of several hops.
const ROAD: &str = "duration=6 mobility.vehicles=12 mobility.length=600 rsu.count=1 \
    radio.link=sender radio.model=fast demand.contents=40 cache.vehicle=4 cache.router=4 \
    cache.relays_answer=true";

fn sha256(path: &str) -> String {
    succeeded(&Command::new("sha256sum").arg(path).output().unwrap())[..64].into()
}

fn faulty(name: &str, flags: &[&str]) -> String {
    plugin("tests/fixtures/plugins/faulty.c", name, flags)
}

fn names(name: &str) -> String {
    let path = scratch().join(name);
    fs::write(
        &path,
        (0..3000_u64).map(|n| format!("{}\n", n * n % 97 % (5 + n % 23))).collect::<String>(),
    )
    .unwrap();
    path.display().to_string()
}

pub fn assert_fails(output: &Output, status: i32, words: &str) {
    let said = text(&output.stderr);
    assert!(
        output.status.code() == Some(status) && said.contains(words),
        "{}: {said}",
        output.status
    );
    assert!(!said.contains("panicked at") || words.contains("panicked"), "{said}");
}

/// A record without what names the policy.
pub fn nameless(record: &Value) -> Value {
    let mut fields = record.as_object().unwrap().clone();
    fields.retain(|key, _| !["policy", "policy_resolved", "plugins", "wall_s"].contains(&&**key));
    fields.into()
}

#[test]
fn list_and_help_show_a_plugin_wherever_the_flag_stands() {
    let (c, rust) = (example("plugin.c"), example("plugin.rs"));
    let entries =
        parse(&roadcache(&format!("--plugin {c} list --json --plugin={rust} --plugin {c}")));
    let added: Vec<_> = entries.iter().filter(|it| it.get("plugin").is_some()).collect();
    assert_eq!(added.iter().map(|it| &it["name"]).collect::<Vec<_>>(), ["popular", "unlike"]);
    assert_eq!(added[0]["plugin"], json!({ "path": c, "sha256": sha256(&c) }));
    assert_eq!(added[1]["parameters"][0]["default"], 32.0);
    assert!(succeeded(&roadcache(&format!("run --help --plugin {c}"))).contains("popular"));
    assert!(include_str!("../../examples/plugin.c").lines().count() < 60);
}

#[test]
fn a_bare_file_name_is_in_the_present_folder() {
    let path = PathBuf::from(fixture("lcd.c"));
    let mut list = Command::new(env!("CARGO_BIN_EXE_roadcache"));
    list.current_dir(scratch()).args(["list", "--plugin"]).arg(path.file_name().unwrap());
    assert!(succeeded(&list.output().unwrap()).contains(&format!("from {}", path.display())));
}

#[test]
fn two_plugins_may_have_classes_of_one_name() {
    let flags = ["-DSUFFIX=\"-other\"", "-DWINDOW=20"];
    let (one, other) =
        (fixture("twins.cpp"), plugin("tests/fixtures/plugins/twins.cpp", "other", &flags));
    let entries = parse(&roadcache(&format!("list --json --plugin {one} --plugin {other}")));
    let window =
        |name| &entries.iter().find(|it| it["name"] == name).unwrap()["parameters"][0]["default"];
    assert_eq!([window("probcache-again"), window("probcache-other")], [10.0, 20.0]);
}

#[test]
fn a_plugins_lru_replays_as_the_built_in_one() {
    let (file, twins) = (names("twins.txt"), fixture("twins.cpp"));
    let runs = parse(&roadcache(&format!(
        "replay {file} --cs-policy lru,lru-again,fifo --capacity 8 --json --plugin {twins}"
    )));
    assert!(
        runs[0]["misses"] == runs[1]["misses"] && runs[0]["misses"] != runs[2]["misses"],
        "{runs:?}"
    );
}

#[test]
fn a_file_that_cannot_be_used_is_bad_input_with_its_cause() {
    let good = fixture("lcd.c");
    let (bytes, cut) = (fs::read(&good).unwrap(), scratch().join("cut.so"));
    fs::write(&cut, &bytes[..bytes.len() / 3]).unwrap();
    let shown = |path: &Path| path.display().to_string();
    for (file, cause) in [
        ("missing.so".into(), "No such file"),
        (shown(scratch()), "it is not a file"),
        (shown(&in_project("examples/plugin.c")), "it is not a shared library"),
        (shown(&cut), "it is truncated"),
        (
            faulty("abi", &["-DOTHER_ABI"]),
            "it is for ABI version 2, and this roadcache has version 1",
        ),
        (faulty("no-entry", &["-DNO_ENTRY"]), "it has no `roadcache_plugin_entry`"),
        (faulty("unlinked", &["-DANSWER=defined_nowhere()"]), "undefined symbol: defined_nowhere"),
        (faulty("built-in", &["-DNAME=\"lcd\""]), "the name `lcd` is that of a built-in policy"),
        (
            faulty("taken", &["-DNAME=\"lcd-again\""]),
            &format!("the name `lcd-again` is taken by {good}"),
        ),
    ] {
        let output = roadcache(&format!("list --plugin {good} --plugin {file}"));
        assert_fails(&output, 2, &format!("error: plugin {file}: {cause}"));
    }
    assert_fails(&roadcache("list --plugin"), 2, "a value is required");
}

#[test]
fn a_plugin_keeps_a_name_that_a_later_release_gave_to_a_built_in_scheme() {
    let plugin = faulty("convoy", &["-DNAME=\"convoy\""]);
    let listed = |extra: &str| {
        let entries = parse(&roadcache(&format!("list --json {extra}")));
        Vec::from_iter(entries.into_iter().filter(|it| it["name"] == "convoy"))
    };
    let (own, built_in) = (listed(&format!("--plugin {plugin}")), listed(""));
    assert!(own.len() == 1 && built_in.len() == 1 && own != built_in, "{own:?}");
}

#[test]
fn a_fault_in_a_replay_is_an_error_and_no_result() {
    let file = names("faults.txt");
    for (plugin, policy, cause) in [
        (faulty("stranger", &[]), "stranger", "its victim 0xbad is not among the entries"),
        (fixture("panicky.rs"), "panicky", "it panicked: no heart to evict any of 3"),
    ] {
        let output = roadcache(&format!(
            "replay {file} --cs-policy {policy} --capacity 3 --plugin {plugin}"
        ));
        assert_fails(&output, 1, &format!("error: plugin `{policy}`: {cause}"));
        assert!(output.stdout.is_empty());
    }
}

/// A host, and the binary that has it.
pub struct Host {
    binary: PathBuf,
    pub name: &'static str,
}

/// Each that can run a scenario here, with `native` first.
pub fn hosts() -> Vec<Host> {
    let own = |name| Host { binary: env!("CARGO_BIN_EXE_roadcache").into(), name };
    let mut hosts = vec![own("native")];
    match cfg!(feature = "ns3") {
        true => hosts.push(own("ns3")),
        false => skip("host ns3, which this build lacks"),
    }
    let binary = in_project("target/ndnsim/roadcache");
    hosts.extend(ndnsim().map(|_| Host { binary, name: "ndnsim" }));
    hosts
}

impl Host {
    /// NFD serves the faces that wait for one Data in the order of their addresses, which loading a
    /// library can change. With one vehicle, only one face waits.
    pub fn repeatable(&self) -> &'static str {
        let alone = "mobility.vehicles=1 radio.link=longer demand.rate=20";
        if self.name == "ndnsim" { alone } else { "" }
    }
}

fn ndnsim() -> Option<PathBuf> {
    let tree = std::env::var_os("NDNSIM").filter(|it| !it.is_empty()).map(PathBuf::from);
    if tree.is_none() {
        skip("ndnSIM; give one with `make test NDNSIM=DIR`");
    }
    tree
}

pub fn on_road(
    Host { binary, name: host }: &Host,
    policies: &str,
    plugins: &[&str],
    keys: &str,
) -> Output {
    let flags: String = plugins.iter().map(|file| format!(" --plugin {file}")).collect();
    launch(
        binary,
        &format!(
            "run highway --json --host {host} --cs-policy {policies} {flags} {} {}",
            sets(ROAD),
            sets(keys)
        ),
    )
}

#[test]
fn lcd_probcache_and_lru_written_again_give_the_built_in_records() {
    let (lcd, twins) = (fixture("lcd.c"), fixture("twins.cpp"));
    let policies =
        "lcd,lcd-again,lcd-again+lru-again,probcache:time_window=2,probcache-again:time_window=2";
    for host in hosts() {
        let runs = parse(&on_road(&host, policies, &[&twins, &lcd], host.repeatable()));
        for (built_in, again) in [(0, 1), (0, 2), (3, 4)] {
            assert_eq!(nameless(&runs[built_in]), nameless(&runs[again]));
            assert!(
                number(&runs[again], "eviction_ratio") > 0.0
                    && number(&runs[again], "hit_ratio") > 0.0
            );
        }
        assert_ne!(nameless(&runs[0]), nameless(&runs[3]));
        let [lcd, twins] =
            [&lcd, &twins].map(|path| json!({ "path": path, "sha256": sha256(path) }));
        let named: Vec<_> = runs.iter().map(|run| run.get("plugins").cloned()).collect();
        assert_eq!(
            named,
            [None, Some(json!([lcd])), Some(json!([lcd, twins])), None, Some(json!([twins]))]
        );
    }
}

#[test]
fn the_field_the_beacons_and_the_store_are_as_promised_under_each_forwarding() {
    let witness = fixture("witness.c");
    for host in hosts() {
        for forwarding in ["routed", "learned", "spray"] {
            let keys = format!("forwarding={forwarding}");
            for run in parse(&on_road(&host, "witness,witness+random", &[&witness], &keys)) {
                assert!(
                    number(&run, "eviction_ratio") > 0.0 && number(&run, "hops_mean") > 1.0,
                    "{run}"
                );
                assert!(number(&run, "control_bytes") > 0.0);
            }
        }
    }
}

#[test]
fn the_example_plugins_run_beside_ctxcap() {
    let files = ["plugin.c", "plugin.cpp", "plugin.rs"].map(example);
    let files = files.each_ref().map(String::as_str);
    for host in hosts() {
        let runs =
            parse(&on_road(&host, "lce,popular:after=0,ctxcap,popular,hub,unlike", &files, ""));
        assert_eq!(nameless(&runs[0]), nameless(&runs[1]));
        assert_eq!(runs[4]["policy_resolved"], "hub+cheapest:slack=0");
        let kept = |run| number(run, "by_kind/vehicle/insertions");
        assert!(
            runs[3..].iter().all(|run| 0.0 < kept(run) && kept(run) < kept(&runs[0])),
            "{runs:?}"
        );
    }
}

#[test]
fn a_victim_that_is_not_there_fails_that_run_alone() {
    let stranger = faulty("stranger", &[]);
    for host in hosts() {
        let output = on_road(&host, "stranger,lru", &[&stranger], "");
        assert_fails(&output, 1, "plugin `stranger`: its victim 0xbad is not among the entries");
        assert_eq!(text(&output.stdout).lines().count(), 1);
    }
}

#[cfg(feature = "ns3")]
#[test]
fn a_worker_refuses_a_plugin_that_has_changed() {
    use roadcache::experiment::Job;

    let path = scratch().join("changing.so");
    fs::copy(fixture("lcd.c"), &path).unwrap();
    let loaded = roadcache::plugin::load(&path).unwrap();
    assert_eq!(roadcache::plugin::loaded(), std::slice::from_ref(&loaded));
    let scenario = roadcache::scenario::Scenario::load("highway").unwrap();
    let job = Job::new(&scenario, &"lcd-again".parse().unwrap(), 1, roadcache::host::Host::Ns3);
    fs::remove_file(&path).unwrap();
    fs::copy(fixture("witness.c"), &path).unwrap();
    let mut worker = assert_cmd::Command::new(env!("CARGO_BIN_EXE_roadcache"));
    let output =
        worker.arg("worker").write_stdin(serde_json::to_string(&job).unwrap()).output().unwrap();
    assert_fails(
        &output,
        1,
        &format!("it has changed since it was loaded: its SHA-256 was {}", loaded.sha256),
    );
    assert!(roadcache::plugin::load(&path).unwrap_err().to_string().contains("has changed"));
}

#[test]
fn an_ndnsim_script_takes_a_plugin_in_any_order() {
    let Some(tree) = ndnsim() else { return };
    let report = scratch().join("report.json");
    let script = |program: &str, arguments: &str, globals: &str| {
        let mut command = Command::new(in_project("target/ndnsim/programs").join(program));
        command.args(arguments.split_whitespace()).arg(format!("--cs-report={}", report.display()));
        command.env("LD_PRELOAD", in_project("target/ndnsim/libroadcache-ndnsim.so"));
        command.env("LD_LIBRARY_PATH", tree.join("build/lib")).env("NS_GLOBAL_VALUE", globals);
        command.current_dir(scratch()).output().unwrap()
    };
    let record = |program, arguments: &str, globals: &str| {
        succeeded(&script(program, arguments, globals));
        serde_json::from_slice::<Value>(&fs::read(&report).unwrap()).unwrap()
    };
    let (lcd, twins, wired) = (fixture("lcd.c"), fixture("twins.cpp"), "ndn-plain-wired");
    let built_in = record(wired, "--cs-policy=lcd", "");
    assert!(number(&built_in, "eviction_ratio") > 0.0 && built_in.get("plugins").is_none());
    for (arguments, globals) in [
        (format!("--cs-plugin={lcd} --cs-policy=lcd-again"), String::new()),
        (
            format!("--cs-policy=lcd-again+lru-again --cs-plugin={twins} --cs-plugin={lcd}"),
            String::new(),
        ),
        (String::new(), format!("cs-policy=lcd-again;cs-plugin={lcd}")),
    ] {
        let again = record(wired, &arguments, &globals);
        assert_eq!(nameless(&again), nameless(&built_in));
        assert_eq!(again["plugins"][0], json!({ "path": lcd, "sha256": sha256(&lcd) }));
    }
    let witnessed = record(
        "ndn-plain-wifi",
        &format!("--cs-policy=witness --cs-plugin={}", fixture("witness.c")),
        "",
    );
    assert!(number(&witnessed, "by_kind/vehicle/insertions") > 0.0, "{witnessed}");

    for (plugin, policy, cause) in [
        (faulty("abi", &["-DOTHER_ABI"]), "lru", "it is for ABI version 2"),
        (
            faulty("stranger", &[]),
            "stranger",
            "roadcache: error: plugin `stranger`: its victim 0xbad",
        ),
        (example("plugin.cpp"), "hub", "`hub` needs positions"),
    ] {
        assert_fails(
            &script(wired, &format!("--cs-policy={policy} --cs-plugin={plugin}"), ""),
            2,
            cause,
        );
    }
}
