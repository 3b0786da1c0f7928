//! `roadcache sweep` and `run --out`: what a folder holds after each thing that can befall it.

use std::fs::{self, File};
use std::process::{Command, Stdio};
use std::time::Duration;

use crate::support::{self, in_project, text};
use crate::{Desk, SWEEP, assert_says};

const GO: &str = "sweep sweep.toml --out out";

#[test]
fn each_row_is_the_record_that_run_gives() {
    let desk = Desk::new(SWEEP);
    desk.succeed(GO);
    let rows = desk.rows("out");
    assert_eq!(rows.len(), 8);
    assert!(desk.read("out/runs.csv").starts_with("mobility.vehicles,policy,seed,"));
    // The first seed of the first point is filmed, which must change nothing.
    for vehicles in ["4", "8"] {
        let keys = "duration=6 mobility.length=600 rsu.count=1";
        let record = &support::run(
            "highway --host native",
            "cscoc",
            &format!("{keys} mobility.vehicles={vehicles}"),
        )[0];
        let is_it = |row: &&crate::Row| {
            [&row["mobility.vehicles"], &row["policy"], &row["seed"]] == [vehicles, "cscoc", "1"]
        };
        let row = rows.iter().find(is_it).unwrap();
        for field in
            ["requests", "delay_mean_s", "frames_sent", "by_kind.rsu.hits", "cscoc.cluster_size"]
        {
            assert_eq!(row[field].parse(), Ok(support::number(record, &field.replace('.', "/"))));
        }
    }
    assert_eq!(rows[0]["cscoc.cluster_size"], "", "lce has no such figure");
}

#[test]
fn a_terminal_shows_the_progress_and_the_time_left() {
    if !support::is_installed("script") {
        return support::skip("there is no `script` on PATH to make a terminal");
    }
    let desk = Desk::new(SWEEP);
    let mut script = Command::new("script");
    script.current_dir(desk.path("")).env("TERM", "xterm").env("SHELL", "/bin/sh");
    script.env("BINARY", env!("CARGO_BIN_EXE_roadcache"));
    script.args(["-qec", &format!("stty cols 100 rows 24; \"$BINARY\" {GO}"), "/dev/null"]);
    let screen = support::succeeded(&script.output().unwrap());
    ["░", "/8 runs, ", " gone, about ", " left"].iter().for_each(|it| assert_says(&screen, it));
}

#[test]
fn a_killed_and_resumed_sweep_equals_an_unbroken_one() {
    let desk = Desk::new(&SWEEP.replace("runs = 2", "runs = 6"));
    desk.succeed("sweep sweep.toml --out whole");
    for (signal, saved) in [("-KILL", 2), ("-INT", 6)] {
        let mut child =
            desk.command(GO).args(["--jobs", "1"]).stderr(Stdio::null()).spawn().unwrap();
        while desk.records("out").len() < saved && child.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_millis(2));
        }
        Command::new("sh").arg("-c").arg(format!("kill {signal} {}", child.id())).status().unwrap();
        // A shell's background job inherits an ignored SIGINT.
        std::thread::sleep(Duration::from_millis(20));
        child.kill().unwrap();
        assert!(!child.wait().unwrap().success());
    }
    let before: Vec<_> =
        desk.records("out").into_iter().map(|it| (fs::read(&it).unwrap(), it)).collect();
    assert!((6..24).contains(&before.len()));
    desk.write("out/.unfinished-abc", "{\"policy\":");
    assert_says(
        &desk.succeed(GO),
        &format!("{} saved, {} to make", before.len(), 24 - before.len()),
    );
    assert_eq!(desk.rows("out"), desk.rows("whole"));
    // A run made again would have another wall time.
    before.iter().for_each(|(bytes, path)| assert_eq!(&fs::read(path).unwrap(), bytes));
    assert!(!desk.path("out/.unfinished-abc").exists());
}

#[test]
fn a_full_disk_loses_nothing_that_was_saved() {
    let desk = Desk::new(&SWEEP.replace("runs = 2", "runs = 10"));
    let mounted = |script: &str| {
        let mut command = Command::new("unshare");
        command.current_dir(desk.path("")).args(["--map-root-user", "--mount", "sh", "-c"]);
        command.arg(format!("mount -t tmpfs -o size=96k none disk && {script}"));
        command.arg(env!("CARGO_BIN_EXE_roadcache")).output()
    };
    fs::create_dir(desk.path("disk")).unwrap();
    if !mounted("true").is_ok_and(|output| output.status.success()) {
        return support::skip("no small file system can be mounted here");
    }
    let output =
        mounted("$0 sweep sweep.toml --out disk/out; echo $?; cp -r disk/out out").unwrap();
    assert_eq!(text(&output.stdout), "1\n");
    assert_says(&text(&output.stderr), "No space left");
    let saved = desk.records("out").len();
    assert!((1..40).contains(&saved), "{saved}");
    assert_says(&desk.succeed(GO), &format!("{saved} saved"));
    assert_eq!(desk.rows("out").len(), 40);
}

#[test]
fn more_seeds_points_and_policies_add_to_what_is_there() {
    let desk = Desk::new(SWEEP);
    desk.succeed(GO);
    assert_says(&desk.succeed(GO), "8 saved, 0 to make");
    let more = SWEEP.replace("runs = 2", "runs = 3").replace("[4, 8]", "[4, 6, 8]");
    desk.write("sweep.toml", &more.replace("\"lce\"", "\"LCE+lru\", \"lcd\""));
    assert_says(&desk.succeed(GO), "27 runs: 8 saved, 19 to make");
    desk.write("sweep.toml", SWEEP);
    desk.succeed(GO);
    assert_eq!((desk.rows("out").len(), desk.records("out").len()), (8, 27));
}

#[test]
fn a_folder_of_an_earlier_version_resumes_unless_its_runs_would_differ() {
    let desk = Desk::new(&SWEEP.replace("[set]", "[set]\nradio.link = \"shorter\""));
    let command = "sweep sweep.toml --out out";
    desk.succeed(command);
    let manifest = desk.read("out/experiment.json");
    let backdate = |version| {
        let [now, then] =
            [env!("CARGO_PKG_VERSION"), version].map(|it| format!("\"roadcache\":\"{it}\""));
        assert_says(&manifest, &now);
        desk.write("out/experiment.json", &manifest.replace(&now, &then));
    };
    backdate("0.2.1");
    assert_says(&desk.fail(2, command), "its runs are by roadcache 0.2.1");
    backdate("0.3.0");
    assert_says(&desk.succeed(command), "8 saved, 0 to make");
}

#[test]
fn runs_of_another_setting_input_or_version_are_not_mixed_in() {
    let sweep = "scenario = 'trace'\nhost = 'native'\npolicies = ['lce']\n[set]\nmobility.file = 'moves.tcl'\nrsu.count = 1\n";
    let desk = Desk::new(sweep);
    let moves = fs::read_to_string(in_project("tests/fixtures/mobility/moves.tcl")).unwrap();
    desk.write("moves.tcl", &moves);
    desk.succeed(GO);
    let (rows, manifest) = (desk.read("out/runs.csv"), desk.read("out/experiment.json"));

    desk.write("sweep.toml", &format!("{sweep}demand.zipf = 1.1\n"));
    assert_says(&desk.fail(2, GO), "demand.zipf = 0.8, not 1.1");
    desk.write("sweep.toml", sweep);
    desk.write("moves.tcl", &format!("{moves}$node_(9) set X_ 1\n$node_(9) set Y_ 1\n"));
    assert_says(&desk.fail(2, GO), "mobility.file = a file with SHA-256");
    desk.write("moves.tcl", &moves);
    assert_says(&desk.fail(2, "run highway --cs-policy lce --out out"), "holds the results of");
    let version = format!("\"roadcache\":\"{}\"", env!("CARGO_PKG_VERSION"));
    desk.write("out/experiment.json", &manifest.replace(&version, "\"roadcache\":\"0.0.9\""));
    assert_says(&desk.fail(2, GO), "by roadcache 0.0.9");
    desk.write("out/experiment.json", &manifest.replace("\"},\"parts\"", "0\"},\"parts\""));
    assert_says(&desk.fail(2, GO), "moved differently");
    assert_eq!(desk.read("out/runs.csv"), rows);

    desk.write("out/experiment.json", &manifest.replace("\"builds\":[\"", "\"builds\":[\"0"));
    assert_says(&desk.succeed(GO), "warning: 2 builds");
    assert_says(&desk.read("out/index.html"), "2 different builds");
}

#[test]
fn a_folder_serves_one_command_at_a_time_and_is_never_someone_elses() {
    let desk = Desk::new(SWEEP);
    desk.succeed(GO);
    let lock = File::open(desk.path("out/.lock")).unwrap();
    lock.lock().unwrap();
    assert_says(&desk.fail(2, GO), "another roadcache command");
    assert_says(&desk.fail(2, "report out"), "another roadcache command");
    desk.write("index.html", "mine");
    assert_says(&desk.fail(2, "sweep sweep.toml --out ."), "`index.html` would be overwritten");
    assert_says(&desk.fail(2, "report absent"), "no result folder");
    assert!(desk.read("index.html") == "mine" && !desk.path("absent").exists());
}

#[test]
fn a_damaged_record_is_named_and_made_again() {
    let desk = Desk::new(SWEEP);
    desk.succeed(GO);
    let (rows, damaged) = (desk.rows("out"), desk.records("out").remove(0));
    fs::write(&damaged, "{\"policy\": \"lce\",\n\"se").unwrap();
    assert_says(&desk.succeed("report out"), damaged.file_name().unwrap().to_str().unwrap());
    assert_says(&desk.read("out/index.html"), "1 runs are missing");
    assert_says(&desk.succeed(GO), "7 saved, 1 to make");
    assert_eq!(desk.rows("out"), rows);
}

#[test]
fn a_run_that_crashes_is_reported_while_the_rest_go_on() {
    let desk =
        Desk::new(&SWEEP.replace("duration = 6", "duration = 200").replace("runs = 2", "runs = 1"));
    let child = desk.command(GO).args(["--jobs", "1"]).stderr(Stdio::piped()).spawn().unwrap();
    let worker = std::iter::repeat_with(|| {
        let tasks = fs::read_dir(format!("/proc/{}/task", child.id())).unwrap().flatten();
        let children =
            tasks.filter_map(|task| fs::read_to_string(task.path().join("children")).ok());
        children.collect::<String>()
    });
    let worker = worker.into_iter().find(|ids| !ids.is_empty()).unwrap();
    Command::new("sh").arg("-c").arg(format!("kill -KILL {worker}")).status().unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert_says(&text(&output.stderr), "1 of 4 runs failed");
    assert_says(&desk.read("out/index.html"), "SIGKILL");
    assert_eq!(desk.rows("out").len(), 3);
    assert_says(&desk.succeed(GO), "3 saved, 1 to make");
    assert!(!desk.read("out/index.html").contains("SIGKILL"));
}

#[test]
fn parameters_of_policies_and_tied_keys_can_be_varied() {
    let vary =
        "\"policy.length\" = [20, 35]\n\"mobility.vehicles, rsu.count\" = [[4, 1], [8.0, 2]]";
    let sweep =
        SWEEP.replace("rsu.count = 1\n", "").replace("\"mobility.vehicles\" = [4, 8]", vary);
    let desk = Desk::new(&sweep.replace("runs = 2", "runs = 1"));
    desk.succeed(GO);
    let shown = |row: &crate::Row| {
        ["policy", "policy.length", "mobility.vehicles", "rsu.count"]
            .map(|it| row[it].clone())
            .join(" ")
    };
    let expected =
        ["lce  4 1", "cscoc 20 4 1", "lce  8 2", "cscoc 20 8 2", "cscoc 35 4 1", "cscoc 35 8 2"];
    let tied = sweep.replace("\"policy.length\" = [20, 35]", "").replace("8.0", "4");
    desk.write("tied.toml", &tied);
    desk.succeed("sweep tied.toml --out tied");
    assert_says(&desk.read("tied/figures/sweep-1.csv"), "lce,\"4, 2\",");
    assert_eq!(desk.rows("out").iter().map(shown).collect::<Vec<_>>(), expected);
}

#[test]
fn a_faulty_sweep_file_is_refused_before_anything_is_written() {
    let thousand = format!("{:?}", Vec::from_iter(1..=1000));
    let huge =
        format!("{thousand}\n\"cache.vehicle\" = {thousand}\n\"demand.contents\" = {thousand}");
    for (from, to, words) in [
        ("policies", "polices", "did you mean `policies`?"),
        ("runs = 2", "runs = 0", "`runs` must be 1 or more"),
        ("runs = 2", "runs = -1", "line 4: `runs` must be"),
        ("duration = 6", "duraton = 6", "line 7: unknown key"),
        ("runs = 2", "runs = 4000000000", "over the limit of 200000"),
        ("runs = 2", "format = 2", "this release reads format 1"),
        ("\"lce\", \"cscoc\"", "", "no policy is given"),
        ("\"lce\"", "\"cscoc\"", "given twice"),
        ("native", "ns-3", "line 5: `host` must be"),
        ("runs = 2", "timeout = 5", "line 4: `timeout` goes with `script`"),
        ("runs = 2", "script = 'true'", "takes the place of `scenario`"),
        ("[4, 8]", "[4, 8]\n[headline]\nmobility.vehicles = 6", "line 13: [vary] does not give"),
        ("[4, 8]", "[4, 8]\n[headline]\nduration = 6", "and not in [vary]"),
        ("highway", "highwy", "did you mean `highway`?"),
        ("[4, 8]", "4", "must be a list"),
        ("[4, 8]", "[4, 4.0]", "mobility.vehicles=4 twice"),
        ("[4, 8]", "[4, -8]", "line 11: `mobility.vehicles` must be"),
        ("[4, 8]", "[4, 8", "line 1"),
        ("[4, 8]", &huge, "over the limit of 20000"),
        ("\"mobility.vehicles\"", "\"rsu.count\"", "in both [set] and [vary]"),
        ("\"mobility.vehicles\"", "\"policy.lenght\"", "did you mean `length`?"),
        ("\"mobility.vehicles\"", "\"mobility.max_speed\"", "at mobility.max_speed=4"),
    ] {
        let desk = Desk::new(&SWEEP.replace(from, to));
        let said = desk.fail(2, GO);
        assert_says(&said, words);
        assert_says(&said, "sweep.toml");
        assert!(!desk.path("out").exists());
    }
}

#[test]
fn run_prints_the_same_with_a_folder_as_without() {
    let desk = Desk::new("");
    let run = "run highway --cs-policy lce,cscoc --host native --seed 3 --runs 2 --set duration=4 --set mobility.vehicles=6";
    let table = support::succeeded(&desk.run(run));
    for _ in 0..2 {
        assert_eq!(support::succeeded(&desk.run(&format!("{run} --out out"))), table);
    }
    let records = support::parse(&desk.run(&format!("{run} --out out --json")));
    assert_eq!(Vec::from_iter(records.iter().map(|it| it["seed"].as_u64().unwrap())), [3, 4, 3, 4]);
    assert_says(&desk.read("out/index.html"), &format!("roadcache {run} --out out"));
}
