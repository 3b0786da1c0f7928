//! The `grid` scenario.

use std::env;
use std::path::PathBuf;

use serde::Deserialize;

use super::common::Draft;
use super::{Scenario, ScenarioError};
use crate::mobility::Grid;
use crate::simulation::Plan;

#[derive(Deserialize)]
struct Streets {
    vehicles: u32,
    sources: u32,
    side: f64,
    roads: u32,
    max_speed: f64,
}

pub fn plan(scenario: &Scenario, seed: u64) -> Result<Plan, ScenarioError> {
    let Streets { vehicles, sources, side, roads, max_speed } = scenario.section("mobility")?;
    if sources > vehicles {
        return Err(format!(
            "`mobility.sources` ({sources}) is above `mobility.vehicles` ({vehicles})"
        )
        .into());
    }
    let mut draft = Draft::new(scenario, seed, 0.0)?;
    let grid = Grid {
        side_m: side,
        roads,
        speed_limit_mps: max_speed,
        vehicles,
        seed,
        until_s: draft.horizon_s(),
    };
    for (index, vehicle) in (0..).zip(grid.generate(&cache_folder())?) {
        let id = draft.add_vehicle(vehicle, draft.vehicle_antenna());
        draft.station(id).share = (index < sources).then_some(index);
    }
    draft.finish()
}

/// Where SUMO's traffic is kept for the other policies.
fn cache_folder() -> PathBuf {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let base = variable("XDG_CACHE_HOME").or_else(|| Some(variable("HOME")?.join(".cache")));
    base.unwrap_or_else(env::temp_dir).join("roadcache")
}
