//! A window, an area and a sample of vehicles, and the scenarios that take them.

use std::collections::BTreeSet;

use crate::support::traces::*;
use crate::support::world::plan;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use roadcache::mobility::{Projection, Selection, Trace, read_selected};
use roadcache::model::{Role, Vec2};
use roadcache::scenario::Scenario;
use roadcache::simulation::Plan;

/// Vehicle n drives north from 41.15 for an hour from 23:30 +01, a hundredth of a degree in 100 s,
/// n thousandths of a degree east of -8.61. Those from 10 on report only once.
fn fleet() -> tempfile::NamedTempFile {
    let mut text = String::from("node,time,lat,lon\n");
    for (step, node) in (0..=180).flat_map(|step| (0..200).map(move |node| (step, node))) {
        let time_s = 23 * 3600 + 1800 + 20 * step;
        let clock = format!("{:02}:{:02}:{:02}", time_s / 3600 % 24, time_s / 60 % 60, time_s % 60);
        let (lat, lon) = (41.15 + 0.002 * f64::from(step), -8.61 + 0.001 * f64::from(node));
        if node < 10 || step == 0 {
            text +=
                &format!("{node},2014-02-0{} {clock}+01,{lat:.3},{lon:.3}\n", 3 + time_s / 86_400);
        }
    }
    file_of(text)
}

fn window(date: &str, start: &str, duration_s: Option<f64>) -> Selection {
    Selection {
        date: date.parse().ok(),
        start: start.parse().ok(),
        duration_s,
        ..Selection::default()
    }
}

fn area(text: &str) -> Selection {
    Selection { area: Some(text.parse().unwrap()), ..Selection::default() }
}

fn latitude(trace: &Trace, time_s: f64) -> f64 {
    trace.projection.unwrap().degrees(track(trace, "0").position(time_s)).y
}

#[test]
fn a_window_is_on_the_files_own_clock() {
    let file = fleet();
    for (selection, end_s, first_latitude) in [
        (window("2014-02-04", "00:10:10", Some(65.0)), 65.0, 41.391),
        (window("2014-02-04", "", None), 1800.0, 41.33),
        (window("", "23:50", None), 600.0, 41.27),
        (window("", "", Some(30.0)), 30.0, 41.15),
    ] {
        let trace = read_selected(file.path(), &selection).unwrap();
        assert_eq!((trace.nodes(), trace.start_s(), trace.end_s()), (10, 0.0, end_s));
        assert!((latitude(&trace, 0.0) - first_latitude).abs() < 1e-6, "{selection:?}");
    }
    let trace = read_selected(file.path(), &window("2014-02-04", "", None)).unwrap();
    assert_eq!(dropped(&trace, "outside the window"), 10 * 90 + 190);
    let empty = read_selected(file.path(), &window("2014-03-01", "", None));
    assert_refused(empty, None, "from 2014-02-03 23:30:00 +01:00 to 2014-02-04 00:30:00 +01:00");
}

#[test]
fn a_window_of_a_simulators_file_keeps_the_legs_that_cross_it() {
    let rows: String = (0..40).map(|n| format!("a,{0},{0},0\n", n * 17 % 40 * 2000)).collect();
    let table = file_of(format!("node,time,x,y\n{rows}"));
    let one = file_of("0 9 0 9 0 9\n0 a 0 0\n78000 a 78000 0\n");
    for file in [table, one] {
        let trace = read_selected(file.path(), &window("", "10:00:10", Some(50.0))).unwrap();
        assert_eq!(life(track(&trace, "a")), (0.0, 50.0));
        assert_near(track(&trace, "a").position(50.0), (36_060.0, 0.0), 1e-6);
    }
}

#[test]
fn a_vehicle_exists_while_it_is_in_the_area() {
    let file = fleet();
    let trace = read_selected(file.path(), &area("-8.61,41.201,-8.6075,41.305")).unwrap();
    assert_eq!(trace.nodes(), 3);
    let (from_s, to_s) = life(track(&trace, "0"));
    assert!((from_s - 510.0).abs() < 0.01 && (to_s - 1550.0).abs() < 0.01, "{from_s} {to_s}");
    assert_eq!(dropped(&trace, "outside the area"), 2000 - 3 * 52);
    assert_refused(read_selected(file.path(), &area("41,-9,42,-8")), None, "lie in -8.61,41.15,");

    let there_and_back =
        file_of("node,time,x,y\na,0,0,0\na,100,9000,0\na,200,0,0\nb,0,0,70\nb,9,9,70");
    let trace = read_selected(there_and_back.path(), &area("2250,-5,4500,5")).unwrap();
    let lives: Vec<_> = trace.vehicles.iter().map(|it| life(&it.track)).collect();
    assert_eq!((trace.nodes(), lives), (1, vec![(25.0, 50.0), (150.0, 175.0)]));
}

#[test]
fn a_larger_sample_holds_a_smaller_one_and_has_only_usable_vehicles() {
    let sample = |path: &std::path::Path, vehicles| {
        read_selected(path, &Selection { vehicles: Some(vehicles), ..Selection::default() })
    };
    let (file, mut before) = (fleet(), BTreeSet::new());
    for count in [1, 3, 10] {
        let trace = sample(file.path(), count).unwrap();
        assert!(trace.vehicles.iter().all(|it| life(&it.track) == (0.0, 3600.0)));
        assert_eq!(
            dropped(&trace, "not picked") + dropped(&trace, "lone"),
            2000 - 181 * count as u64
        );
        let ids: BTreeSet<_> = trace.vehicles.into_iter().map(|it| it.id).collect();
        assert!(ids.len() == count && ids.is_superset(&before));
        before = ids;
    }
    assert_refused(sample(file.path(), 11), None, "there are 10");
    let trace = sample(&fixture("moves.tcl"), 2).unwrap();
    assert_eq!((trace.nodes(), dropped(&trace, "not picked")), (2, 1));
}

fn rsus(plan: &Plan) -> Vec<Vec2> {
    let rsus = plan.stations.iter().filter(|it| it.profile.role == Role::Rsu);
    rsus.map(|it| it.trips[0].track.position(0.0)).collect()
}

#[test]
fn scenarios_take_the_selection_and_the_sites() {
    let (file, sites) = (fleet(), fixture("sites.csv"));
    let keys = format!(
        "mobility.file={} rsu.sites={} mobility.start=23:30:50 mobility.vehicles=4 duration=60 warmup=0",
        file.path().display(),
        sites.display()
    );
    for base in ["trace", "city"] {
        let plan = plan(base, &keys.split(' ').collect::<Vec<_>>(), 1);
        let (sites, places): (_, Vec<_>) =
            (rsus(&plan), plan.vehicle_positions(Default::default()).collect());
        assert_eq!((sites.len(), places.len()), (3, 4));
        assert_near(sites[1] - sites[0], (0.0, NORTH_M), 0.5);
        assert!(places.iter().all(|at| (at.y - sites[0].y - NORTH_M / 2.0).abs() < 0.5));
        assert!(plan.notes.iter().any(|note| note.starts_with("rows outside the window")));
    }
    let refusal = |base, key| {
        let mut scenario = Scenario::load(base).unwrap();
        scenario.assign(key).unwrap();
        scenario.plan(1).unwrap_err().to_string()
    };
    assert!(refusal("city", "mobility.vehicles=5").contains("need `mobility.file`"));
    assert!(refusal("trace", "mobility.area=1,2,3").contains("WEST,SOUTH"));
}

#[test]
fn more_rsus_at_random_keep_the_sites_of_fewer_and_favour_no_street() {
    let sites = |count: u32, seed| {
        let count = format!("rsu.count={count}");
        rsus(&plan("city", &["rsu.layout=random", &count, "duration=1", "warmup=0"], seed))
    };
    let (few, many) = (sites(10, 1), sites(200, 1));
    assert_eq!((&few[..], many.len()), (&many[..10], 200));
    assert_ne!(few, sites(10, 2));
    assert!(many.iter().all(|at| at.y % 250.0 == 0.0 && (0.0..=4000.0).contains(&at.x)));
    // Three of the twelve bands of 250 m lie along a main road: 50, with a deviation of 6.1.
    let on_main_roads = many.iter().filter(|at| at.y % 1000.0 == 500.0).count();
    assert!(on_main_roads.abs_diff(50) < 19, "{on_main_roads}");

    let mut scenario = Scenario::load("city").unwrap();
    assert!(scenario.is_implied("rsu.layout"));
    scenario.assign("rsu.layout=random").unwrap();
    scenario.assign(&format!("mobility.file={}", fixture("two.one").display())).unwrap();
    assert!(scenario.plan(1).unwrap_err().to_string().contains("give `rsu.sites`"));
}

#[test]
fn sites_away_from_all_vehicles_are_noted() {
    let sites = file_of("x,y\n10,10\n9000,0\n");
    let keys = [("mobility.file", &*fixture("two.one")), ("rsu.sites", sites.path())];
    let keys = keys.map(|(key, path)| format!("{key}={}", path.display()));
    let plan = plan("trace", &keys.each_ref().map(String::as_str), 1);
    assert_eq!(rsus(&plan), [Vec2::new(10.0, 10.0), Vec2::new(9000.0, 0.0)]);
    assert!(plan.notes.last().unwrap().ends_with("whole area: 1"), "{:?}", plan.notes);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 200, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn metres_lead_back_to_their_degrees(lon in -170.0..170.0, lat in -80.0..80.0, east in -3.0..3.0, north in -3.0..3.0) {
        let map = Projection { origin: Vec2::new(lon, lat) };
        let degrees = map.origin + Vec2::new(east, north);
        prop_assert!(map.degrees(map.metres(degrees).unwrap()).distance(degrees) < 1e-9);
    }
}
