//! The `highway` scenario.

use serde::Deserialize;

use super::backbone::{self, Rsus};
use super::common::Draft;
use super::{Scenario, ScenarioError};
use crate::mobility::Highway;
use crate::model::Vec2;
use crate::simulation::Plan;

/// How far from the first lane the RSUs stand.
const ROADSIDE_M: f64 = -5.0;
const MOST_TRIPS: f64 = 1e6;

#[derive(Deserialize)]
struct Road {
    vehicles: u32,
    length: f64,
    lanes: u32,
    min_speed: f64,
    max_speed: f64,
}

pub fn plan(scenario: &Scenario, seed: u64) -> Result<Plan, ScenarioError> {
    let Road { vehicles, length, lanes, min_speed, max_speed } = scenario.section("mobility")?;
    if min_speed > max_speed {
        return Err(format!(
            "`mobility.min_speed` ({min_speed}) is above `mobility.max_speed` ({max_speed})"
        )
        .into());
    }
    let mut draft = Draft::new(scenario, seed, 0.0)?;
    if f64::from(vehicles) * draft.horizon_s() * max_speed / length > MOST_TRIPS {
        return Err(format!(
            "over {MOST_TRIPS} vehicles would pass; raise `mobility.length` or lower `duration`"
        )
        .into());
    }
    let Rsus { count } = scenario.section("rsu")?;
    let site = |index| Vec2::new((f64::from(index) + 0.5) * length / f64::from(count), ROADSIDE_M);
    backbone::add(&mut draft, &(0..count).map(site).collect::<Vec<_>>())?;
    let road = Highway {
        length_m: length,
        lanes,
        vehicles,
        min_speed_mps: min_speed,
        max_speed_mps: max_speed,
    };
    draft.add_traffic(road.generate(seed, draft.horizon_s()));
    draft.finish()
}
