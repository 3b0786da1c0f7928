//! Logs of real vehicles: their shapes, their times, and their cleaning.

use crate::support::traces::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use roadcache::mobility::{Selection, Trace, read, read_selected};

fn with_columns(text: &str, columns: &str) -> Result<Trace, roadcache::input::InputError> {
    let selection = Selection { columns: Some(columns.into()), ..Selection::default() };
    read_selected(file_of(text).path(), &selection)
}

/// One vehicle that drives a hundredth of a degree north between two times.
fn drive(header: &str, from: &str, to: &str) -> String {
    format!("node;{header};lat;lon\na;{from};41.15;-8.61\na;{to};41.16;-8.61\n")
}

#[test]
fn each_known_shape_gives_the_motion_that_it_was_made_from() {
    // The second vehicle covers 0.003 degrees of longitude: 111412.84 cos f - 93.5 cos 3f each.
    for (name, format, ids, east_m, bad_fixes) in [
        ("rome.txt", "rome", ["11", "12"], 248.9, 0),
        ("t-drive", "t-drive", ["1", "2"], 256.6, 0),
        ("cabspotting", "cabspotting", ["cab1", "cab2"], 264.4, 0),
        ("iso-times.csv", "csv", ["car1", "car2"], 223.4, 0),
        ("epoch-milliseconds.csv", "csv", ["1", "2"], 223.4, 0),
        ("lost-fix.csv", "csv", ["1", "2"], 223.4, 1),
        ("far-fix.csv", "csv", ["1", "2"], 223.4, 1),
    ] {
        let trace = read(&fixture("logs").join(name)).unwrap();
        assert_eq!((trace.format, trace.nodes()), (format, 2), "{name}");
        let [north, east] = ids.map(|id| track(&trace, id));
        assert_eq!((life(north), life(east)), ((0.0, 30.0), (2.0, 32.0)), "{name}");
        assert_near(north.position(15.0) - north.position(0.0), (0.0, 150.0), 0.3);
        assert_near(east.position(32.0) - east.position(2.0), (east_m, 0.0), 0.1);
        assert_eq!(dropped(&trace, "lost") + dropped(&trace, "200 km/h"), bad_fixes, "{name}");
    }
}

#[test]
fn ngsim_is_in_feet_and_uses_its_ids_again() {
    let trace = read(&fixture("logs/ngsim.csv")).unwrap();
    assert_eq!((trace.format, trace.nodes(), trace.end_s()), ("ngsim", 2, 1.0));
    assert!(speeds_mps(track(&trace, "2")).all(|speed| (speed - 15.24).abs() < 1e-6));

    let row = |ms: u64, feet: u64| {
        let time = 1_113_433_200_000 + ms;
        format!("  7  1  2 {time}  6.0 50.0 6042812.0 {}.0{}\n", 2_133_150 + feet, "  0".repeat(10))
    };
    let text = [(0, 0), (100, 5), (60_000, 0), (60_100, 5)].map(|(ms, feet)| row(ms, feet));
    let trace = read_text(text.concat()).unwrap();
    assert_eq!((life(track(&trace, "7")), life(track(&trace, "7-2"))), ((0.0, 0.1), (60.0, 60.1)));

    let text = std::fs::read_to_string(fixture("logs/ngsim.csv")).unwrap();
    assert_refused(read_text(text.replacen("i-80", "us-101", 1)), Some(3), "`us-101`");
}

#[test]
fn every_way_to_write_a_time_gives_the_same_instant() {
    // By `date -u -d @1392399000`.
    let (utc, local) = ("2014-02-14 17:30:00 UTC", "2014-02-14 17:30:00");
    for (header, from, to, start) in [
        ("time", "2014-02-14T17:30:00Z", "2014-02-14T18:31:40+01:00", utc),
        (
            "Timestamp",
            "2014-02-14 12:00:00.000-0530",
            "2014-02-14 17:31:40 UTC",
            "2014-02-14 12:00:00 -05:30",
        ),
        ("time", "Fri, 14 Feb 2014 17:30:00 GMT", "20140214T173140Z", utc),
        ("epoch", "1392399000", "1392399100.0", utc),
        ("TS", "1392399000000", "1.3923991000E+12", utc),
        ("time", "1392399000000000", "1392399100000000000", utc),
        ("Date Time", "2014/02/14 17:30", "20140214173140", local),
        ("time", "2/14/14 5:30 PM", "2/14/2014 5:31:40 pm", local),
        ("time", "14/02/2014 17:30:00,0", "14.02.2014 17:31:40", local),
        ("time", "14-Feb-2014 17:30", "February 14, 2014 17:31:40", local),
        ("Date;Time", "2014-02-14;17:30", "20140214;173140", local),
        ("time_days", "41684,72916667", "41684,73032407", local),
        ("time", "17:30:00", "17:31:40", "17:30:00"),
        ("time", "12/31/2013 11:59:00 PM", "1/1/2014 12:00:40 AM", "2013-12-31 23:59:00"),
        ("time_dmy", "2/3/2014 8:00", "2/3/2014 8:01:40", "2014-03-02 08:00:00"),
        ("date_mdy;time", "2/3/2014;8:00", "2/3/2014;8:01:40", "2014-02-03 08:00:00"),
    ] {
        let mut text = drive(header, from, to);
        if header == "time_days" {
            text = text.replace('.', ",");
        }
        let trace = read_text(text).unwrap_or_else(|error| panic!("{from}: {error}"));
        assert_eq!((life(track(&trace, "a")), fact(&trace, "start")), ((0.0, 100.0), start.into()));
    }
    let metres = read_text("node,time,x,y\na,1392399000,0,0\na,1392399100,9,0").unwrap();
    assert_eq!(life(track(&metres, "a")), (1_392_399_000.0, 1_392_399_100.0));
    let trace = read_text(drive("Time (ms)", "5000", "105000")).unwrap();
    assert_eq!(life(track(&trace, "a")), (5.0, 105.0));
}

#[test]
fn a_later_row_may_tell_the_day_from_the_month() {
    let text = drive("time", "12/02/2014 23:59", "13/02/2014 00:01");
    assert_eq!(fact(&read_text(text).unwrap(), "start"), "2014-02-12 23:59:00");
    for (from, to, line, words) in [
        ("02/03/2014 08:00", "02/03/2014 08:02", 2, "`time_dmy` or `time_mdy`"),
        ("13/02/2014 08:00", "02/13/2014 08:02", 3, "with the day first"),
        ("2014-02-30 08:00", "", 2, "`2014-02-30 08:00`"),
        ("2014-02-03 08:00", "2014-02-03 08:61", 3, "`2014-02-03 08:61`"),
        ("2014-02-03 08:00 CET", "", 2, "`2014-02-03 08:00 CET`"),
        ("2014-02-03 08:00Z", "2014-02-03 08:02", 3, "an earlier row has a date with a zone"),
        ("1.39E+12", "", 2, "spreadsheet"),
    ] {
        assert_refused(read_text(drive("time", from, to)), Some(line), words);
    }
}

#[test]
fn a_point_is_read_only_if_its_order_is_known() {
    let table = |heading, from, to| format!("id;t;{heading}\na;0;{from}\na;100;{to}\n");
    for (heading, from, to, lon) in [
        ("WKT", "POINT(-8.61 41.15)", "POINT Z (-8.61 41.16 90.5)", -8.61),
        ("lat_lon", "(41.15, -8.61)", "41.16,-8.61", -8.61),
        ("position", "[41.15, 120.5]", "[41.16, 120.5]", 120.5),
    ] {
        let trace = read_text(table(heading, from, to)).unwrap();
        assert_near(trace.projection.unwrap().origin, (lon, 41.16), 0.0);
    }
    let unsaid = table("position", "POINT(41.15 -8.61)", "POINT(41.16 -8.61)");
    assert_refused(read_text(&unsaid), Some(2), "could be swapped");
    assert_eq!(
        with_columns(&unsaid, "node,time,latlon").unwrap().projection.unwrap().origin.x,
        -8.61
    );

    let rome = std::fs::read_to_string(fixture("logs/rome.txt")).unwrap();
    assert_eq!(read_text(rome.replace('\n', ";\n")).unwrap().format, "rome");
    let headed = read_text(format!("DriverID;Timestamp;Position\n{rome}")).unwrap();
    assert_eq!(headed.vehicles, read_text(rome).unwrap().vehicles);
    let swapped = "id,t,lat,lon\na,0,116.4,39.9\na,9,116.4,39.901\n";
    assert_refused(read_text(swapped), Some(2), "may be swapped");
}

#[test]
fn an_unknown_table_is_refused_with_the_columns_that_read_it() {
    let clean = read_text(drive("time", "0", "100")).unwrap();
    for (text, line, columns) in [
        (
            "a,2014-02-03 08:00:00,41.150,-8.610\na,2014-02-03 08:01:40,41.160,-8.610",
            1,
            "node,time,lat,lon",
        ),
        ("Wagen;Zeit;O;N;v\na;0;-8,610;41,150;7\na;100;-8,610;41,160;7", 2, "node,time,lon,lat,_"),
        (
            "2014-02-03 08:00:00 a 41.150 -8.610\n2014-02-03 08:01:40 a 41.160 -8.610",
            1,
            "date,time,node,lat,lon",
        ),
        ("a|1392399000|POINT(-8.61 41.15)\na|1392399100|POINT(-8.61 41.16)", 1, "node,time,lonlat"),
    ] {
        for words in [&format!("--columns {columns}"), "could be swapped", "`mobility.columns`"] {
            assert_refused(read_text(text), Some(line), words);
        }
        assert_eq!(with_columns(text, columns).unwrap().vehicles, clean.vehicles, "{text}");
    }
    let text = "a,0,41.15,-8.61\na,100,41.16,-8.61\n";
    assert_refused(with_columns(text, "node,tiem,lat,lon"), None, "`time`?");
    assert_refused(with_columns(text, "node,time,_,lon"), None, "must name");
    assert_refused(with_columns(text, "node,time,lat,lon,_"), Some(1), "4 fields");
    assert_refused(read_text(format!("Wagen,time,lat,lon\n{text}")), Some(1), "`node`");
    let feet = with_columns("a,0,0,0\na,10,0,1000\n", "node,time,x_ft,y_ft").unwrap();
    assert_near(track(&feet, "a").position(10.0), (0.0, 304.8), 1e-9);
}

#[test]
fn a_file_for_each_vehicle_reads_alike_in_a_folder_and_in_archives() {
    let clean = read(&fixture("logs/cabspotting")).unwrap();
    let file = |name: &str| std::fs::read(fixture("logs/cabspotting").join(name)).unwrap();
    let files = [
        ("cabs/README", b"Cabs of 2008, 536 in all".to_vec()),
        ("cabs/._new_cab1.txt", vec![0; 9]),
        ("cabs/_cabs.txt", file("_cabs.txt")),
        ("cabs/more/new_cab2.txt.gz", gzip(&file("new_cab2.txt"))),
        ("cabs/new_cab1.txt", file("new_cab1.txt")),
    ];
    let mut tar = tar::Builder::new(Vec::new());
    for (name, bytes) in &files {
        let mut header = tar::Header::new_gnu();
        header.set_size(bytes.len() as u64);
        tar.append_data(&mut header, name, bytes.as_slice()).unwrap();
    }
    let tar = tar.into_inner().unwrap();
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("parts")).unwrap();
    std::fs::write(folder.path().join("parts/1.zip"), zip(&files[..4], true)).unwrap();
    std::fs::write(folder.path().join("new_cab1.txt"), &files[4].1).unwrap();
    let packed = [zip(&files, true), gzip(&tar), tar.clone()].map(read_text);
    for trace in packed.into_iter().chain([read(folder.path())]).map(Result::unwrap) {
        assert_eq!((&trace.vehicles, dropped(&trace, "files")), (&clean.vehicles, 2));
    }
    assert_refused(read_text(&gzip(&tar)[..300]), None, "cut short");

    for (text, line, words) in [
        ("37.75 -122.4 0 1212000000\n37.75 x 0 1212000010\n", Some(2), "lon is `x`"),
        ("out of service\nsince May\n", None, "no table of fixes"),
    ] {
        std::fs::write(folder.path().join("new_cab3.txt"), text).unwrap();
        assert!(read(folder.path()).unwrap_err().path.ends_with("new_cab3.txt"));
        assert_refused(read(folder.path()), line, words);
    }
}

/// A fix each `step_s` of a vehicle that drives north at 11.1 m/s.
fn northwards(seconds: std::ops::Range<u32>, step_s: usize, lon: f64) -> String {
    let row = |time| format!("a,{time},{:.4},{lon}\n", 41.0 + f64::from(time) * 1e-4);
    seconds.step_by(step_s).map(row).collect()
}

fn lives(trace: &Trace) -> Vec<(f64, f64)> {
    trace.vehicles.iter().map(|vehicle| life(&vehicle.track)).collect()
}

#[test]
fn a_vehicle_is_absent_across_a_silence() {
    let rows = [0..101, 400..501, 810..911, 3000..3001].map(|it| northwards(it, 10, -8.61));
    let file = file_of(format!("node,time,lat,lon\n{}", rows.concat()));
    let trace = read(file.path()).unwrap();
    assert_eq!((trace.nodes(), lives(&trace)), (1, vec![(0.0, 500.0), (810.0, 910.0)]));
    assert_eq!((dropped(&trace, "absent"), dropped(&trace, "lone")), (1, 1));
    let patient = Selection { silence_s: Some(3000.0), ..Selection::default() };
    assert_eq!(lives(&read_selected(file.path(), &patient).unwrap()), [(0.0, 3000.0)]);

    let rare =
        |step_s| read_text(format!("node,time,lat,lon\n{}", northwards(0..4000, step_s, 9.0)));
    assert_eq!(lives(&rare(600).unwrap()), [(0.0, 3600.0)]);
    assert_refused(rare(901), None, "--silence");
    // A simulator's metres are neither cleaned nor cut.
    assert_eq!(
        lives(&read_text("node,time,x,y\na,0,0,0\na,1,9e4,0\na,9e4,0,0").unwrap()),
        [(0.0, 9e4)]
    );
}

#[test]
fn bad_fixes_are_dropped_and_counted_by_kind() {
    // A first fix that is off, and then 200 s that are 33 km off.
    let rows = [(0..1, -8.0), (1..300, -8.61), (300..500, -8.21), (500..900, -8.61)];
    let rows = rows.map(|(seconds, lon)| northwards(seconds, 1, lon)).concat();
    let bad =
        "a,5.5,0,0\na,6.5,,\na,7.5,NaN,NaN\na,8.5,255,255\na,9.5,41,116\na,10,41.0011,-8.61\n";
    let trace = read_text(format!("node,time,lat,lon\n{rows}{bad}a,20,41.002,-8.61\n")).unwrap();
    assert_eq!(lives(&trace), [(1.0, 899.0)]);
    let counts = ["lost", "500 km", "time of another", "200 km/h", "repeated"];
    assert_eq!(counts.map(|words| dropped(&trace, words)), [4, 1, 1, 201, 1]);

    let in_days: String = (0..9).map(|n| format!("a,41684.{n:04},41.1{n},-8.61\n")).collect();
    assert_refused(read_text(format!("node,time,lat,lon\n{in_days}")), None, "`time_days`");
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 200, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn strays_repeats_and_the_order_of_rows_leave_the_motion_as_it_was(
        strays in proptest::collection::btree_set(0..40_u32, 0..8),
        order in Just((0..60_usize).collect::<Vec<_>>()).prop_shuffle(),
    ) {
        let row = |n: u32| northwards(10 * n..10 * n + 1, 1, if strays.contains(&n) { -8.0 } else { -8.61 });
        let rows: String = order.iter().map(|index| row(*index as u32 % 40)).collect();
        let trace = read_text(format!("node,time,lat,lon\n{rows}")).unwrap();
        let times: Vec<_> = track(&trace, "a").waypoints().iter().map(|it| it.time_s as u32 / 10).collect();
        prop_assert_eq!(times, (0..40).filter(|n| !strays.contains(n)).collect::<Vec<_>>());
        prop_assert!(top_speed_mps(track(&trace, "a")) < 11.2);
        prop_assert_eq!(dropped(&trace, "repeated"), 20);
    }
}
