//! The `trace` scenario, on the user's own movement file.

use super::backbone::{self, Rsus};
use super::common::{Draft, Top};
use super::recorded::{self, Recorded};
use super::{Scenario, ScenarioError, placement};
use crate::input::InputError;
use crate::mobility::{Track, Vehicle};
use crate::model::Vec2;
use crate::simulation::Plan;

/// About this many positions, evenly spread over all the time driven, decide where RSUs go.
const SAMPLES: f64 = 10_000.0;
const LONGEST_S: f64 = 1e7;
const MOST_RSUS: usize = 2000;

pub fn plan(scenario: &Scenario, seed: u64) -> Result<Plan, ScenarioError> {
    let duration_s = scenario.section::<Top>("")?.duration.number();
    let horizon_s =
        duration_s.map(|it| Draft::new(scenario, seed, it)).transpose()?.map(|it| it.horizon_s());
    let motion = Recorded::read(scenario, horizon_s)?.ok_or_else(|| {
        "the `trace` scenario needs a movement file: --set mobility.file=FILE".to_owned()
    })?;
    let span_s = motion.span_s();
    if !(span_s > 0.0 && span_s <= LONGEST_S) {
        let cause = format!("it spans {span_s} s; a run needs more than 0 and at most {LONGEST_S}");
        return Err(InputError::new(&motion.file, cause).into());
    }
    let mut draft = Draft::new(scenario, seed, span_s)?;
    let given = recorded::sites(scenario, motion.projection(), MOST_RSUS)?;
    let vehicles = motion.into_vehicles(&mut draft);
    let Rsus { count } = scenario.section("rsu")?;
    let spread = || placement::centres(&samples(&vehicles), count as usize);
    backbone::add(&mut draft, &given.clone().unwrap_or_else(spread))?;
    draft.add_traffic(vehicles);
    given.iter().for_each(|sites| recorded::note_sites(&mut draft, sites));
    draft.finish()
}

fn samples(vehicles: &[Vehicle]) -> Vec<Vec2> {
    let tracks = vehicles.iter().map(|vehicle| &vehicle.track);
    let span = |track: &Track| track.end_s() - track.start_s();
    let total_s: f64 = tracks.clone().map(span).sum();
    let of_track = |track: &Track| {
        let count = (SAMPLES * span(track) / total_s).ceil().max(1.0);
        let time_s = move |n: u32| track.start_s() + span(track) * (f64::from(n) + 0.5) / count;
        (0..count as u32).map(|n| track.position(time_s(n))).collect::<Vec<_>>()
    };
    tracks.flat_map(of_track).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mobility::Waypoint;

    #[test]
    fn rsus_on_a_straight_road_are_evenly_spaced() {
        let ends = [(0.0, 0.0), (100.0, 1000.0)];
        let road =
            Track::new(ends.map(|(time_s, x)| Waypoint { time_s, at: Vec2::new(x, 0.0) }).into());
        let sites = placement::centres(&samples(&[Vehicle { id: String::new(), track: road }]), 2);
        assert!((sites[0].x - 250.0).abs() < 1.0 && (sites[1].x - 750.0).abs() < 1.0, "{sites:?}");
    }
}
