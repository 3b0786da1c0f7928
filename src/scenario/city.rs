//! The `city` scenario.

use serde::Deserialize;

use super::common::Draft;
use super::recorded::{self, Recorded};
use super::{Scenario, ScenarioError, placement};
use crate::input::InputError;
use crate::mobility::{City, Profile, Track, Vehicle};
use crate::model::{Role, Trail, Vec2};
use crate::simulation::Plan;

/// This many positions of each vehicle in a movement file decide where RSUs go.
const SAMPLES: u32 = 40;
/// Each pair of them has a wire.
const MOST_RSUS: usize = 200;

#[derive(Deserialize)]
struct Keys {
    width: f64,
    height: f64,
    commuter_count: u32,
    bus_count: u32,
    taxi_count: u32,
    min_speed: f64,
    max_speed: f64,
    earlier_days: u32,
}

#[derive(Deserialize)]
struct Rsus {
    count: u32,
    layout: Layout,
}

#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Layout {
    Rows,
    Random,
}

pub fn plan(scenario: &Scenario, seed: u64) -> Result<Plan, ScenarioError> {
    let (keys, wanted): (Keys, Rsus) = (scenario.section("mobility")?, scenario.section("rsu")?);
    let mut draft = Draft::new(scenario, seed, 0.0)?;
    let motion = Recorded::read(scenario, Some(draft.horizon_s()))?;
    let given =
        recorded::sites(scenario, motion.as_ref().and_then(Recorded::projection), MOST_RSUS)?;
    let spread = match motion {
        Some(_) if wanted.layout == Layout::Random && given.is_none() => {
            let cause = "a random `rsu.layout` needs the generated streets; \
                         with `mobility.file`, give `rsu.sites`";
            return Err(cause.to_owned().into());
        }
        Some(motion) => add_recorded(&mut draft, motion, wanted.count)?,
        None => add_generated(&mut draft, &keys, &wanted)?,
    };
    given.iter().for_each(|sites| recorded::note_sites(&mut draft, sites));
    let mut rsus = Vec::new();
    for (share, site) in (0..).zip(given.unwrap_or(spread)) {
        let rsu = draft.add_fixed(Role::Rsu, site, vec![draft.rsu_antenna()]);
        draft.station(rsu).share = Some(share);
        rsus.iter().try_for_each(|other| draft.wire(*other, rsu))?;
        rsus.push(rsu);
    }
    draft.finish()
}

/// Adds the vehicles, and returns the RSUs' sites.
fn add_generated(draft: &mut Draft, keys: &Keys, rsus: &Rsus) -> Result<Vec<Vec2>, ScenarioError> {
    let city = City {
        width_m: keys.width,
        height_m: keys.height,
        commuters: keys.commuter_count,
        buses: keys.bus_count,
        taxis: keys.taxi_count,
        rsus: rsus.count,
        min_speed_mps: keys.min_speed,
        max_speed_mps: keys.max_speed,
        earlier_days: keys.earlier_days,
        seed: draft.plan.seed,
        until_s: draft.horizon_s(),
    };
    let motion = city.generate()?;
    for vehicle in motion.vehicles {
        let today = Vehicle { id: vehicle.id, track: vehicle.today };
        let id = draft.add_vehicle(today, draft.vehicle_antenna());
        let trail =
            |day: Track| Trail(day.waypoints().iter().map(|it| (it.time_s, it.at)).collect());
        let profile = &mut draft.station(id).profile;
        profile.earlier_trips = vehicle.earlier_days.into_iter().map(trail).collect();
        profile.social = attributes(vehicle.profile);
    }
    if keys.commuter_count > 0 {
        let note = "commuters are parked for about 99% of the day, with their radios on";
        draft.plan.notes.push(note.into());
    }
    Ok(match rsus.layout {
        Layout::Rows => motion.rsus,
        Layout::Random => city.random_sites(),
    })
}

/// Districts get the even numbers, and routes the odd ones.
fn attributes(profile: Profile) -> Vec<u16> {
    let districts = [profile.home_district, profile.work_district, profile.shop_district];
    let districts = districts.into_iter().flatten().map(|district| 2 * district);
    districts.chain(profile.route.map(|route| 2 * route + 1)).map(|number| number as u16).collect()
}

/// A file's vehicles have neither earlier days nor social attributes.
fn add_recorded(
    draft: &mut Draft,
    motion: Recorded,
    rsus: u32,
) -> Result<Vec<Vec2>, ScenarioError> {
    let (span_s, duration_s) = (motion.span_s(), draft.plan.duration.as_secs_f64());
    if !span_s.is_finite() || span_s < duration_s {
        let cause = format!(
            "it spans {span_s} s, and must move its vehicles for the `duration` of {duration_s} s"
        );
        return Err(InputError::new(&motion.file, cause).into());
    }
    let (vehicles, mut samples) = (motion.into_vehicles(draft), Vec::new());
    for Vehicle { track, .. } in &vehicles {
        let step_s = (track.end_s() - track.start_s()) / f64::from(SAMPLES);
        samples
            .extend((0..SAMPLES).map(|n| track.position(track.start_s() + step_s * f64::from(n))));
    }
    draft.add_traffic(vehicles);
    Ok(placement::centres(&samples, rsus as usize))
}
