//! ns-2 movement files, as SUMO's exporter, BonnMotion, the ONE and setdest write them.

mod script;

use std::path::Path;

use super::trace::count;
use super::track::extend;
use super::{Trace, Track, Vehicle, Waypoint};
use crate::input::{InputError, for_each_line};
use crate::model::Vec2;
use script::{Action, Script};

pub fn is_command(line: &str) -> bool {
    ["$node", "$ns", "$god_"].iter().any(|word| line.contains(word))
}

pub fn read(path: &Path) -> Result<Trace, InputError> {
    let mut script = Script::default();
    for_each_line(path, |line, text| script.add(line, text))?;
    let Script { nodes, oracle_until_s, mut dropped, .. } = script;
    if nodes.values.is_empty() {
        return Err(InputError::new(path, "no line places a node, as `$node_(0) set X_ 10` does"));
    }

    let (mut vehicles, mut all_announced) = (Vec::new(), oracle_until_s.is_none());
    let (mut first_s, mut last_s, mut arrival_s) = (f64::INFINITY, f64::NEG_INFINITY, 0.0_f64);
    let mut unplaced = Vec::new();
    for (id, mut node) in nodes.into_sorted() {
        if node.start.x.is_nan() || node.start.y.is_nan() {
            unplaced.push((node.first_line, id.clone()));
            let [x, y] = [node.start.x, node.start.y].map(|it| if it.is_nan() { 0.0 } else { it });
            node.start = Vec2::new(x, y);
        }
        node.commands.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (start, commands) = (node.start, node.commands);
        let last_command_s = commands.last().map(|command| command.0);
        let track = last_command_s.map_or(Track::fixed(start), |_| play(start, &commands));
        if let Some(time_s) = last_command_s {
            all_announced &= is_announced(start, &commands);
            (first_s, last_s) = (first_s.min(track.start_s()), last_s.max(time_s));
            arrival_s = arrival_s.max(track.end_s());
        }
        vehicles.push((Vehicle { id, track }, start, last_command_s));
    }

    // A window cut from a longer run says nothing of what the nodes do after its last command.
    let is_window = oracle_until_s.is_some() || first_s < 0.0;
    let end_s = if is_window { last_s.max(oracle_until_s.unwrap_or(last_s)) } else { arrival_s };
    let vehicles = vehicles.into_iter().map(|(Vehicle { id, track }, start, last_command_s)| {
        let track = match last_command_s {
            _ if first_s.is_infinite() => track,
            Some(leaves_s) if all_announced => track.during(track.start_s(), leaves_s),
            None => Track::fixed(start).during(first_s.min(0.0), end_s),
            Some(_) => {
                let cut = usize::from(track.end_s() > end_s);
                count(&mut dropped, "moves cut short at the file's last command", cut);
                track.during(first_s.min(0.0), end_s)
            }
        };
        Vehicle { id, track }
    });
    let trace = Trace::new("ns2", vehicles.collect());
    let warning = unplaced.iter().min().map(|(line, id)| {
        format!(
            "nodes with no `set X_` or no `set Y_` to start from, which start at 0 there as in \
             ns-3: {}, first node {id} on line {line}",
            unplaced.len()
        )
    });
    Ok(Trace { dropped, warnings: warning.into_iter().collect(), ..trace })
}

/// Whether the node's first command only sends it to where it stands, which is how SUMO's
/// exporter marks a vehicle's entry. Other writers repeat the position before every move.
fn is_announced(start: Vec2, commands: &[(f64, Action)]) -> bool {
    let (time_s, Action::Drive { to, speed_mps }) = commands[0] else { return false };
    to == start && (speed_mps == 0.0 || commands.get(1).is_none_or(|next| next.0 > time_s))
}

/// The motion from the first command to the last arrival. A command ends the move before it.
fn play(start: Vec2, commands: &[(f64, Action)]) -> Track {
    let mut here = Waypoint { time_s: commands[0].0, at: start };
    let mut waypoints = vec![here];
    for (index, &(time_s, action)) in commands.iter().enumerate() {
        here.time_s = time_s;
        extend(&mut waypoints, here);
        match action {
            Action::SetX(x) => here.at.x = x,
            Action::SetY(y) => here.at.y = y,
            Action::Drive { speed_mps: 0.0, .. } => {}
            Action::Drive { to, speed_mps } => {
                let next_s = commands.get(index + 1).map_or(f64::INFINITY, |next| next.0);
                let needs_s = here.at.distance(to) / speed_mps;
                here = if time_s + needs_s <= next_s {
                    Waypoint { time_s: time_s + needs_s, at: to }
                } else {
                    let share = (next_s - time_s) / needs_s;
                    Waypoint { time_s: next_s, at: here.at + (to - here.at) * share }
                };
            }
        }
        extend(&mut waypoints, here);
    }
    Track::new(waypoints)
}
