//! Taxi trips, GTFS timetables, and the two together.

use std::path::Path;

use crate::support::traces::*;
use chrono::Datelike;
use roadcache::input::InputError;
use roadcache::mobility::{Porto, Selection, Trace, read, read_selected};

const LIMIT_MPS: f64 = 200.001 / 3.6;

fn window(path: &Path, date: &str, start: &str, duration_s: f64) -> Result<Trace, InputError> {
    let (date, start) = (Some(date.parse().unwrap()), Some(start.parse().unwrap()));
    read_selected(
        path,
        &Selection { date, start, duration_s: Some(duration_s), ..Selection::default() },
    )
}

fn porto() -> Porto {
    Porto {
        taxi_file: None,
        gtfs_file: None,
        generated: false,
        date: None,
        start: "09:00".parse().unwrap(),
        duration_s: 14_400.0,
        taxis: 40,
        buses: 40,
        rsus: 26,
        rsu_spacing_m: 800.0,
        sites_file: None,
        seed: 1,
    }
}

#[test]
fn taxi_trips_are_cleaned_and_counted() {
    // 1372665600 is 08:00 UTC, and Portugal's summer time is an hour ahead.
    let trace = window(&fixture("taxis.csv"), "2013-07-01", "09:00", 3600.0).unwrap();
    let (first, second) = (track(&trace, "11"), track(&trace, "12"));
    assert_eq!((trace.vehicles.len(), life(first), life(second)), (2, (0.0, 615.0), (75.0, 165.0)));
    assert_near(first.position(30.0), (0.0, 0.2 * NORTH_M), 0.02);
    assert_near(second.position(135.0), (0.0, 0.4 * NORTH_M), 0.02);
    // The next trip starts 999.5 m on, which takes 120 s at 30 km/h.
    assert_near(first.position(480.0), (0.0, 0.3 * NORTH_M), 0.02);
    assert_near(first.position(540.0), (0.0, 1.2 * NORTH_M - 500.0), 0.02);
    for (what, number) in [
        ("200 km/h", 2),
        ("overlapping", 1),
        ("empty", 1),
        ("one-point", 1),
        ("MISSING", 1),
        ("outside", 1),
    ] {
        assert_eq!(dropped(&trace, what), number, "{what}");
    }
}

#[test]
fn a_taxi_can_be_absent_between_trips() {
    let lives = |silence_s| {
        let (start, silence_s) = ("09:00".parse().ok(), Some(silence_s));
        let selection = Selection { start, silence_s, vehicles: Some(2), ..Selection::default() };
        let trace = read_selected(&fixture("taxis.csv"), &selection).unwrap();
        trace.vehicles.iter().map(|taxi| life(&taxi.track)).collect::<Vec<_>>()
    };
    assert_eq!(lives(300.0), [(0.0, 45.0), (600.0, 615.0), (75.0, 165.0)]);
    assert_eq!(lives(555.0), [(0.0, 615.0), (75.0, 165.0)]);
}

#[test]
fn the_taxi_day_is_one_that_the_file_covers() {
    let path = fixture("taxis.csv");
    assert_eq!(fact(&read(&path).unwrap(), "date"), "2013-07-01");
    assert_eq!(window(&path, "2013-07-02", "09:00", 60.0).unwrap().vehicles[0].id, "14");
    assert_refused(window(&path, "2014-01-01", "09:00", 60.0), None, "from 2013-07-01 09:00:00");
    let text = std::fs::read_to_string(path).unwrap();
    assert_refused(read_text(text.replace("1372666200", "1.37E+09")), Some(3), "spreadsheet");
    assert_refused(read_text(text.replace("41.163]]", "41.163]")), Some(3), "POLYLINE");
    assert_refused(read_text(text.replace("41.163", "NaN")), Some(3), "latitude");
}

#[test]
fn the_published_taxi_files_have_their_known_values_and_agree() {
    let mut common = Vec::new();
    for (name, trips, taxis) in
        [("1000-original", 1000, 309), ("1500-pandas", 1500, 352), ("2013-07-01-excel", 1999, 366)]
    {
        let Some(path) = published(&format!("porto/taxi-{name}.csv")) else { return };
        let trace = read(&path).unwrap();
        assert_eq!(fact(&trace, "trips_in_file"), trips);
        assert_eq!(fact(&trace, "taxis_in_file"), taxis);
        assert!(trace.vehicles.iter().all(|taxi| top_speed_mps(&taxi.track) <= LIMIT_MPS));
        if trips == 1999 {
            assert_eq!((dropped(&trace, "empty"), dropped(&trace, "one-point")), (6, 21));
            let morning = window(&path, "2013-07-01", "09:00", 14_400.0).unwrap();
            assert_eq!(fact(&morning, "trips_starting"), 1106);
            assert_eq!(fact(&morning, "taxis_starting"), 341);
        }
        let text = std::fs::read_to_string(path).unwrap();
        common.push(read_text(text.split_inclusive('\n').take(1001).collect::<String>()).unwrap());
    }
    assert!(common.iter().all(|trace| trace.vehicles == common[0].vehicles));
}

/// A bus's position at `time_s`, from where it was at its start.
fn driven(trace: &Trace, id: &str, time_s: f64) -> roadcache::model::Vec2 {
    track(trace, id).position(time_s) - track(trace, id).waypoints()[0].at
}

#[test]
fn a_bus_follows_its_shape_and_takes_the_trip_back() {
    let trace = window(&fixture("gtfs"), "2024-03-05", "09:00", 3600.0).unwrap();
    assert_eq!((trace.vehicles.len(), life(track(&trace, "day-1"))), (1, (0.0, 900.0)));
    let at_corner_s = 300.0 * NORTH_M / (NORTH_M + EAST_M);
    assert_near(driven(&trace, "day-1", at_corner_s), (0.0, NORTH_M), 0.5);
    assert_near(driven(&trace, "day-1", 500.0), (EAST_M, NORTH_M), 0.5);
    assert_near(driven(&trace, "day-1", 750.0), (EAST_M / 2.0, NORTH_M / 2.0), 0.5);
    assert_eq!(dropped(&trace, "driven straight"), 1);
}

#[test]
fn a_night_trip_runs_into_the_next_day_and_calls_on_the_right_pass() {
    let saturday = window(&fixture("gtfs"), "2024-03-09", "00:00", 3600.0).unwrap();
    assert_eq!(life(track(&saturday, "night-1")), (0.0, 1200.0));
    assert_near(driven(&saturday, "night-1", 330.0), (0.0, NORTH_M), 0.5);
    assert_near(driven(&saturday, "night-1", 480.0), (0.0, 0.0), 0.5);
    assert_near(driven(&saturday, "night-1", 1200.0), (0.0, -NORTH_M), 0.5);
    assert_refused(window(&fixture("gtfs"), "2024-03-10", "00:00", 3600.0), None, "2024-03-04 to");

    let usual = read(&fixture("gtfs")).unwrap();
    assert_eq!((fact(&usual, "date"), usual.end_s()), ("2024-03-05".into(), 87_600.0));
}

#[test]
fn a_holiday_runs_its_own_service_by_frequency() {
    // The clocks go forward in the night before 31 March.
    for date in ["2024-03-04", "2024-03-31"] {
        let trace = window(&fixture("gtfs"), date, "09:00", 7200.0).unwrap();
        let lives: Vec<_> = trace.vehicles.iter().map(|bus| life(&bus.track)).collect();
        assert_eq!(lives, [(3600.0, 3840.0), (4200.0, 4440.0), (4800.0, 5040.0)]);
        assert_near(driven(&trace, "shuttle-1", 3720.0), (0.0, NORTH_M), 0.5);
    }
}

fn edited_feed(file: &str, from: &str, to: &str) -> Result<Trace, InputError> {
    let feed = copy_of("gtfs");
    let text = std::fs::read_to_string(feed.path().join(file)).unwrap().replace(from, to);
    std::fs::write(feed.path().join(file), text.chars().map(|c| c as u8).collect::<Vec<_>>())
        .unwrap();
    read(feed.path())
}

#[test]
fn a_feed_that_went_through_a_spreadsheet_reads_alike() {
    let stops = std::fs::read_to_string(fixture("gtfs/stops.txt")).unwrap();
    let saved = stops.replace(',', ";").replace('.', ",").replace("stop_", "Stop_") + ";;;\n";
    let trace = edited_feed("stops.txt", &stops, &format!("Stops\n\n{saved}")).unwrap();
    assert_eq!(trace.vehicles, read(&fixture("gtfs")).unwrap().vehicles);
}

#[test]
fn a_feed_may_repeat_rows_and_spell_times_and_dates_as_a_spreadsheet_does() {
    let clean = read(&fixture("gtfs")).unwrap();
    for (file, from, to) in [
        ("stop_times.txt", "23:55:00", "11:55:00 PM"),
        ("stop_times.txt", "D,2", "D,2.0\nout,9:05:00,9:05:00,D,2"),
        ("calendar.txt", "20240329", "2024-03-29"),
        ("calendar.txt", "0,20240304", "0E+00,2.0240304E+07"),
        ("stops.txt", "Alto", "\"Alto\nNorte\""),
        ("stops.txt", "C,Alto", "#1,Entrance,,\nC,Alto"),
        ("trips.txt", "back,", "back,\nday,week,back,"),
    ] {
        assert_eq!(edited_feed(file, from, to).unwrap().vehicles, clean.vehicles, "{to}");
    }
}

#[test]
fn trips_on_demand_are_counted_and_left_out() {
    let calls = std::fs::read_to_string(fixture("gtfs/stop_times.txt")).unwrap();
    let flexible = "trip_id,arrival_time,stop_id,stop_sequence,start_pickup_drop_off_window\n\
                    out,9:00:00,A,1,\nout,9:05:00,D,2,\nback,,,1,8:00:00\nback,,,2,8:00:00\n";
    let trace = edited_feed("stop_times.txt", &calls, flexible).unwrap();
    assert_eq!((dropped(&trace, "on demand"), fact(&trace, "trips_driven")), (1, 1.into()));
}

#[test]
fn a_stop_time_that_no_bus_can_keep_is_counted() {
    let trace = edited_feed("stop_times.txt", "24:08:00,24:08:00", "24:06:00,24:06:00").unwrap();
    assert_eq!(dropped(&trace, "impossible speed"), 1);
    assert_near(driven(&trace, "night-1", 86_400.0 + 780.0), (0.0, NORTH_M), 0.5);
}

#[test]
fn a_broken_feed_is_refused_at_its_line() {
    for (file, from, to, line, words) in [
        ("stop_times.txt", "9:05:00,D", "9:05:00,Z", 3, "stop `Z`"),
        ("stop_times.txt", "9:05:00,9:05:00", "9:05:00,soon", 3, "soon"),
        ("stop_times.txt", "24:20:00", "00:20:00", 9, "backwards"),
        ("stops.txt", "41.17", "NaN", 4, "stop_lat is `NaN`"),
        ("stops.txt", "C,Alto,41.17", "\n\nC,Alto,0", 6, "500 km"),
        ("stop_times.txt", "D,2", "D,two", 3, "stop_sequence is `two`"),
        ("shapes.txt", "41.17", "NaN", 6, "NaN"),
        ("frequencies.txt", "600", "0", 2, "headway"),
        ("agency.txt", "Lisbon", "Porto", 2, "time zone"),
        ("agency.txt", "Lisbon", "Lisbon\nOther,,Europe/Madrid", 3, "one time zone"),
        ("stop_times.txt", "9:05:00,D", "9:65:00,D", 3, "9:65:00"),
        ("stop_times.txt", "24:20:00,A", "169:00:00,A", 9, "168:00:00"),
        ("stops.txt", "C,Alto", "B,Alto", 4, "line 3 puts stop `B` elsewhere"),
        ("shapes.txt", "-8.60,3", "-8.60,2", 4, "line 3 puts this point"),
        ("routes.txt", "night,2,3", "day,2,0", 3, "twice"),
        ("trips.txt", "week,back", "week,out", 3, "twice"),
        ("calendar.txt", "0329", "0329\nweek,0,0,0,0,0,1,1,20240304,20240329", 3, "twice"),
        ("calendar.txt", "20240304", "04/03/24", 2, "a date such as"),
        ("calendar_dates.txt", "holiday,20240304", "week,20240304", 3, "added and removed"),
        ("calendar_dates.txt", "0304,2", "0304,0", 2, "1 or 2"),
        ("frequencies.txt", "600", "600\nhop,10:20:00,11:00:00,300", 3, "overlaps"),
    ] {
        assert_refused(edited_feed(file, from, to), Some(line), words);
    }
    assert_refused(read(&fixture("sumo")), None, "stop_times.txt");
}

#[test]
fn porto_picks_the_taxi_that_drives_most_and_the_busiest_stops() {
    let (taxi_file, gtfs_file) = (Some(fixture("taxis.csv")), Some(fixture("gtfs")));
    let small = Porto { taxi_file, gtfs_file, taxis: 1, buses: 1, rsus: 2, ..porto() };
    let small = Porto { date: "2013-07-01".parse().ok(), ..small };
    let motion = small.generate().unwrap();
    assert_eq!(motion.taxis[0].id, "12");
    // The first Monday is a holiday.
    assert_eq!(motion.timetable_date, "2024-03-11".parse().ok());
    assert_near(motion.buses[0].track.position(0.0), (0.0, 0.0), 1e-6);
    assert_near(motion.rsus[0], (0.0, 0.0), 1e-6);
    assert_near(motion.rsus[1], (EAST_M, NORTH_M), 0.2);

    let own_sites = Porto { sites_file: Some(fixture("sites.csv")), ..small.clone() };
    assert_near(own_sites.generate().unwrap().rsus[1], (0.0, NORTH_M), 0.02);
    let error = Porto { taxis: 3, ..small }.generate().unwrap_err().to_string();
    assert!(error.contains("only 2 taxis"), "{error}");
}

fn assert_full_size(porto: &Porto) -> roadcache::mobility::PortoMotion {
    let motion = porto.generate().unwrap();
    assert_eq!((motion.taxis.len(), motion.buses.len(), motion.rsus.len()), (40, 40, 26));
    assert!(motion.buses.iter().all(|bus| life(&bus.track) == (0.0, 14_400.0)));
    for track in motion.taxis.iter().chain(&motion.buses).map(|vehicle| &vehicle.track) {
        assert!(track.start_s() >= 0.0 && track.end_s() <= 14_400.0);
        assert!((3.0..=LIMIT_MPS).contains(&top_speed_mps(track)));
    }
    for (index, site) in motion.rsus.iter().enumerate() {
        assert!(motion.rsus[..index].iter().all(|other| other.distance(*site) >= 800.0));
    }
    motion
}

#[test]
fn porto_runs_on_the_published_files() {
    let taxi_file = published("porto/taxi-2013-07-01-excel.csv");
    let gtfs_file = published("porto/stcp-gtfs-2024-03.zip");
    if taxi_file.is_some() && gtfs_file.is_some() {
        let motion = assert_full_size(&Porto { taxi_file, gtfs_file, ..porto() });
        assert_eq!(motion.taxi_date, "2013-07-01".parse().ok());
        assert_eq!(motion.timetable_date.unwrap().weekday(), chrono::Weekday::Mon);
    }
}

#[test]
fn stcps_timetable_has_its_known_values() {
    let Some(path) = published("porto/stcp-gtfs-2024-03.zip") else { return };
    let trace = read(&path).unwrap();
    assert_eq!(["routes", "stops", "trips"].map(|name| fact(&trace, name)), [73, 2504, 12_950]);
    // A weekday's 5,641 bus trips and 110 tram trips, of which the last ends at 25:38:00.
    assert_eq!((fact(&trace, "trips_driven"), trace.end_s()), (5751.into(), 92_280.0));
    assert_eq!(dropped(&trace, "driven straight"), 0);
}

#[test]
fn porto_without_files_says_what_it_needs_or_generates_motion() {
    let error = porto().generate().unwrap_err().to_string();
    for words in ["mobility.taxis", "UCI", "mobility.gtfs", "STCP", "mobility.generated=true"] {
        assert!(error.contains(words), "{error}");
    }
    let generated = Porto { generated: true, ..porto() };
    let motion = assert_full_size(&generated);
    assert_eq!(motion.taxi_date, None);
    assert!(motion == generated.generate().unwrap());
    assert!(motion != Porto { seed: 2, ..generated }.generate().unwrap());
}
