//! What each movement format means.

use crate::support::traces::*;
use roadcache::mobility::{Projection, read, read_sites};
use roadcache::model::Vec2;

const PLACED: &str = "$node_(0) set X_ 0\n$node_(0) set Y_ 0\n";

#[test]
fn published_files_have_their_known_nodes_and_times() {
    for (name, format, nodes, start_s, end_s) in [
        ("ns2/sumo-roundabouts.tcl", "ns2", 45, 0.0, 427.0),
        ("ns2/sumo-negative-coordinates.tcl", "ns2", 308, 1.0, 685.0),
        ("ns2/bonnmotion-negative-times.txt", "ns2", 3, -481.4, 3508.2),
        ("fcd/cartesian.xml", "fcd", 46, 0.0, 388.0),
        ("fcd/geographic.xml", "fcd", 27, 867.0, 9999.0),
        ("one/movements.one", "one", 17, 0.0, 3599.0),
    ] {
        let Some(path) = published(name) else { continue };
        let trace = read(&path).unwrap();
        assert_eq!((trace.format, trace.vehicles.len()), (format, nodes), "{name}");
        assert!((trace.start_s() - start_s).abs() + (trace.end_s() - end_s).abs() < 1e-6, "{name}");
        assert_eq!(trace.projection.is_some(), name.contains("geographic"), "{name}");
    }
}

#[test]
fn setdest_nodes_are_present_through_their_pauses() {
    let Some(path) = published("ns2/setdest-50-nodes.txt") else { return };
    let trace = read(&path).unwrap();
    assert_eq!(trace.vehicles.len(), 50);
    for vehicle in &trace.vehicles {
        assert_eq!(life(&vehicle.track), (0.0, trace.end_s()));
        assert_eq!(vehicle.track.position(0.0), vehicle.track.position(600.0));
    }
    assert_near(track(&trace, "1").position(621.0), (244.175324, 38.704321), 1e-5);
}

#[test]
fn an_ns2_command_ends_the_move_before_it() {
    let trace = read(&fixture("moves.tcl")).unwrap();
    for (id, time_s, at) in [
        ("0", 2.0, (0.0, 0.0)),
        ("0", 5.0, (30.0, 0.0)),
        ("0", 7.5, (30.0, 20.0)),
        ("0", 19.0, (30.0, 40.0)),
        ("1", 11.0, (-40.0, 10.5)),
        ("1", 16.0, (-40.0, 30.5)),
        ("2", 9.0, (7.0, 8.0)),
    ] {
        assert_near(track(&trace, id).position(time_s), at, 1e-9);
    }
    assert!(trace.vehicles.iter().all(|vehicle| life(&vehicle.track) == (0.0, 20.0)));

    let text = std::fs::read_to_string(fixture("moves.tcl")).unwrap();
    let reversed = text.lines().rev().collect::<Vec<_>>().join("\n");
    assert_eq!(read_text(reversed).unwrap().vehicles, trace.vehicles);
}

#[test]
fn a_sumo_vehicle_exists_only_during_its_trip() {
    let trip = "$ns_ at 6 \"$node_(0) setdest 0 0 13\"\n$ns_ at 7 \"$node_(0) setdest 9 0 9\"\n\
                $ns_ at 8 \"$node_(0) setdest 18 0 9\"";
    let trace = read_text(format!("{PLACED}{trip}")).unwrap();
    assert_eq!(life(track(&trace, "0")), (6.0, 8.0));
    assert_near(track(&trace, "0").position(7.5), (4.5, 0.0), 1e-9);
}

#[test]
fn a_timed_position_is_a_jump_that_stops_the_node() {
    let moves = "$ns_ at 0 \"$node_(0) setdest 100 0 1\"\n$ns_ at 5 \"$node_(0) set Y_ 70\"\n\
                 $ns_ at 9 \"$node_(0) setdest 5 80 10\"";
    let trace = read_text(format!("{PLACED}{moves}")).unwrap();
    assert_near(track(&trace, "0").position(4.0), (4.0, 0.0), 1e-9);
    assert_near(track(&trace, "0").position(8.0), (5.0, 70.0), 1e-9);
}

#[test]
fn an_ns2_node_with_no_start_begins_at_zero_with_a_warning() {
    let trace = read(&fixture("unplaced.tcl")).unwrap();
    assert_near(track(&trace, "0").position(6.0), (15.0, 20.0), 1e-9);
    assert_near(track(&trace, "1").position(0.0), (0.0, 70.0), 0.0);
    assert!(trace.warnings[0].ends_with("ns-3: 2, first node 0 on line 1"), "{:?}", trace.warnings);
}

#[test]
fn a_broken_ns2_line_is_refused() {
    for (text, words) in [
        ("$ns_ at nan \"$node_(0) setdest 1 1 1\"", "not a finite number"),
        ("$ns_ at 1 \"$node_(0) setdest 1 1 -1\"", "below zero"),
        ("$ns_ at 1 \"$node_(0) setdest 1 1", "not an ns-2 movement command"),
        ("$node_(00) set X_ 5", "already starts"),
        ("$ns_ at 1 \"$node_(0) setdest 1 1 1", "not closed"),
        ("$ns_ at 1 \"$node_(0) setdest 1 1 1 2.0\"", "ns-3 ignores such a line"),
        ("$ns_ at 0.0 \"$g(0) start\"; # SUMO-ID: car", "activity file"),
        ("$node_($i) set X_ 5", "Tcl"),
    ] {
        assert_refused(read_text(format!("{PLACED}{text}")), Some(3), words);
    }
}

#[test]
fn ns2_reads_sumos_own_ids_and_the_ones_decimal_commas() {
    let text = "$node_(in#1.0) set X_ 1,50000 # start\n$node_(in#1.0) set Y_ 2,00000\n\
                $ns_ at 0.125 \"\\$node_(in#1.0) setdest 11,50000 2,00000 2.5\"";
    assert_near(track(&read_text(text).unwrap(), "in#1.0").position(2.125), (6.5, 2.0), 1e-9);
}

#[test]
fn floating_car_data_as_a_table_is_the_same_motion() {
    let xml = read(&fixture("teleport.xml")).unwrap();
    let mut rows = [
        "0.00;;;;;",
        "1.00;car;10.00;5.00;10.00;",
        "2.00;car;20.00;5.00;10.00;",
        "2.00;bus;0.00;-3.00;0.00;",
        "2.00;;;;;walker",
        "00:00:03;bus;0.00;1.00;4.00;",
        "4.00;car;9000.00;5.00;10.00;",
        "5.00;car;9010.00;5.00;10.00;",
    ];
    let header = "timestep_time;vehicle_id;vehicle_x;vehicle_y;vehicle_speed;person_id";
    for _ in 0..2 {
        let table = read_text(format!("{header}\n{}", rows.join("\n"))).unwrap();
        assert_eq!((&table.vehicles, &table.dropped), (&xml.vehicles, &xml.dropped));
        rows.reverse();
    }
    let degrees = read_text(format!("{header}\n0;a;-8.61;41.15;11;\n100;a;-8.61;41.16;11;"));
    let (min, max) = degrees.unwrap().bounds();
    assert_near(max - min, (0.0, NORTH_M), 0.02);
}

#[test]
fn a_teleported_vehicle_waits_and_jumps() {
    let trace = read(&fixture("teleport.xml")).unwrap();
    let car = track(&trace, "car");
    assert_eq!((life(car), life(track(&trace, "bus"))), ((1.0, 5.0), (2.0, 3.0)));
    for (time_s, x) in [(1.5, 15.0), (3.9, 20.0), (4.0, 9000.0)] {
        assert_near(car.position(time_s), (x, 5.0), 1e-9);
    }
    assert_eq!((dropped(&trace, "absences"), dropped(&trace, "persons")), (1, 1));
}

#[test]
fn speeds_tell_degrees_from_metres() {
    let driven_m = |speed: &str| {
        let step = |time, y| {
            format!(
                "<timestep time='{time}'><vehicle id='a' x='-8.61' y='{y}' speed='{speed}'/></timestep>"
            )
        };
        let steps = step("00:01:00", 41.15) + &step("00:02:40", 41.16);
        let trace = read_text(format!("<fcd-export>{steps}</fcd-export>")).unwrap();
        assert_eq!(life(track(&trace, "a")), (60.0, 160.0));
        trace.bounds().0.distance(trace.bounds().1)
    };
    assert!((driven_m("11.1") - NORTH_M).abs() < 0.02);
    assert!((driven_m("0.0001") - 0.01).abs() < 1e-9);
}

#[test]
fn broken_floating_car_data_is_refused() {
    let text = std::fs::read_to_string(fixture("teleport.xml")).unwrap();
    assert_refused(read_text(text.replace("20.00", "NaN")), Some(8), "x is `NaN`");
    assert_refused(read_text(text.replace("time=\"3.00", "time=\"1.50")), Some(12), "not after");
    assert_refused(read_text(text.replace("\"3.00\"", "\"0:-1:63\"")), Some(12), "no clock");
    assert_eq!(dropped(&read_text(text.replace("y=", "z='2' y=")).unwrap(), "heights"), 6);
    assert_refused(read_text(text.replace("</fcd-export>\n", "")), Some(20), "ends before");
}

#[test]
fn a_sumo_configuration_runs_and_its_folder_stays_as_it_was() {
    if !has_sumo() {
        return;
    }
    let folder = copy_of("sumo");
    let trace = read(&folder.path().join("road.sumocfg")).unwrap();
    assert_eq!(track(&trace, "car").start_s(), 3.0);
    assert_near(track(&trace, "car").position(13.0), (120.0, 0.0), 0.01);
    assert_eq!(folder.path().read_dir().unwrap().count(), 4);

    std::fs::remove_file(folder.path().join("car.rou.xml")).unwrap();
    assert_refused(read(&folder.path().join("road.sumocfg")), None, "car.rou.xml");
}

#[test]
fn the_ones_nodes_move_evenly_between_samples() {
    let trace = read(&fixture("two.one")).unwrap();
    assert_near(track(&trace, "p1").position(15.0), (20.0, 20.0), 1e-9);
    assert_eq!(life(track(&trace, "p2")), (0.0, 10.0));
    assert_refused(read_text("0 9 0 9 0 9\n0 a 1 1\n1 a 1\n"), Some(3), "time id x y");
    assert_refused(read_text("0 9 0 9 0 9\n0 a 1,234 1\n"), Some(2), "thousands");
    let raised = read_text("Run 3\n0,0 9,0 0,0 9,0 0,0 9,0 0,0 9,0\n1,000 a 1,250 2 3\n").unwrap();
    assert_near(track(&raised, "a").position(1.0), (1.25, 2.0), 0.0);
    assert_eq!(dropped(&raised, "heights"), 1);
}

#[test]
fn sites_in_degrees_land_on_the_vehicles_map() {
    let map = Some(Projection { origin: Vec2::new(-8.61, 41.15) });
    let sites = read_sites(&fixture("sites.csv"), map).unwrap();
    assert_near(sites[0], (0.0, 0.0), 1e-6);
    assert_near(sites[1], (0.0, NORTH_M), 0.02);
    assert_near(sites[2], (EAST_M, 0.0), 0.15);
    assert_eq!(read_sites(file_of("y,x\n5,-70\n").path(), map).unwrap(), [Vec2::new(-70.0, 5.0)]);
    assert_refused(read_sites(&fixture("sites.csv"), None), None, "in degrees");
    assert_refused(read_sites(file_of("lon,lat\n41.15,-8.61\n").path(), map), Some(2), "500 km");
}

#[test]
fn the_taxi_stands_broken_row_is_named() {
    let Some(path) = published("porto/taxi-stands.csv") else { return };
    assert_refused(read(&path), Some(42), "41,Nevogilde");
    let mended = std::fs::read_to_string(path).unwrap().replace("654-8.", "654,-8.");
    assert_eq!(read_text(mended).unwrap().vehicles.len(), 63);
}
