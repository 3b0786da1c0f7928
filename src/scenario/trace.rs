//! The `trace` scenario, on the user's own movement file.

use std::path::PathBuf;

use serde::Deserialize;

use super::backbone::{self, Rsus};
use super::common::Draft;
use super::{Scenario, ScenarioError, placement};
use crate::input::InputError;
use crate::mobility::{self, Track, Waypoint};
use crate::model::Vec2;
use crate::simulation::Plan;

/// About this many positions, evenly spread over all the time driven, decide where RSUs go.
const SAMPLES: f64 = 10_000.0;
const LONGEST_S: f64 = 1e7;

#[derive(Deserialize)]
struct Keys {
    file: PathBuf,
}

pub fn plan(scenario: &Scenario, seed: u64) -> Result<Plan, ScenarioError> {
    let Keys { file } = scenario.section("mobility")?;
    if file.as_os_str().is_empty() {
        return Err("the `trace` scenario needs a movement file: --set mobility.file=FILE"
            .to_owned()
            .into());
    }
    let trace = mobility::read(&file)?;
    let (start_s, span_s) = (trace.start_s(), trace.end_s() - trace.start_s());
    if !(span_s > 0.0 && span_s <= LONGEST_S) {
        return Err(InputError::new(
            &file,
            format!("it spans {span_s} s; a run needs more than 0 and at most {LONGEST_S}"),
        )
        .into());
    }
    let mut draft = Draft::new(scenario, seed, span_s)?;
    draft.plan.notes.extend(trace.dropped.iter().map(|(what, count)| format!("{what}: {count}")));
    let shift = |it: &Waypoint| Waypoint { time_s: it.time_s - start_s, at: it.at };
    let tracks: Vec<Track> = trace
        .vehicles
        .iter()
        .map(|it| Track::new(it.track.waypoints().iter().map(shift).collect()))
        .collect();
    let Rsus { count } = scenario.section("rsu")?;
    backbone::add(&mut draft, &placement::centres(&samples(&tracks), count as usize))?;
    draft.add_traffic(tracks);
    Ok(draft.finish())
}

fn samples(tracks: &[Track]) -> Vec<Vec2> {
    let span = |track: &Track| track.end_s() - track.start_s();
    let total_s: f64 = tracks.iter().map(span).sum();
    let of_track = |track: &Track| {
        let count = (SAMPLES * span(track) / total_s).ceil().max(1.0);
        let time_s = move |n: u32| track.start_s() + span(track) * (f64::from(n) + 0.5) / count;
        (0..count as u32).map(|n| track.position(time_s(n))).collect::<Vec<_>>()
    };
    tracks.iter().flat_map(of_track).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rsus_on_a_straight_road_are_evenly_spaced() {
        let ends = [(0.0, 0.0), (100.0, 1000.0)];
        let road =
            Track::new(ends.map(|(time_s, x)| Waypoint { time_s, at: Vec2::new(x, 0.0) }).into());
        let sites = placement::centres(&samples(&[road]), 2);
        assert!((sites[0].x - 250.0).abs() < 1.0 && (sites[1].x - 750.0).abs() < 1.0, "{sites:?}");
    }
}
