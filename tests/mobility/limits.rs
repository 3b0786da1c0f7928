//! Absurd input is refused with the limit that it passes. `benches/readers.py` measures how fast.

use std::io::Read;

use crate::support::traces::*;
use roadcache::input::{self, InputError};
use roadcache::mobility::read;
use roadcache::scenario::{Scenario, ScenarioError};

#[test]
fn a_file_may_not_unpack_to_a_thousand_times_its_size() {
    let megabyte = vec![b'\n'; 1 << 20];
    let unpack = |bytes: &[u8]| {
        let mut text = input::open(file_of(bytes).path()).unwrap();
        text.read_to_end(&mut Vec::new()).map_err(|error| error.to_string())
    };
    assert_eq!(unpack(&gzip(&megabyte).repeat(7)), Ok(7 << 20));
    for bomb in [gzip(&megabyte).repeat(10_000), zip(&[("a", megabyte.repeat(12))], true)] {
        assert!(unpack(&bomb).unwrap_err().contains("250 times"));
    }
}

#[test]
fn a_file_of_far_too_many_lines_is_refused_from_its_start() {
    let file = file_of(format!("time,node,x,y\n{}", "0,a,10,10\n".repeat(500_000)));
    // The rest is a hole, which takes no disk and would be refused as binary if it were read.
    file.as_file().set_len(10_000_000_000).unwrap();
    assert_refused(read(file.path()), None, "about 1.0e9 lines");
}

#[test]
fn no_piece_of_a_file_is_held_past_its_limit() {
    let long = "1".repeat(1100 << 10);
    let open_quote = format!("0,\"a,0,0\n{}", "1,a,0,0\n".repeat(200_000));
    for (text, line, words) in [
        (format!("time,node,x,y\n0,a,0,0\n0,b,0,{long}\n"), 3, "1 MiB"),
        (format!("time,node,x,y\n{open_quote}"), 2, "quotation mark"),
        (format!("time,node,x,y\n0,{},0,0\n", &long[..257]), 2, "256 bytes"),
        (format!("<fcd-export>\n<!--{}", long.replace("11", "1\n")), 2, "1 MiB"),
        (format!("<fcd-export>\n{}", "<a>\n".repeat(40)), 33, "limit of 32"),
    ] {
        assert_refused(read_text(text), Some(line), words);
    }
}

#[test]
fn a_sumo_configuration_without_end_is_not_started() {
    let times = "<time><end value='12:00:00:00'/><step-length value='0.01'/></time>";
    assert_refused(
        read_text(format!("<configuration>{times}</configuration>")),
        None,
        "1.0e8 steps",
    );
}

#[test]
fn a_timetable_may_not_multiply_one_trip_without_end() {
    let feed = copy_of("gtfs");
    let with_periods = |rows: &str| {
        let text = format!("trip_id,start_time,end_time,headway_secs\n{rows}");
        std::fs::write(feed.path().join("frequencies.txt"), text).unwrap();
        read(feed.path())
    };
    let week = |trip| format!("{trip},0:00:00,168:00:00,1\n");
    assert_refused(with_periods(&week("out").repeat(17)), Some(18), "departures");
    assert_refused(with_periods(&(week("out") + &week("back"))), None, "1000000 trips");
}

fn scenario_file(text: &str) -> Result<Scenario, InputError> {
    let file = file_of(text);
    Scenario::load(file.path().to_str().unwrap()).map_err(|error| match error {
        ScenarioError::Input(error) => error,
        other => panic!("{other} names no file"),
    })
}

#[test]
fn a_fault_in_a_scenario_file_names_its_line() {
    let types: String = (0..1001).map(|n| format!("t{n} = {{weight=1, freshness=0}}\n")).collect();
    for (text, line, words) in [
        ("[cache]\nrsu = 1\nvehicel = 3".into(), 4, "`cache.vehicle`"),
        ("\ncache.vehicle = -3".into(), 3, "not -3"),
        ("[types]\na = { weight = 1, freshness = 'x' }".into(), 3, "types.a.freshness"),
        ("'cache.rsu' = 1\n[cache]\nrsu = 2".into(), 4, "twice"),
        ("format = 2".into(), 2, "format 2"),
        ("[demand]\nzipf = 0,8".into(), 3, "zipf = 0,8"),
        ("forwarding = “spray”".into(), 2, "plain ones"),
        (format!("\na = {}{}", "[".repeat(20), "]".repeat(20)), 3, "limit of 16"),
        (format!("\na = {}", "[".repeat(100_000)), 3, "limit of 16"),
        (format!("\n{}a = 1", "a.".repeat(100_000)), 3, "limit of 16"),
        (format!("[{}]", "a".repeat(201)), 2, "200 bytes"),
        (format!("[types]\n{types}"), 1003, "1000 [types]"),
    ] {
        assert_refused(scenario_file(&format!("base = 'highway'\n{text}")), Some(line), words);
    }
    assert_refused(scenario_file("\nbase = 'hiway'"), Some(2), "`highway`");
    assert_refused(scenario_file(&"# é\n".repeat(300_000)), None, "1 MiB");
    assert_eq!(scenario_file("format = '1'\nbase = 'Grid'").unwrap().base(), "grid");
}

fn plan(base: &str, keys: &str) -> Result<usize, String> {
    let mut scenario = Scenario::load(base).unwrap();
    keys.split(' ').for_each(|key| scenario.assign(key).unwrap());
    scenario.plan(1).map(|plan| plan.stations.len()).map_err(|error| error.to_string())
}

#[test]
fn keys_that_are_absurd_together_are_refused() {
    let many = "mobility.vehicles=20000";
    for (base, keys, words) in [
        ("highway", format!("{many} duration=1e5"), "4.0e9 Interests"),
        ("highway", format!("{many} duration=1e6 demand.rate=0"), "2.0e10 node-seconds"),
        ("highway", format!("{many} duration=5 demand.rate=1000"), "1.0e8 requests open"),
        ("highway", format!("{many} cache.vehicle=1e6 demand.contents=1e6"), "2.0e10 cached"),
        ("highway", "demand.contents=1e7 demand.segments=1000".into(), "1.0e10 different packets"),
        ("porto", "types.waste.freshness=0.001".into(), "3.0e10 publications"),
        ("city", "duration=1e7 radio.beacon_interval=0.01".into(), "3.0e11 node-seconds"),
        ("grid", format!("{many} duration=3000 mobility.side=20000"), "at most 5e7"),
        ("grid", "mobility.roads=50 mobility.max_speed=55 duration=1e5".into(), "2e7 blocks"),
    ] {
        let error = plan(base, &keys).unwrap_err();
        assert!(error.contains(words), "{keys}: {error}");
    }
    let large = "mobility.vehicles=1200 mobility.length=50000 duration=86400 cache.vehicle=1e7";
    assert!(plan("highway", large).unwrap() >= 1200);
}

#[test]
fn a_movement_file_is_held_to_the_same_limits() {
    let on = |rows: &str, keys| {
        let file = file_of(format!("time,node,x,y\n{rows}"));
        plan("trace", &format!("mobility.file={} {keys}", file.path().display())).unwrap_err()
    };
    assert!(on("0,a,0,0\n1e6,a,90,0", "demand.rate=2000").contains("2.0e9 Interests"));
    assert!(on("0,a,32500000,0\n9,a,32500090,0", "rsu.count=1").contains("shift"));
}
