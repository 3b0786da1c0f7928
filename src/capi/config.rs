//! What a host tells an Agent of its node and its surroundings.

use std::ffi::c_char;
use std::sync::Arc;

use super::callbacks::{ROADCACHE_LOCAL, roadcache_motion};
use super::input::{Growable, Out, array, free, name, text, time, within};
use super::status::{Failure, call, roadcache_status};
use crate::forwarding::Mode;
use crate::model::Error;
use crate::model::message::Motion;
use crate::model::{DensityMap, Privacy, Profile, Refusal, Role, Time, Trail, Vec2};
use crate::node::Setup;
use crate::policy::lone::check_capacity;

/// A beacon has 32 bits for centimetres, and 16 for centimetres a second.
const FARTHEST_M: f64 = 2e7;
const FASTEST_M_S: f64 = 300.0;
const MOST_WAYPOINTS: usize = 100_000_000;
const LONGEST_LIST: usize = 65_536;
/// A scheme walks through a trip step by step.
const LONGEST_TRIP_S: f64 = 1e7;

/// How an Interest travels when the scheme has no opinion.
#[repr(u32)]
#[allow(dead_code, reason = "it names the numbers that C passes")]
pub enum roadcache_forwarding {
    /// It is flooded at first, and then follows the way by which Data came. It needs no routes.
    Learned = 0,
    /// It follows the next hops of `roadcache_agent_set_route`.
    Routed = 1,
    /// Vehicles carry copies from contact to contact. Give it routes over wires only.
    Spray = 2,
}

/// A vehicle's place at some time. It will not grow.
#[repr(C)]
pub struct roadcache_waypoint {
    pub time_s: f64,
    pub x: f64,
    pub y: f64,
}

/// Waypoints in order of time, with straight legs between them. It will not grow.
#[repr(C)]
pub struct roadcache_trip {
    pub waypoints: *const roadcache_waypoint,
    pub waypoint_count: usize,
}

/// A node. Only `size` and `policy` may not be left zero.
#[repr(C)]
pub struct roadcache_agent_config {
    pub size: usize,
    /// Any policy, such as `cscoc:length=35`. Give all nodes the same.
    pub policy: *const c_char,
    /// With `id`, it fixes all of the node's draws.
    pub seed: u64,
    /// Unique among the nodes, and not `ROADCACHE_LOCAL`.
    pub id: u32,
    /// A `roadcache_role`.
    pub role: u32,
    /// A `roadcache_forwarding`. Give all nodes the same.
    pub forwarding: u32,
    /// Up to 255. Zero is one for a vehicle or an RSU, and a router has none.
    pub radios: u32,
    /// Packets that its store holds.
    pub capacity: usize,
    /// The range of its longest-reaching radio. Zero is not known, and counts as infinite.
    pub range_m: f64,
    /// From 0.01 to 1,000. Zero is one second.
    pub beacon_interval_s: f64,
    /// The nodes at the other ends of its wires.
    pub wired: *const u32,
    pub wired_count: usize,
    /// The prefixes that it is a source of. An Interest under one gives `ROADCACHE_ACTION_KIND_PRODUCE`.
    pub prefixes: *const *const c_char,
    pub prefix_count: usize,
    /// It has no repository, and keeps its own contents in its store: see `roadcache_agent_publish`.
    pub publishes: bool,
    /// A vehicle does not look in its store for an Interest that it is only asked to relay.
    pub relays_blindly: bool,
    /// It discards a Data that it refuses, where otherwise it would only keep no copy.
    pub drops_refused: bool,
    /// CSPC's class of driver: 0 is public, and 3 the least willing.
    pub privacy_class: u32,
    /// The chance that it refuses a Data.
    pub refusal_rate: f64,
    /// Its own motion on earlier days, the oldest first, from which CCMPCH and its rivals predict.
    pub earlier_trips: *const roadcache_trip,
    pub earlier_trip_count: usize,
    /// Numbers for what it can share with others, such as a home district, for `ccsamp`.
    pub social: *const u16,
    pub social_count: usize,
    /// Its report and its figures leave out what happens before this time.
    pub warmup_s: f64,
}

unsafe impl Growable for roadcache_agent_config {}

impl roadcache_agent_config {
    pub(crate) unsafe fn setup(&self) -> Result<Setup, Failure> {
        let modes = [Mode::Learned, Mode::Routed, Mode::Spray];
        Ok(Setup {
            policy: unsafe { text(self.policy, "policy") }?.parse().map_err(Error::from)?,
            profile: unsafe { self.profile() }?,
            forwarding: modes[within(self.forwarding, 0..=2, "forwarding")? as usize],
            seed: self.seed,
            stream: self.id.into(),
            measured: time(self.warmup_s, "warmup_s")?..Time::MAX,
        })
    }

    unsafe fn profile(&self) -> Result<Profile, Failure> {
        let role =
            [Role::Vehicle, Role::Rsu, Role::Router][within(self.role, 0..=2, "role")? as usize];
        check_capacity(self.capacity)?;
        let mut it = Profile::new(node_id(self.id, "id")?, role, self.capacity);
        let most_radios = if role == Role::Router { 0 } else { 255 };
        it.radios = it.radios.max(within(self.radios, 0..=most_radios, "radios")? as u8);
        if self.range_m != 0.0 {
            it.range_m = within(self.range_m, 0.0..=f64::INFINITY, "range_m")?;
        }
        if self.beacon_interval_s != 0.0 {
            let seconds = within(self.beacon_interval_s, 0.01..=1000.0, "beacon_interval_s")?;
            it.beacon_interval = Time::from_secs_f64(seconds);
        }
        for &peer in unsafe { array(self.wired, self.wired_count, LONGEST_LIST, "wired") }? {
            it.wired.push(peer_id(peer, self.id, "wired")?);
        }
        for &prefix in unsafe { array(self.prefixes, self.prefix_count, LONGEST_LIST, "prefixes") }?
        {
            it.repository.push(unsafe { name(prefix, "prefixes") }?);
        }
        it.produces = self.publishes || !it.repository.is_empty();
        it.answers_as_relay = !self.relays_blindly;
        it.privacy = Privacy::ALL[within(self.privacy_class, 0..=3, "privacy_class")? as usize];
        it.refusal_rate = within(self.refusal_rate, 0.0..=1.0, "refusal_rate")?;
        it.refusal = if self.drops_refused { Refusal::Drop } else { Refusal::NoCache };
        let trips = unsafe {
            array(self.earlier_trips, self.earlier_trip_count, LONGEST_LIST, "earlier_trips")
        }?;
        it.earlier_trips =
            trips.iter().map(|trip| unsafe { trail(trip) }).collect::<Result<_, _>>()?;
        it.social = unsafe { array(self.social, self.social_count, 255, "social") }?.into();
        Ok(it)
    }
}

fn node_id(id: u32, what: &str) -> Result<u32, Failure> {
    within(id, 0..=ROADCACHE_LOCAL - 1, what)
}

pub(crate) fn peer_id(id: u32, own: u32, what: &str) -> Result<u32, Failure> {
    if id == own {
        return Err(Failure::invalid(format!("`{what}` names node {id} itself")));
    }
    node_id(id, what)
}

fn position(x: f64, y: f64) -> Result<Vec2, Failure> {
    let range = || -FARTHEST_M..=FARTHEST_M;
    Ok(Vec2::new(within(x, range(), "x")?, within(y, range(), "y")?))
}

pub(crate) fn motion(it: &roadcache_motion) -> Result<Motion, Failure> {
    let range = || -FASTEST_M_S..=FASTEST_M_S;
    let velocity = Vec2::new(within(it.vx, range(), "vx")?, within(it.vy, range(), "vy")?);
    Ok(Motion { position: position(it.x, it.y)?, velocity })
}

unsafe fn trail(trip: &roadcache_trip) -> Result<Trail, Failure> {
    let mut points: Vec<(f64, Vec2)> = Vec::new();
    for it in unsafe { array(trip.waypoints, trip.waypoint_count, MOST_WAYPOINTS, "waypoints") }? {
        time(it.time_s, "time_s")?;
        if let Some(((first_s, _), (last_s, _))) = points.first().zip(points.last()) {
            within(it.time_s, *last_s..=first_s + LONGEST_TRIP_S, "time_s")?;
        }
        points.push((it.time_s, position(it.x, it.y)?));
    }
    Ok(Trail(points))
}

/// Where vehicles tend to be: ctxCAP's thresholds and the hot regions of `ccmp` and `ccsamp` come
/// from it. It never changes, so any number of threads may use it at once.
pub struct roadcache_density(pub(crate) Arc<DensityMap>);

/// `sightings` has every vehicle's place at regular instants, such as each 10 s. The density at a time
/// comes from those in the same quarter of an hour, or with `timeless` from all of them. Hot regions
/// always come from all, so for a fair comparison give none from the run's future.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_density_new(
    sightings: *const roadcache_waypoint,
    sighting_count: usize,
    timeless: bool,
    density: *mut *mut roadcache_density,
) -> roadcache_status {
    call(|| {
        let out = unsafe { Out::required(density, "density") }?;
        let mut map =
            if timeless { DensityMap::snapshot(std::iter::empty()) } else { DensityMap::default() };
        for it in unsafe { array(sightings, sighting_count, MOST_WAYPOINTS, "sightings") }? {
            let place = position(it.x, it.y)?;
            map.add(time(it.time_s, "time_s")?, place);
            map.visit(place);
        }
        out.put_handle(roadcache_density(Arc::new(map)));
        Ok(())
    })
}

/// Agents that were given the map keep it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_density_free(density: *mut roadcache_density) {
    unsafe { free(density) }
}
