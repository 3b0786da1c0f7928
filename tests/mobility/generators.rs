//! Tracks, and the generators of motion.

use std::collections::BTreeSet;

use crate::support::traces::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use roadcache::mobility::{City, Grid, Highway, Kind, Leg, Track, Waypoint};
use roadcache::model::Vec2;

const CITY: City = City {
    width_m: 4000.0,
    height_m: 3000.0,
    commuters: 30,
    buses: 12,
    taxis: 5,
    rsus: 30,
    min_speed_mps: 15.0,
    max_speed_mps: 20.0,
    earlier_days: 2,
    seed: 1,
    until_s: 43_200.0,
};

const GRID: Grid =
    Grid { side_m: 3000.0, roads: 4, speed_limit_mps: 13.9, vehicles: 60, seed: 1, until_s: 200.5 };

#[test]
fn a_leg_runs_to_the_next_later_waypoint() {
    let waypoint = |(time_s, x)| Waypoint { time_s, at: Vec2::new(x, 0.0) };
    let track =
        Track::new([(2.0, 0.0), (4.0, 10.0), (4.0, 50.0), (9.0, 45.0)].map(waypoint).into());
    for (time_s, x, speed, until_s) in [
        (0.0, 0.0, 0.0, 2.0),
        (2.0, 0.0, 5.0, 4.0),
        (3.0, 5.0, 5.0, 4.0),
        (4.0, 50.0, -1.0, 9.0),
        (9.0, 45.0, 0.0, f64::INFINITY),
    ] {
        let (at, velocity) = (Vec2::new(x, 0.0), Vec2::new(speed, 0.0));
        assert_eq!(track.leg(time_s), Leg { at, velocity, until_s });
    }
    assert_eq!(life(&Track::fixed(Vec2::default())), (0.0, f64::INFINITY));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 32, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_highway_keeps_its_number_and_its_past(seed: u64, vehicles in 1..60_u32, time_s in 0.0..900.0) {
        let road = Highway { length_m: 2000.0, lanes: 4, vehicles, min_speed_mps: 7.0, max_speed_mps: 10.0 };
        let (short, long) = (road.generate(seed, 300.0), road.generate(seed, 900.0));
        prop_assert_eq!(&short[..], &long[..short.len()]);
        let present = long.iter().filter(|v| (v.track.start_s()..v.track.end_s()).contains(&time_s));
        prop_assert_eq!(present.count(), vehicles as usize);
        for (index, vehicle) in long.iter().enumerate() {
            let Leg { at, velocity, .. } = vehicle.track.leg(vehicle.track.start_s());
            prop_assert!((7.0..=10.0).contains(&velocity.x) && velocity.y == 0.0);
            prop_assert!([0.0, 3.5, 7.0, 10.5].contains(&at.y));
            prop_assert!(index < vehicles as usize || at.x == 0.0);
        }
    }

    #[test]
    fn a_city_of_any_size_keeps_its_vehicles_inside(seed: u64, width_m in 500.0..6000.0, height_m in 500.0..6000.0, rsus in 0..60_u32) {
        let city = City { width_m, height_m, rsus, seed, earlier_days: 0, until_s: 3000.0, ..CITY };
        let motion = city.generate().unwrap();
        let sites: BTreeSet<_> = motion.rsus.iter().map(|site| site.cell(1.0)).collect();
        prop_assert_eq!(sites.len(), rsus as usize);
        for track in motion.vehicles.iter().map(|vehicle| &vehicle.today) {
            prop_assert!(top_speed_mps(track) < 20.001);
            for Waypoint { at, .. } in track.waypoints() {
                prop_assert!(at.x.min(at.y) > -1e-6 && at.x < width_m + 1e-6 && at.y < height_m + 1e-6);
            }
        }
    }
}

#[test]
fn the_highway_starts_evenly_filled() {
    let road = Highway {
        length_m: 5000.0,
        lanes: 4,
        vehicles: 4000,
        min_speed_mps: 7.0,
        max_speed_mps: 10.0,
    };
    let vehicles = road.generate(1, 0.0);
    for kilometre in 0..5 {
        let inside = vehicles.iter().filter(|v| v.track.position(0.0).cell(1000.0).0 == kilometre);
        // Four standard deviations of a binomial with n = 4000 and p = 0.2.
        assert!(inside.count().abs_diff(800) < 101);
    }
}

#[test]
fn city_traffic_keeps_to_the_streets_and_favours_main_roads() {
    let motion = CITY.generate().unwrap();
    let kinds = [Kind::Commuter, Kind::Bus, Kind::Taxi];
    assert_eq!(
        kinds.map(|kind| motion.vehicles.iter().filter(|v| v.kind == kind).count()),
        [30, 12, 5]
    );
    let (mut all_m, mut main_m) = (0.0, 0.0);
    for track in motion.vehicles.iter().flat_map(|v| v.earlier_days.iter().chain([&v.today])) {
        assert_eq!(life(track), (0.0, 43_200.0));
        assert!(speeds_mps(track).all(|speed| speed == 0.0 || (14.999..20.001).contains(&speed)));
        for (from, to) in track.waypoints().windows(2).map(|leg| (leg[0].at, leg[1].at)) {
            let street = if from.x == to.x && from.x % 250.0 == 0.0 { from.x } else { from.y };
            assert!((from.x == to.x || from.y == to.y) && street % 250.0 == 0.0, "{from:?} {to:?}");
            all_m += from.distance(to);
            main_m += if street % 1000.0 == 500.0 { from.distance(to) } else { 0.0 };
        }
    }
    // Main roads are 7 of the 30 streets.
    assert!(main_m / all_m > 0.5, "{}", main_m / all_m);
    assert!(motion.rsus.iter().all(|site| site.y % 250.0 == 0.0));
}

#[test]
fn commuters_and_buses_repeat_their_days_and_taxis_do_not() {
    for vehicle in CITY.generate().unwrap().vehicles {
        let (today, yesterday) = (&vehicle.today, &vehicle.earlier_days[1]);
        assert_ne!(today, yesterday);
        let places = |track: &Track| {
            let reached = track.waypoints().iter().filter(|w| w.time_s < track.end_s());
            reached.map(|w| w.at.cell(1.0)).collect::<BTreeSet<_>>()
        };
        let (morning_s, noon_s) = (0.0, 5.0 * 3600.0);
        match vehicle.kind {
            Kind::Commuter => {
                assert_eq!(today.position(morning_s), yesterday.position(morning_s));
                assert_eq!(today.position(noon_s), yesterday.position(noon_s));
                assert_ne!(today.position(morning_s), today.position(noon_s));
                assert!(today.waypoints().len() < 25 && vehicle.profile.home_district.is_some());
            }
            Kind::Bus => assert_eq!(places(today), places(yesterday)),
            Kind::Taxi => assert_ne!(today.position(noon_s), yesterday.position(noon_s)),
        }
    }
}

#[test]
fn a_longer_city_day_or_more_history_leaves_today_as_it_was() {
    let short = City { until_s: 9000.0, earlier_days: 0, ..CITY }.generate().unwrap();
    for (short, long) in short.vehicles.iter().zip(CITY.generate().unwrap().vehicles) {
        assert_eq!(short.today, long.today.during(0.0, 9000.0));
    }
    assert!(City { min_speed_mps: f64::NAN, ..CITY }.generate().is_err());
    assert!(City { taxis: u32::MAX, ..CITY }.generate().is_err());
}

#[test]
fn grid_traffic_is_steady_on_the_roads_and_kept_for_the_next_run() {
    let cache = tempfile::tempdir().unwrap();
    assert!(Grid { vehicles: 100_000, ..GRID }.generate(cache.path()).is_err());
    if !has_sumo() {
        return;
    }
    let generate = || GRID.generate(cache.path()).unwrap();
    let (vehicles, rival) = std::thread::scope(|scope| {
        let rival = scope.spawn(generate);
        (generate(), rival.join().unwrap())
    });
    assert!(vehicles.len() == 60 && vehicles == rival);
    for track in vehicles.iter().map(|vehicle| &vehicle.track) {
        assert_eq!(life(track), (0.0, 200.5));
        // A change of lane adds 3.2 m sideways to a second's drive.
        assert!((7.0..17.5).contains(&top_speed_mps(track)), "{}", top_speed_mps(track));
        let off_road_m = |n: f64| (n - (n / 1000.0).round() * 1000.0).abs();
        assert!(track.waypoints().iter().all(|w| off_road_m(w.at.x).min(off_road_m(w.at.y)) < 8.0));
    }

    let files = || cache.path().read_dir().unwrap().map(|entry| entry.unwrap().path());
    let [kept] = &files().collect::<Vec<_>>()[..] else { panic!("one file was due") };
    let written = kept.metadata().unwrap().modified().unwrap();
    assert!(generate() == vehicles);
    assert_eq!(kept.metadata().unwrap().modified().unwrap(), written);

    std::fs::write(kept, "time,node,x,y\n0,0,1,1\n").unwrap();
    assert!(generate() == vehicles);
    assert!(Grid { seed: 2, ..GRID }.generate(cache.path()).unwrap() != vehicles);
    assert_eq!(files().count(), 2);
}
