//! `roadcache trace`, and its exports played by ns-3.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;

use crate::support::traces::*;
use roadcache::mobility::{Trace, read};
use serde_json::json;

fn trace_command(action: &str, file: &Path, options: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_roadcache"));
    command.args(["trace", action]).arg(file).args(options);
    command
}

fn printed(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn converted(file: &Path, options: &[&str]) -> String {
    printed(&mut trace_command("convert", file, options))
}

#[test]
fn info_gives_the_fixed_fields() {
    let text = printed(&mut trace_command("info", &fixture("two.one"), &["--json"]));
    let expected = json!({
        "format": "one", "nodes": 2, "start_s": 0.0, "end_s": 20.0, "dropped": {},
        "bounds": { "min_x": 0.0, "min_y": 0.0, "max_x": 50.5, "max_y": 50.0 },
    });
    assert_eq!(serde_json::from_str::<serde_json::Value>(&text).unwrap(), expected);
    let window = ["--date", "2013-07-01", "--start", "09:05", "--duration", "600"];
    let text = printed(&mut trace_command("info", &fixture("taxis.csv"), &window));
    assert!(text.contains("0.0 to 315.0 s") && text.contains("1 one-point trips"), "{text}");
}

#[test]
fn a_plot_has_each_track_and_site_and_keeps_a_name_as_text() {
    let folder = tempfile::tempdir().unwrap();
    let (log, plot) = (folder.path().join("<b>&.csv"), folder.path().join("map.svg"));
    std::fs::copy(fixture("logs/far-fix.csv"), &log).unwrap();
    let sites = file_of("lat,lon\n48.101,11.6\n48.1,11.602\n48.102,11.603\n");
    let mut command = trace_command("info", &log, &["--plot"]);
    printed(command.arg(&plot).arg("--sites").arg(sites.path()));
    let svg = std::fs::read_to_string(plot).unwrap();
    assert_eq!(
        ["<circle", "<polygon", "&lt;b&gt;&amp;.csv"].map(|it| svg.matches(it).count()),
        [2, 3, 1]
    );
    assert!(svg.contains("metres north of latitude 48.1000"));
}

#[test]
fn an_absent_vehicle_has_no_rows_and_is_a_new_node_in_ns2() {
    let log = file_of("node,time,x,y\n7,0,0,0\n7,10,10,0\n7,50,90,0\n7,60,80,0\n");
    let rows = converted(log.path(), &["--to", "csv", "--step", "10", "--silence", "20"]);
    assert_eq!(rows, "time,node,x,y\n0,7,0,0\n10,7,10,0\n50,7,90,0\n60,7,80,0\n");
    let copy = read_text(converted(log.path(), &["--to", "ns2", "--silence", "20"])).unwrap();
    assert_eq!((life(track(&copy, "0")), life(track(&copy, "1"))), ((0.0, 10.0), (50.0, 60.0)));
}

#[test]
fn an_id_stays_text_in_csv() {
    let log = file_of("time,node,x,y\n0,\"=SUM(1,2)\",0,0\n0,-7,9,9\n0,\"two\nlines\",0,0\n");
    let rows = "time,node,x,y\n0,-7,9,9\n0,\"'=SUM(1,2)\",0,0\n0,\"two\nlines\",0,0\n";
    assert_eq!(converted(log.path(), &["--to", "csv"]), rows);
}

#[test]
fn csv_has_each_step_and_each_last_instant() {
    let rows = "time,node,x,y\n0,p1,0,0\n0,p2,50.5,50\n8,p1,8,16\n8,p2,50.5,50\n10,p2,50.5,50\n\
                16,p1,22,20\n20,p1,30,20\n";
    assert_eq!(converted(&fixture("two.one"), &["--to", "csv", "--step", "8"]), rows);
}

#[test]
fn exports_read_back_as_the_same_motion() {
    for name in ["moves.tcl", "two.one", "positions.csv", "taxis.csv", "gtfs"] {
        let original = read(&fixture(name)).unwrap();
        for format in ["csv", "ns2"] {
            let copy = read_text(converted(&fixture(name), &["--to", format])).unwrap();
            assert_eq!(copy.vehicles.len(), original.vehicles.len());
            for (copy, original) in copy.vehicles.iter().zip(&original.vehicles) {
                assert_eq!(life(&copy.track), life(&original.track), "{name} as {format}");
                for time_s in original.track.waypoints().iter().map(|w| w.time_s.round()) {
                    let at = original.track.position(time_s);
                    assert_near(copy.track.position(time_s), (at.x, at.y), 1e-5);
                }
            }
        }
    }
}

#[test]
fn bad_input_exits_with_2_and_names_the_cause() {
    let mut without_sumo = trace_command("info", &fixture("sumo/road.sumocfg"), &[]);
    without_sumo.env("PATH", fixture("sumo")).env_remove("SUMO_HOME");
    for (mut command, words) in [
        (trace_command("info", &fixture("absent.tcl"), &[]), "absent.tcl"),
        (trace_command("info", &fixture("two.one"), &["--date", "2020-01-01"]), "has dates"),
        (trace_command("info", &fixture("gtfs"), &["--duration", "1e8"]), "at most"),
        (trace_command("convert", &fixture("two.one"), &["--to", "csv", "--step", "0"]), "--step"),
        (
            trace_command("convert", &fixture("two.one"), &["--to", "csv", "--step", "NaN"]),
            "--step",
        ),
        (trace_command("info", &fixture("two.one"), &["--plot", "two.csv"]), ".svg"),
        (trace_command("info", &fixture("two.one"), &["--area", "-1,-1,-2,0"]), "west below east"),
        (trace_command("info", &fixture("two.one"), &["--silence", "5"]), "table of fixes"),
        (without_sumo, "apt install sumo"),
    ] {
        let output = command.output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && message.contains(words), "{message}");
        assert!(output.stdout.is_empty());
    }
}

#[test]
fn sumo_is_stopped_when_its_output_passes_the_limit() {
    use std::os::unix::fs::PermissionsExt;
    let home = tempfile::tempdir().unwrap();
    let sumo = home.path().join("bin/sumo");
    std::fs::create_dir(home.path().join("bin")).unwrap();
    std::fs::write(&sumo, "#!/bin/sh\ntruncate -s 9G roadcache-fcd.xml\nexec sleep 60\n").unwrap();
    std::fs::set_permissions(&sumo, PermissionsExt::from_mode(0o755)).unwrap();
    let mut command = trace_command("info", &fixture("sumo/road.sumocfg"), &[]);
    let message = command.env("SUMO_HOME", home.path()).output().unwrap().stderr;
    assert!(String::from_utf8_lossy(&message).contains("limit of 8 GiB"));
}

#[test]
#[cfg(feature = "ns3")]
fn a_simulation_runs_on_floating_car_data() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_roadcache"));
    command.args(["run", "trace", "--cs-policy", "none", "--json", "--set"]);
    command.arg(format!("mobility.file={}", fixture("teleport.xml").display()));
    for key in ["rsu.count=2", "demand.rate=10", "demand.arrivals=regular"] {
        command.args(["--set", key]);
    }
    let record: serde_json::Value = serde_json::from_str(&printed(&mut command)).unwrap();
    let count = |field: &str| record[field].as_u64().unwrap();
    // The car is there for 4 s and the bus for 1 s. Each end of the teleport gets an RSU.
    assert!((47..=53).contains(&count("requests")) && count("satisfied") >= 38, "{record}");
    assert_eq!(record["hops_mean"], 3.0);
}

/// Has ns-3 play `movements`, and returns how far from its place in `trace` it ever puts a node.
fn ns3_deviation_m(player: &Path, movements: &Path, trace: &Trace) -> f64 {
    let own_numbers = trace.vehicles.iter().map(|v| v.id.parse().ok().filter(|id| *id < 100_000));
    let numbers: Option<Vec<usize>> = own_numbers.collect();
    let numbers = numbers.unwrap_or_else(|| (0..trace.vehicles.len()).collect());
    let nodes: BTreeMap<_, _> = numbers.iter().copied().zip(&trace.vehicles).collect();
    let mut queries = String::new();
    for (node, vehicle) in &nodes {
        let (from_s, to_s) = (vehicle.track.start_s().max(0.0), vehicle.track.end_s());
        for step in 0..=40 {
            queries += &format!("{node} {}\n", from_s + (to_s - from_s) * f64::from(step) / 40.0);
        }
    }
    let queries = file_of(queries);
    let mut command = Command::new(player);
    command
        .arg(movements)
        .arg((numbers[numbers.len() - 1] + 1).to_string())
        .stdin(queries.reopen().unwrap());
    let answers = printed(&mut command);
    assert_eq!(answers.lines().count(), 41 * trace.vehicles.len());
    let deviation_m = |answer: &str| {
        let numbers: Vec<f64> = answer.split(' ').map(|word| word.parse().unwrap()).collect();
        let ours = nodes[&(numbers[0] as usize)].track.position(numbers[1]);
        (ours.x - numbers[2]).hypot(ours.y - numbers[3])
    };
    answers.lines().map(deviation_m).max_by(f64::total_cmp).unwrap()
}

#[test]
fn ns3_plays_ns2_files_within_a_centimetre_of_us() {
    if !Path::new("/usr/include/ns3/ns2-mobility-helper.h").exists() {
        return skip("libns3-dev is not installed");
    }
    let folder = tempfile::tempdir().unwrap();
    let player = folder.path().join("play-ns2");
    let mut compile = Command::new("g++");
    compile.arg("-std=c++20").arg(fixture("play-ns2.cpp")).arg("-o").arg(&player);
    printed(compile.args(["-lns3-core", "-lns3-network", "-lns3-mobility"]));

    let originals = ["ns2/sumo-roundabouts.tcl", "ns2/setdest-50-nodes.txt"].map(published);
    for path in originals.into_iter().flatten().chain(["moves.tcl", "unplaced.tcl"].map(fixture)) {
        let deviation_m = ns3_deviation_m(&player, &path, &read(&path).unwrap());
        assert!(deviation_m < 0.01, "{deviation_m} m on {} itself", path.display());
    }
    let own = ["moves.tcl", "teleport.xml", "two.one", "gtfs"].map(fixture);
    let others =
        ["ns2/bonnmotion-negative-times.txt", "fcd/geographic.xml", "porto/taxi-1000-original.csv"];
    for path in own.into_iter().chain(others.into_iter().filter_map(published)) {
        let export = file_of(converted(&path, &["--to", "ns2"]));
        let deviation_m = ns3_deviation_m(&player, export.path(), &read(&path).unwrap());
        assert!(deviation_m < 0.01, "{deviation_m} m on the export of {}", path.display());
    }
}
