//! `run --script` and `script` in a sweep, with a shell script in the place of an ndnSIM program.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use serde_json::json;

use crate::support::{self, text};
use crate::{Desk, assert_says, read_csv};

/// Takes the flags as the module does. Its hops are the seed times `--nodes`, and half that under `lcd`.
const MOCK: &str = r#"#!/bin/sh
nodes=2 rng_seed=1
for word; do
    case $word in
    --cs-policy=*) policy=${word#*=} ;;
    --cs-report=*) report=${word#*=} ;;
    --RngRun=*) seed=${word#*=} ;;
    --nodes=*) nodes=${word#*=} ;;
    esac
done
hops=$((seed * nodes))
[ $policy != lcd ] || hops=$((hops / 2))
BODY
echo "roadcache: $policy on $nodes nodes" >&2
echo "{\"policy\":\"$policy\",\"seed\":$seed,\"host\":\"ndnsim\",\"requests\":9,\"hops_mean\":$hops,\
\"wall_s\":0,\"notes\":[\"the strategy stays\"],\"scenario\":{\"rng_seed\":$rng_seed}}" >"$report"
"#;
const RUN: &str = "run --script ./mock --cs-policy lce";
const GO: &str = "sweep sweep.toml --out out";

/// Through another process, since one that this process forks meanwhile would hold the file open.
pub fn write_mock(desk: &Desk, body: &str) {
    desk.write("mock.sh", &MOCK.replace("BODY", body));
    let mut install = Command::new("install");
    assert!(install.args([desk.path("mock.sh"), desk.path("mock")]).status().unwrap().success());
}

fn mock(body: &str, more: &str) -> Desk {
    let desk =
        Desk::new(&format!("script = './mock'\npolicies = ['lce', 'lcd']\nruns = 2\n{more}"));
    write_mock(&desk, body);
    desk
}

fn names(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap().map(|it| it.unwrap().file_name());
    let mut names: Vec<_> = entries.map(|it| it.into_string().unwrap()).collect();
    names.sort();
    names
}

#[track_caller]
fn await_that(is_so: impl Fn() -> bool) {
    let pause = || std::thread::sleep(Duration::from_millis(10));
    assert!((0..3000).any(|_| is_so() || (pause(), false).1));
}

fn has_ended(process: &str) -> bool {
    fs::read_to_string(format!("/proc/{}/stat", process.trim()))
        .map_or(true, |it| it.contains(") Z "))
}

#[test]
fn policies_are_paired_by_seed_and_the_modules_words_are_passed_on() {
    let desk = mock("", "");
    let output = desk.run(&format!("{RUN},lcd --runs 3 --set nodes=4"));
    let table = support::succeeded(&output);
    let row = table.lines().find(|it| it.starts_with("mean hops")).unwrap();
    // 4, 8 and 12 have a standard error of 4 / sqrt(3), and t(0.975, 2) is 4.3027.
    let expected = "mean hops 8.000 ±9.937 4.000 ±4.968 -50.0% ±0.0";
    assert_eq!(Vec::from_iter(row.split_whitespace()).join(" "), expected);
    assert_says(&table, "./mock, nodes=4, on host ndnsim");
    assert_says(&table, "note: lcd, lce, in the first run: the strategy stays");
    assert_eq!(text(&output.stderr).matches("roadcache: lcd on 4 nodes").count(), 1);
}

#[test]
fn policies_with_the_same_results_get_advice_that_a_script_can_follow() {
    let told = mock("", "").succeed(&format!("{RUN},prob"));
    assert_says(&told, "lce and prob gave the same results");
    assert!(told.contains("`setCsSize`") && !told.contains("`cache."), "{told}");
}

#[test]
fn a_sweep_varies_flags_resumes_and_has_a_report() {
    let vary = "[set]\nlabel = 'a b'\n[vary]\nnodes = [2, 6]\nrequests = [7]";
    let desk = mock("", vary);
    desk.succeed(GO);
    assert!(desk.read("out/runs.csv").starts_with("nodes,flag.requests,policy,seed,"));
    let row = &desk.rows("out")[7];
    let keys = [
        "nodes",
        "policy",
        "seed",
        "hops_mean",
        "flag.requests",
        "requests",
        "scenario.flags.label",
    ];
    assert_eq!(keys.map(|key| &row[key]), ["6", "lcd", "2", "6", "7", "9", "a b"]);
    let marks = read_csv(&desk.path("out/figures/sweep-1.csv"));
    assert_eq!(Vec::from_iter(marks.iter().map(|it| &it["mean hops"])), ["3", "9", "1.5", "4.5"]);
    ["2 seeds on host ndnsim", "the strategy stays"]
        .iter()
        .for_each(|it| assert_says(&desk.read("out/index.html"), it));

    let sweep = desk.read("sweep.toml").replace("runs = 2", "runs = 3\ntimeout = 99");
    desk.write("sweep.toml", &sweep);
    assert_says(&desk.succeed(GO), "12 runs: 8 saved, 4 to make");
    for (from, to, words) in [
        ("'a b'", "'c'", "--label = a b, not c"),
        ("label = 'a b'", "", "having --label or not"),
        ("./mock", "./mock --fast", "the arguments"),
    ] {
        desk.write("sweep.toml", &sweep.replace(from, to));
        assert_says(&desk.fail(2, GO), words);
    }
    desk.write("sweep.toml", &sweep);
    write_mock(&desk, "# built again");
    assert_says(&desk.fail(2, GO), "the program = a file with SHA-256");
}

#[test]
fn arguments_arrive_as_words_and_our_flags_in_the_environment_too() {
    let desk = mock(r#"printf '%s\n' "$@" "$NS_GLOBAL_VALUE" >words"#, "");
    let line = r#"mock "a b" '$(touch planted);' * $HOME > --run={seed}"#;
    let mut command = desk.command("run --cs-policy prob:p=0.25 --seed 7 --set rate=1e3 --out out");
    support::succeeded(&command.args(["--script", line]).output().unwrap());
    let words = desk.read(&format!("out/{}/words", desk.rows("out")[0]["outputs"]));
    let words: Vec<_> = words.lines().collect();
    let expected = ["a b", "$(touch planted);", "*", "$HOME", ">", "--run=7", "--rate=1e3"];
    assert_eq!(
        (&words[..7], words[7], words[9]),
        (&expected[..], "--cs-policy=prob:p=0.25", "--RngRun=7")
    );
    assert_eq!(words[10], format!("cs-policy=prob:p=0.25;{};RngRun=7", &words[8][2..]));
}

#[test]
fn each_run_reads_the_inputs_and_writes_files_of_its_own() {
    let body = r#"read hops <maps/size.txt && read more <../shared.txt || exit 3
        echo $policy $seed $more | tee trace.txt >results/new.txt"#;
    let desk = mock(body, "");
    ["work/maps", "work/results"].iter().for_each(|it| fs::create_dir_all(desk.path(it)).unwrap());
    desk.write("work/maps/size.txt", "5\n");
    desk.write("work/trace.txt", "by hand");
    desk.write("shared.txt", "above\n");
    std::os::unix::fs::symlink(".", desk.path("work/again")).unwrap();
    let sweep = "script = ['../mock', '--trace=trace.txt']\npolicies = ['lce', 'lcd']\nruns = 2\n";
    let go = "sweep work/sweep.toml --out work/out";
    desk.write("work/sweep.toml", sweep);
    assert_says(&desk.fail(1, go), "shared.txt");
    desk.write("work/sweep.toml", &format!("{sweep}inputs = ['.', '../shared.txt']"));
    desk.succeed(go);
    for row in desk.rows("work/out") {
        let outputs = format!("work/out/{}", row["outputs"]);
        assert_eq!(names(&desk.path(&outputs)), ["results", "roadcache-output.log", "trace.txt"]);
        for name in ["trace.txt", "results/new.txt"] {
            let expected = format!("{} {} above\n", row["policy"], row["seed"]);
            assert_eq!(
                (desk.read(&format!("{outputs}/{name}")), &*row["hops_mean"]),
                (expected, "5")
            );
        }
    }
    assert_eq!(
        (&*desk.read("work/trace.txt"), names(&desk.path("work/results")).len()),
        ("by hand", 0)
    );
    assert!(!names(&desk.path("work/out")).iter().any(|it| it.starts_with(".unfinished")));

    desk.write("work/trace.txt", "by hand, again");
    assert_says(&desk.succeed(go), "4 saved");
    desk.write("shared.txt", "other\n");
    assert_says(&desk.fail(2, go), "shared.txt, which has changed");
    desk.write("shared.txt", "above\n");
    desk.write("work/maps/size.txt", "6\n");
    let size = fs::File::open(desk.path("work/maps/size.txt")).unwrap();
    size.set_times(fs::FileTimes::new().set_accessed(std::time::UNIX_EPOCH)).unwrap();
    desk.read("work/maps/size.txt");
    if size.metadata().unwrap().atime() == 0 {
        return support::skip("this file system does not tell which files were read");
    }
    assert_says(&desk.fail(2, go), "size.txt, which has changed");
}

#[test]
fn a_script_that_crashes_or_hangs_fails_its_own_run_and_its_output_is_kept() {
    let body = r#"echo half >trace.txt
        case $policy$seed in
        lce1) echo 'assert failed' >&2; kill -KILL $$ ;;
        lcd2) [ -e mended ] || { sleep 600 & echo $! >sleeper; echo waiting; wait; } ;;
        esac"#;
    let desk = mock(body, "timeout = 2");
    let said = desk.fail(1, GO);
    ["SIGKILL", "| assert failed", "stopped after 2 s", "2 of 4 runs failed"]
        .iter()
        .for_each(|it| assert_says(&said, it));
    assert_says(&desk.read("out/index.html"), "assert failed");
    assert_eq!(desk.rows("out").len(), 2);
    let log = said.split("| waiting\n  Its output is in ").nth(1).unwrap().lines().next().unwrap();
    let log = Path::new(log);
    let read = |name| fs::read_to_string(log.with_file_name(name)).unwrap();
    assert_eq!([read("roadcache-output.log"), read("trace.txt")], ["waiting\n", "half\n"]);
    await_that(|| has_ended(&read("sleeper")));
    desk.write("mended", "");
    assert_says(&desk.fail(1, GO), "1 of 4 runs failed");

    fs::create_dir(desk.path("tmp")).unwrap();
    let output = desk
        .command(&format!("{RUN} --runs 2 --json"))
        .env("TMPDIR", desk.path("tmp"))
        .output()
        .unwrap();
    assert_eq!((output.status.code(), text(&output.stdout).lines().count()), (Some(1), 1));
    let [kept] = names(&desk.path("tmp")).try_into().unwrap();
    assert_eq!(desk.read(&format!("tmp/{kept}/roadcache-output.log")), "assert failed\n");
}

#[test]
fn a_killed_command_leaves_no_script_running_and_no_working_folder() {
    let desk =
        mock(r#"echo $$ >"$DESK/new" && mv "$DESK/new" "$DESK/running" && exec sleep 600"#, "");
    let mut command = desk.command(&format!("{RUN} --out out"));
    let mut child = command.env("DESK", desk.path("")).stderr(Stdio::null()).spawn().unwrap();
    await_that(|| desk.path("running").exists());
    child.kill().unwrap();
    child.wait().unwrap();
    await_that(|| has_ended(&desk.read("running")));
    await_that(|| names(&desk.path("out")) == [".lock", "experiment.json"]);
}

#[test]
fn a_record_of_another_seed_or_policy_or_of_a_changed_input_is_no_result() {
    for (body, words) in [
        ("seed=1", "chose RngRun 1 itself"),
        ("policy=prob", "no node ran lce: the script installs `prob`"),
        ("exit", "wrote no record"),
        ("echo '{' >$report; exit", "its record is damaged"),
        ("sleep 0.02; echo 2 >\"${0%/*}/data\"", "data has changed since the command began"),
    ] {
        let desk = mock(body, "");
        desk.write("data", "1");
        assert_says(&desk.fail(1, &format!("{RUN} --seed 2 --set file=data --out out")), words);
    }
    let desk = mock("rng_seed=$seed seed=1 policy=lce,lcd", "");
    let record = &support::parse(&desk.run(&format!("{RUN} --seed 2 --json")))[0];
    assert_eq!([&record["seed"], &record["scenario"]["rng_run"]], [&json!(2), &json!(1)]);
    assert_says(&record["notes"].to_string(), "some nodes a policy of its own");
}

#[test]
fn the_module_is_loaded_once_and_a_waf_trees_libraries_are_found() {
    let desk = mock("", "");
    ["build/lib", "build/scratch", "a b"]
        .iter()
        .for_each(|it| fs::create_dir_all(desk.path(it)).unwrap());
    let compile = |source: &str, arguments: &[&str]| {
        desk.write("source.c", source);
        let mut cc = Command::new("cc");
        support::succeeded(
            &cc.current_dir(desk.path("")).arg("source.c").args(arguments).output().unwrap(),
        );
    };
    let library = |source: &str, path: &str| compile(source, &["-shared", "-fPIC", "-o", path]);
    let module = "#include <stdio.h>\n\
        __attribute__((constructor)) static void say(void) { fputs(\"roadcache: loaded\\n\", stderr); }";
    library(module, "a b/module.so");
    library(module, "build/lib/libns3-dev-roadcache.so");
    library("int version = 1;", "build/lib/libns3-dev-core.so");
    let main = "#include <unistd.h>\n#include <stdlib.h>\n\
        int main(int count, char** words) { unsetenv(\"LD_PRELOAD\"); return execv(\"mock\", words); }";
    let link = ["-Lbuild/lib", "-Wl,--no-as-needed", "-lns3-dev-core"];
    compile(main, &[&link[..], &["-o", "build/scratch/plain"]].concat());
    compile(main, &[&link[..], &["-lns3-dev-roadcache", "-o", "build/scratch/linked"]].concat());

    let sweep = |more: &str| desk.write("sweep.toml", &format!("policies = ['lce']\n{more}"));
    sweep("script = 'build/scratch/plain'\nmodule = 'a b/module.so'");
    assert_says(&desk.succeed(GO), "roadcache: loaded");
    library("int version = 2;", "build/lib/libns3-dev-core.so");
    assert_says(&desk.fail(2, GO), "libns3-dev-core.so = a file with SHA-256");
    sweep("script = 'build/scratch/linked'\nmodule = 'a b/module.so'");
    assert_says(&desk.fail(2, GO), "linked with the module already");
    assert_says(
        &desk.succeed("run --script build/scratch/linked --cs-policy lce"),
        "roadcache: loaded",
    );
    fs::remove_file(desk.path("build/lib/libns3-dev-core.so")).unwrap();
    assert_says(&desk.fail(2, GO), "needs libns3-dev-core.so, which is not found");
}

#[test]
fn what_cannot_be_run_is_refused_before_anything_is_written() {
    let desk = mock("", "");
    fs::set_permissions(desk.path("mock.sh"), Permissions::from_mode(0o644)).unwrap();
    for (line, more, words) in [
        ("", "", "names no program"),
        ("./mock 'a", "", "quote is not closed"),
        ("./absent", "", "no program `./absent`"),
        ("./mock.sh", "", "not executable"),
        ("./waf --run mine", "", "name the built program"),
        ("./mock --RngRun=3", "", "it is the run's seed"),
        ("./mock", "--set cs-policy=lru", "list the policies"),
        ("./mock --nodes=2", "--set nodes=3", "own arguments too"),
        ("./mock", "--module absent.so", "cannot find the module"),
        ("./mock", "--input absent", "no input"),
        ("./mock", "--timeout 0", "above 0 seconds"),
        ("./mock", "--host native", "its own ndnSIM"),
        ("./mock", "--confirm 1", "its own ndnSIM"),
        ("./mock", "highway", "cannot be used with"),
    ] {
        let mut command = desk.command(&format!("run --cs-policy lce --out out {more}"));
        let output = command.args(["--script", line]).output().unwrap();
        assert_says(&text(&output.stderr), words);
        assert!(output.status.code() == Some(2) && !desk.path("out").exists(), "{line} {more}");
    }
    fs::File::create(desk.path("huge")).unwrap().set_len(2 << 30).unwrap();
    assert_says(&desk.fail(2, RUN), "with --input");
    desk.succeed(&format!("{RUN} --input sweep.toml"));
}
