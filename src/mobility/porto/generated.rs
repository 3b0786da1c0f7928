//! Motion of about Porto's area and speeds, for use without the data.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::{Porto, PortoMotion};
use crate::mobility::driver::Driver;
use crate::mobility::streets::Streets;
use crate::mobility::{MobilityError, Track, Vehicle, Waypoint, require};
use crate::model::{Vec2, random_stream};

const SIZE: Vec2 = Vec2::new(10_000.0, 8_000.0);
const TAXI_SPEED_MPS: RangeInclusive<f64> = 5.0..=10.0;
const TAXI_WAIT_S: RangeInclusive<f64> = 60.0..=900.0;
const BUS_SPEED_MPS: RangeInclusive<f64> = 3.5..=6.5;
const BUSES_PER_ROUTE: u32 = 2;

/// Every bus route ends within this distance of the centre, east-west and north-south.
const DOWNTOWN: Vec2 = Vec2::new(1000.0, 1000.0);

/// The vehicles, and sites for RSUs from the best down.
pub fn motion(porto: &Porto) -> Result<(PortoMotion, Vec<Vec2>), MobilityError> {
    require(
        porto.taxis.max(porto.buses) <= 5000,
        "generated Porto has at most 5000 of each fleet",
    )?;
    let (streets, centre) = (Streets::new(SIZE), SIZE * 0.5);
    let driver = |fleet, index: u32, speeds| {
        Driver::new(&streets, speeds, random_stream(porto.seed, fleet, index.into()))
    };
    let vehicle = |id: String, track: Track| {
        let centred = |w: &Waypoint| Waypoint { time_s: w.time_s, at: w.at - centre };
        Vehicle { id, track: Track::new(track.waypoints().iter().map(centred).collect()) }
    };
    let taxis = (0..porto.taxis).map(|index| {
        let track = driver("porto taxi", index, TAXI_SPEED_MPS).taxi(TAXI_WAIT_S, porto.duration_s);
        vehicle(format!("taxi-{index}"), track)
    });

    let routes = porto.buses.div_ceil(BUSES_PER_ROUTE);
    let line = |route: u32| {
        let mut plan = random_stream(porto.seed, "porto route", route.into());
        let suburb = streets.any_address(&mut plan);
        streets.bus_line(&[suburb, streets.address_near(centre, DOWNTOWN, &mut plan)])
    };
    let lines: Vec<_> = (0..routes).map(line).collect();
    let buses = (0..porto.buses).map(|index| {
        let (line, phase) =
            (&lines[(index % routes) as usize], f64::from(index) / f64::from(porto.buses));
        let track = driver("porto bus", index, BUS_SPEED_MPS).bus(line, phase, porto.duration_s);
        vehicle(format!("bus-{index}"), track)
    });

    // Routes share no stops, so a stop is as busy as its neighbourhood. Junctions come last, for
    // when the routes are too few to hold the RSUs.
    let mut stops: Vec<_> =
        lines.iter().flatten().filter(|(_, is_stop)| *is_stop).map(|s| s.0).collect();
    let mut calls = BTreeMap::<_, u32>::new();
    stops.iter().for_each(|stop| *calls.entry(stop.cell(500.0)).or_default() += 1);
    stops.sort_by_key(|stop| std::cmp::Reverse(calls[&stop.cell(500.0)]));
    let mut junctions: Vec<_> = streets.junctions().collect();
    junctions.sort_by(|a, b| a.distance(centre).total_cmp(&b.distance(centre)));
    let sites = stops.into_iter().chain(junctions).map(|site| site - centre).collect();
    Ok((
        PortoMotion { taxis: taxis.collect(), buses: buses.collect(), ..PortoMotion::default() },
        sites,
    ))
}
