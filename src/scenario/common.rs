//! The keys that all scenarios share, and the parts of a plan that follow from them.

use std::collections::BTreeSet;

use rand::seq::SliceRandom;
use serde::Deserialize;

use super::listed::Cast;
use super::{Scenario, ScenarioError, demand};
use crate::forwarding::Mode;
use crate::mobility::{Track, Vehicle};
use crate::model::{NodeId, Privacy, Profile, Refusal, Role, Time, Vec2, random_stream};
use crate::simulation::network::Antenna;
use crate::simulation::{
    Catalogue, Channel, ContentType, Demand, Link, Loss, Plan, RadioModel, Standard, Station, Trip,
    Wire,
};

/// A number, or the one word that its key allows instead.
#[derive(Clone, Debug, Deserialize)]
#[serde(untagged)]
pub enum Or<T> {
    Number(T),
    Word(serde::de::IgnoredAny),
}

impl<T: Copy> Or<T> {
    pub fn or(&self, meaning_of_word: T) -> T {
        self.number().unwrap_or(meaning_of_word)
    }

    pub fn number(&self) -> Option<T> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }
}

#[derive(Deserialize)]
pub struct Top {
    pub duration: Or<f64>,
    warmup: f64,
    forwarding: Mode,
}

#[derive(Deserialize)]
pub struct Radio {
    pub vehicle_range: f64,
    /// Absent from a scenario with no RSU.
    #[serde(default)]
    pub rsu_range: f64,
    link: Link,
    rate: f64,
    loss: Loss,
    model: RadioModel,
    beacon_interval: f64,
}

#[derive(Deserialize)]
struct Cache {
    vehicle: usize,
    rsu: Option<Or<usize>>,
    #[serde(default)]
    router: usize,
    relays_answer: bool,
}

#[derive(Deserialize)]
struct Drivers {
    refusal_rates: [f64; 4],
    refusal: Refusal,
}

#[derive(Deserialize)]
struct Wires {
    rate: f64,
    delay: f64,
}

/// A plan that nodes are being added to.
pub struct Draft {
    pub plan: Plan,
    pub radio: Radio,
    pub cast: Cast,
    cache: Cache,
    requests: demand::Keys,
    drivers: Drivers,
    /// Absent from a scenario with no RSU.
    wires: Option<Wires>,
    vehicles: u64,
}

/// Packets carry times in whole milliseconds.
fn whole_ms(seconds: f64) -> Time {
    Time::from_millis(if seconds > 0.0 { (seconds * 1000.0).round().max(1.0) as u64 } else { 0 })
}

impl Draft {
    /// `natural_duration_s` stands for a `duration` that is given as a word.
    pub fn new(
        scenario: &Scenario,
        seed: u64,
        natural_duration_s: f64,
    ) -> Result<Self, ScenarioError> {
        let (top, radio): (Top, Radio) = (scenario.section("")?, scenario.section("radio")?);
        let requests: demand::Keys = scenario.section("demand")?;
        let duration_s = top.duration.or(natural_duration_s);
        if top.warmup >= duration_s {
            return Err(format!(
                "`warmup` ({}) must be less than `duration` ({duration_s})",
                top.warmup
            )
            .into());
        }
        requests.check(duration_s)?;
        let plan = Plan {
            seed,
            warmup: Time::from_secs_f64(top.warmup),
            duration: Time::from_secs_f64(duration_s),
            forwarding: top.forwarding,
            channels: vec![Channel { standard: Standard::P, rate_mbps: radio.rate }],
            loss: radio.loss,
            link: radio.link,
            model: radio.model,
            stations: Vec::new(),
            wires: Vec::new(),
            demand: Demand {
                rate_hz: requests.rate,
                arrivals: requests.arrivals,
                lifetime: whole_ms(requests.lifetime),
                tries: requests.tries,
            },
            catalogue: Catalogue::new(content_types(scenario, &requests)?, 1, requests.payload),
            regions: None,
            listed: None,
            repositories: true,
            notes: Vec::new(),
        };
        let (cache, drivers) = (scenario.section("cache")?, scenario.section("privacy")?);
        let wires =
            scenario.keys_under("wire.").next().map(|_| scenario.section("wire")).transpose()?;
        Ok(Self {
            plan,
            radio,
            cast: Cast::default(),
            cache,
            requests,
            drivers,
            wires,
            vehicles: 0,
        })
    }

    /// How long vehicles must keep moving for every request to be settled.
    pub fn horizon_s(&self) -> f64 {
        (self.plan.duration + self.plan.demand.longest_wait(self.requests.segments)).as_secs_f64()
            + 2.0
    }

    pub fn add_fixed(&mut self, role: Role, at: Vec2, antennas: Vec<Antenna>) -> NodeId {
        let stream = u64::MAX - self.plan.stations.len() as u64;
        let id = self.add(role, antennas);
        self.station(id).trips.push(Trip { track: Track::fixed(at), stream });
        id
    }

    /// A consumer that has a node to itself.
    pub fn add_vehicle(&mut self, vehicle: Vehicle, antenna: Antenna) -> NodeId {
        let id = self.add(Role::Vehicle, vec![antenna]);
        self.add_trip(id, vehicle);
        id
    }

    /// Consumers that come and go. A node is used again once its neighbours have forgotten it, so
    /// that memory follows the vehicles on the road rather than the length of the run.
    pub fn add_traffic(&mut self, mut vehicles: Vec<Vehicle>) {
        let rest_s =
            self.plan.demand.lifetime.as_secs_f64() + 10.0 * self.radio.beacon_interval.max(1.0);
        let horizon_s = self.horizon_s();
        self.cast.streams.extend(vehicles.iter().map(|it| (it.id.clone(), Vec::new())));
        vehicles.retain(|Vehicle { track: it, .. }| {
            it.start_s() < it.end_s() && it.start_s() < horizon_s && it.end_s() > 0.0
        });
        vehicles.sort_by(|a, b| a.track.start_s().total_cmp(&b.track.start_s()));
        let mut free_from: BTreeSet<(Time, NodeId)> = BTreeSet::new();
        for vehicle in vehicles {
            let track = &vehicle.track;
            let start = Time::from_secs_f64(track.start_s().max(0.0));
            let free = Time::try_from_secs_f64(track.end_s() + rest_s).unwrap_or(Time::MAX);
            let id = match free_from.first().copied().filter(|(from, _)| *from <= start) {
                Some(reused) => {
                    free_from.remove(&reused);
                    reused.1
                }
                None => self.add(Role::Vehicle, vec![self.vehicle_antenna()]),
            };
            self.add_trip(id, vehicle);
            free_from.insert((free, id));
        }
    }

    pub fn vehicle_antenna(&self) -> Antenna {
        Antenna { channel: 0, range_m: self.radio.vehicle_range }
    }

    pub fn rsu_antenna(&self) -> Antenna {
        Antenna { channel: 0, range_m: self.radio.rsu_range }
    }

    pub fn station(&mut self, id: NodeId) -> &mut Station {
        &mut self.plan.stations[id as usize]
    }

    pub fn wire(&mut self, a: NodeId, b: NodeId) -> Result<(), ScenarioError> {
        let &Wires { rate, delay } =
            self.wires.as_ref().ok_or_else(|| "this scenario has no [wire]".to_owned())?;
        self.plan.wires.push(Wire {
            ends: (a, b),
            rate_mbps: rate,
            delay: Time::from_secs_f64(delay),
        });
        Ok(())
    }

    /// Deals the catalogue out over the shares that stations were given, and the privacy classes
    /// in equal numbers over the vehicles' nodes.
    pub fn finish(mut self) -> Result<Plan, ScenarioError> {
        let plan = &mut self.plan;
        self.requests.apply(plan, &self.cast)?;
        let profiles = plan.stations.iter_mut().map(|station| &mut station.profile);
        let mut vehicles: Vec<_> = profiles.filter(|it| it.role == Role::Vehicle).collect();
        vehicles.shuffle(&mut random_stream(plan.seed, "privacy", 0));
        for (profile, class) in vehicles.into_iter().zip((0..4).cycle()) {
            profile.privacy = Privacy::ALL[class];
            profile.refusal_rate = self.drivers.refusal_rates[class];
            profile.refusal = self.drivers.refusal;
        }
        Ok(self.plan)
    }

    fn add(&mut self, role: Role, antennas: Vec<Antenna>) -> NodeId {
        let (id, cache) = (self.plan.stations.len() as NodeId, &self.cache);
        let capacity = match role {
            Role::Vehicle => cache.vehicle,
            Role::Rsu => cache.rsu.as_ref().map_or(0, |packets| packets.or(cache.vehicle)),
            Role::Router => cache.router,
        };
        let profile = Profile {
            answers_as_relay: cache.relays_answer,
            beacon_interval: Time::from_secs_f64(self.radio.beacon_interval),
            ..Profile::new(id, role, capacity)
        };
        let consumes = role == Role::Vehicle;
        self.plan.stations.push(Station {
            profile,
            antennas,
            trips: Vec::new(),
            consumes,
            share: None,
        });
        id
    }

    fn add_trip(&mut self, id: NodeId, Vehicle { id: name, track }: Vehicle) {
        let stream = self.vehicles;
        self.vehicles += 1;
        self.cast.streams.entry(name).or_default().push(stream);
        self.station(id).trips.push(Trip { track, stream });
    }
}

fn content_types(
    scenario: &Scenario,
    requests: &demand::Keys,
) -> Result<Vec<ContentType>, ScenarioError> {
    #[derive(Deserialize)]
    struct Keys {
        weight: f64,
        freshness: f64,
    }
    let keys = scenario.values.keys();
    let names: BTreeSet<&str> =
        keys.filter_map(|key| Some(key.strip_prefix("types.")?.split_once('.')?.0)).collect();
    if names.is_empty() {
        return Ok(vec![ContentType {
            name: String::new(),
            weight: 1.0,
            freshness: whole_ms(requests.freshness),
        }]);
    }
    if requests.freshness > 0.0 {
        return Err("with [types], give each type its freshness instead of `demand.freshness`"
            .to_owned()
            .into());
    }
    let mut types = Vec::new();
    for name in names {
        let Keys { weight, freshness } = scenario.section(&format!("types.{name}"))?;
        if weight > 0.0 {
            types.push(ContentType { name: name.into(), weight, freshness: whole_ms(freshness) });
        }
    }
    if !(1..=requests.contents as usize).contains(&types.len()) {
        return Err("at least one of the [types], and at most `demand.contents`, must have a weight above 0".to_owned().into());
    }
    Ok(types)
}
