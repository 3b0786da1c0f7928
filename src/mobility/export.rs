//! Writes a trace as CSV or as an ns-2 movement file.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::io::{self, Write};

use super::{Trace, Track, Waypoint};

/// How long a jump takes in an ns-2 file. ns-3 applies a timed `set X_` to the starting position
/// too, so a jump has to be a fast drive. A faster one would magnify the rounding of ns-3's clock.
const JUMP_S: f64 = 0.01;

/// ns-3 takes a node's number as an index into its nodes, so larger ids are of no use there.
const MAX_NS2_ID: u32 = 99_999;

/// Writes `time,node,x,y` in order of time: each vehicle's first and last instant, and every
/// multiple of `step_s` in between. Times are rounded to the microsecond.
pub fn write_csv(trace: &Trace, step_s: f64, mut out: impl Write) -> io::Result<()> {
    let micro = |value: f64| (value * 1e6).round() as i64;
    let rounded = |value: f64| micro(value) as f64 / 1e6;
    let starts = trace.vehicles.iter().map(|vehicle| micro(vehicle.track.start_s()));
    let mut due: BinaryHeap<_> = starts.zip(0_usize..).map(Reverse).collect();
    let step_us = micro(step_s).max(1);
    let cells: Vec<String> = trace.vehicles.iter().map(|vehicle| cell(&vehicle.id)).collect();
    writeln!(out, "time,node,x,y")?;
    while let Some(Reverse((time_us, index))) = due.pop() {
        let track = &trace.vehicles[index].track;
        let time_s = time_us as f64 / 1e6;
        let at = track.position(time_s);
        let (x, y) = (rounded(at.x), rounded(at.y));
        writeln!(out, "{time_s},{},{x},{y}", cells[index])?;
        let end_us = track.waypoints().last().map_or(time_us, |last| micro(last.time_s));
        if time_us < end_us {
            let next_us = (time_us.div_euclid(step_us) + 1).saturating_mul(step_us);
            due.push(Reverse((next_us.min(end_us), index)));
        }
    }
    out.flush()
}

/// A spreadsheet takes a text that starts like a formula for one, unless an apostrophe leads.
fn cell(id: &str) -> String {
    let is_formula = id.starts_with(['=', '+', '-', '@']) && id.parse::<f64>().is_err();
    let text = format!("{}{id}", if is_formula { "'" } else { "" });
    if id.contains([',', '"', '\n']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}

/// Writes the motion from time 0 on, since ns-3 ignores commands at negative times.
///
/// Nodes keep their ids if all are small whole numbers and none leaves and returns. Otherwise each
/// stay is a node, numbered from 0, and comments give the ids.
pub fn write_ns2(trace: &Trace, mut out: impl Write) -> io::Result<()> {
    let is_index = |id: &str| id.parse().is_ok_and(|n: u32| n <= MAX_NS2_ID && n.to_string() == id);
    let keeps_ids = trace.nodes() == trace.vehicles.len()
        && trace.vehicles.iter().all(|vehicle| is_index(&vehicle.id));
    let remaining = trace.vehicles.iter().filter(|vehicle| vehicle.track.end_s() >= 0.0);
    for (index, vehicle) in remaining.enumerate() {
        let node = if keeps_ids { vehicle.id.clone() } else { index.to_string() };
        if !keeps_ids {
            writeln!(out, "# node {node} is {}", vehicle.id.escape_debug())?;
        }
        let waypoints = without_jumps(&vehicle.track);
        let (first, last) = (waypoints[0], waypoints[waypoints.len() - 1]);
        for (axis, value) in [('X', first.at.x), ('Y', first.at.y), ('Z', 0.0)] {
            writeln!(out, "$node_({node}) set {axis}_ {value}")?;
        }
        if vehicle.track.end_s().is_infinite() {
            continue;
        }
        // A stop at each end marks when the vehicle exists, as SUMO's exporter does.
        let legs = waypoints.windows(2).map(|leg| (leg[0], leg[1]));
        for (from, to) in [(first, first)].into_iter().chain(legs).chain([(last, last)]) {
            let (time_s, x, y, speed_mps) = (from.time_s, to.at.x, to.at.y, from.speed_to(to));
            writeln!(out, "$ns_ at {time_s} \"$node_({node}) setdest {x} {y} {speed_mps}\"")?;
        }
    }
    out.flush()
}

/// The waypoints from time 0, with each jump made a short drive that arrives at the jump's time.
fn without_jumps(track: &Track) -> Vec<Waypoint> {
    let last_s = track.waypoints().last().map_or(0.0, |last| last.time_s);
    let track = track.during(track.start_s().max(0.0), last_s);
    let mut waypoints = Vec::<Waypoint>::new();
    for instant in track.waypoints().chunk_by(|a, b| a.time_s == b.time_s) {
        let (before, after) = (instant[0], instant[instant.len() - 1]);
        if let Some(previous) = waypoints.last().filter(|_| before.at != after.at) {
            let time_s = after.time_s - JUMP_S.min((after.time_s - previous.time_s) / 2.0);
            if previous.time_s < time_s && time_s < after.time_s {
                waypoints.push(Waypoint { time_s, at: track.position(time_s) });
            }
        }
        waypoints.push(after);
    }
    waypoints
}
