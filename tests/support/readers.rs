//! What must hold for any bytes given to a movement reader. The fuzzer and CI both run these.

#![allow(dead_code, reason = "each fuzz target uses one")]

use std::io::Write;

use roadcache::mobility::{self, Trace};

pub fn ns2(bytes: &[u8]) {
    check(&[b"$node_(0) set X_ 0\n$node_(0) set Y_ 0\n", bytes].concat());
}

pub fn one(bytes: &[u8]) {
    check(&[b"0 9 0 9 0 9 0 9\n", bytes].concat());
}

/// Each line is the polyline of a trip that starts a minute after the one before.
pub fn polyline(bytes: &[u8]) {
    let mut file = b"TAXI_ID,TIMESTAMP,POLYLINE\n".to_vec();
    for (minute, line) in bytes.split(|byte| *byte == b'\n').enumerate() {
        write!(file, "7,{},\"", 1_372_665_600 + 60 * minute).unwrap();
        file.extend([line, b"\"\n"].concat());
    }
    check_speeds(check(&file));
}

/// Each line is a row of `time;lat;lon`, and then also one of a table without a header.
pub fn fixes(bytes: &[u8]) {
    check_speeds(check(&[b"time;lat;lon\n", bytes].concat()));
    check(bytes);
}

fn check_speeds(trace: Option<Trace>) {
    for vehicle in trace.iter().flat_map(|trace| &trace.vehicles) {
        for leg in vehicle.track.waypoints().windows(2) {
            assert!(leg[0].speed_to(leg[1]) <= 200.001 / 3.6, "{leg:?}");
        }
    }
}

/// The file is refused with a cause, or gives finite motion whose export can be read.
fn check(bytes: &[u8]) -> Option<Trace> {
    let trace = read(bytes).inspect_err(|cause| assert!(!cause.is_empty())).ok()?;
    assert!(!trace.vehicles.is_empty() && trace.start_s() <= trace.end_s());
    for track in trace.vehicles.iter().map(|vehicle| &vehicle.track) {
        for waypoint in track.waypoints() {
            let leg = track.leg(waypoint.time_s);
            let numbers = [leg.at.x, leg.at.y, leg.velocity.x, leg.velocity.y];
            assert!(numbers.iter().all(|number| number.is_finite()), "{leg:?}");
        }
    }
    let mut export = Vec::new();
    mobility::write_ns2(&trace, &mut export).unwrap();
    let remaining = trace.vehicles.iter().filter(|vehicle| vehicle.track.end_s() >= 0.0).count();
    match read(&export) {
        Ok(copy) => assert_eq!(copy.vehicles.len(), remaining),
        Err(cause) => assert!(remaining == 0 || cause.contains("beyond the limit"), "{cause}"),
    }
    Some(trace)
}

fn read(bytes: &[u8]) -> Result<Trace, String> {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(bytes).unwrap();
    mobility::read(file.path()).map_err(|error| error.cause)
}
