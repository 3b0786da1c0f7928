//! The `porto` scenario.

use std::path::PathBuf;

use serde::Deserialize;

use super::common::Draft;
use super::{Scenario, ScenarioError, placement, recorded};
use crate::mobility::{Porto, PortoMotion};
use crate::model::{NodeId, Role};
use crate::simulation::network::Antenna;
use crate::simulation::{Channel, Plan, Standard};

#[derive(Deserialize)]
struct Fleets {
    taxis: String,
    gtfs: String,
    generated: bool,
    date: String,
    start: String,
    taxi_count: u32,
    bus_count: u32,
}

#[derive(Deserialize)]
struct Rsus {
    count: u32,
    spacing: f64,
    sites: String,
    routers: usize,
}

#[derive(Deserialize)]
struct TaxiRadio {
    taxi_range: f64,
    taxi_rate: f64,
}

#[derive(Deserialize)]
struct Producers {
    repositories: bool,
}

#[derive(Deserialize)]
struct Copies {
    replicas: u32,
}

pub fn plan(scenario: &Scenario, seed: u64) -> Result<Plan, ScenarioError> {
    let mut draft = Draft::new(scenario, seed, 0.0)?;
    let rsus: Rsus = scenario.section("rsu")?;
    let motion = motion(scenario.section("mobility")?, &rsus, draft.horizon_s(), seed)?;
    draft.plan.notes = notes(&motion);
    draft.cast.is_partial = !motion.dropped.is_empty();
    draft.plan.repositories = scenario.section::<Producers>("cache")?.repositories;
    let TaxiRadio { taxi_range, taxi_rate } = scenario.section("radio")?;
    draft.plan.channels.push(Channel { standard: Standard::N, rate_mbps: taxi_rate });
    let taxi_antenna = Antenna { channel: 1, range_m: taxi_range };

    let places = placement::centres(&motion.rsus, rsus.routers.min(motion.rsus.len()));
    let routers: Vec<NodeId> =
        places.iter().map(|at| draft.add_fixed(Role::Router, *at, Vec::new())).collect();
    for (index, router) in routers.iter().enumerate() {
        routers[..index].iter().try_for_each(|other| draft.wire(*other, *router))?;
    }
    let mut producers = Vec::new();
    let mut antennas = vec![draft.rsu_antenna(), taxi_antenna];
    antennas.sort_by(|a, b| b.range_m.total_cmp(&a.range_m));
    for site in &motion.rsus {
        let rsu = draft.add_fixed(Role::Rsu, *site, antennas.clone());
        draft.wire(routers[site.nearest(&places).unwrap_or(0)], rsu)?;
        producers.push(rsu);
    }
    for (fleet, antenna) in [(motion.buses, draft.vehicle_antenna()), (motion.taxis, taxi_antenna)]
    {
        // By turns, since a fleet may come in order of time driven.
        for (index, vehicle) in fleet.into_iter().enumerate() {
            let id = draft.add_vehicle(vehicle, antenna);
            if index % 2 == 1 {
                draft.station(id).consumes = false;
                producers.push(id);
            }
        }
    }
    let Copies { replicas } = scenario.section("demand")?;
    if producers.len() % replicas as usize != 0 {
        return Err(format!(
            "`demand.replicas` ({replicas}) must divide the {} producers",
            producers.len()
        )
        .into());
    }
    for (index, id) in (0..).zip(producers) {
        draft.station(id).share = Some(index / replicas);
    }
    draft.finish()
}

fn motion(
    fleets: Fleets,
    rsus: &Rsus,
    duration_s: f64,
    seed: u64,
) -> Result<PortoMotion, ScenarioError> {
    let given = |path: &str| (!path.is_empty()).then(|| PathBuf::from(path));
    let porto = Porto {
        taxi_file: given(&fleets.taxis),
        gtfs_file: given(&fleets.gtfs),
        generated: fleets.generated,
        date: recorded::date(&fleets.date)?,
        start: recorded::start(&fleets.start)?,
        duration_s,
        taxis: fleets.taxi_count,
        buses: fleets.bus_count,
        rsus: rsus.count,
        rsu_spacing_m: rsus.spacing,
        sites_file: given(&rsus.sites),
        seed,
    };
    Ok(porto.generate()?)
}

fn notes(motion: &PortoMotion) -> Vec<String> {
    let source = match motion.taxi_date.zip(motion.timetable_date) {
        Some((taxis, buses)) => format!("taxis of {taxis}, and buses by the timetable of {buses}"),
        None => "the motion is generated, and is not Porto's real taxis and buses".into(),
    };
    [source]
        .into_iter()
        .chain(motion.dropped.iter().map(|(what, count)| format!("{what}: {count}")))
        .collect()
}
