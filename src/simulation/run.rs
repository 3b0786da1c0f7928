//! Ties a plan's apps, Agents and forwarders together, and tells the host what to do.

use std::collections::VecDeque;

use super::course::Course;
use super::stack::{Command, Hop, NewStack, Orders, Stack};
use super::station::Occupant;
use super::vitals::Vitals;
use super::{Catalogue, Link, Plan};
use crate::forwarding::Mode;
use crate::model::message::Motion;
use crate::model::{DensityMap, Field, Header, NodeId, Packet, Time};
use crate::node::wire::Heard;
use crate::node::{Agent, Setup};
use crate::policy::Policy;
use crate::scheme::Needs;
use crate::simulation::network::{Metrics, Network, Spread};

const TICK: Time = Time::from_secs(1);

/// Looks at a run once in each simulated second.
pub type Watch = Box<dyn FnMut(Time, &mut Run)>;

/// What a run holds for one node, beside its Agent.
struct Seat {
    course: Course,
    /// The earliest wake-up that the host holds.
    alarm: Time,
    taken: Option<(Box<dyn Stack>, Occupant)>,
}

pub struct Run {
    pub plan: Plan,
    pub network: Network,
    policy: Policy,
    new_stack: NewStack,
    seats: Vec<Seat>,
    commands: VecDeque<(NodeId, Command)>,
    spread: Option<Spread>,
    /// When the vehicles' visits are next noted, from which a scheme finds the hot regions.
    next_census: Time,
    vitals: Vitals,
}

impl Run {
    /// The host first carries out the commands, and calls [`Self::tick`] at time 0.
    pub fn new(plan: Plan, policy: Policy, new_stack: NewStack) -> Self {
        let count = plan.stations.len();
        let needs = (policy.scheme.needs)(&policy.settings);
        let mut run = Self {
            network: network_of(&plan, needs),
            next_census: if needs == Needs::Steering { Time::ZERO } else { Time::MAX },
            plan,
            policy,
            new_stack,
            seats: (0..count)
                .map(|_| Seat { course: Course::default(), alarm: Time::MAX, taken: None })
                .collect(),
            commands: VecDeque::new(),
            spread: None,
            vitals: Vitals::default(),
        };
        (0..count).for_each(|id| run.set_alarm(id as NodeId, Time::ZERO));
        run
    }

    pub fn poll_command(&mut self) -> Option<(NodeId, Command)> {
        self.commands.pop_front()
    }

    /// Whether the radios must pass on the unicast frames of others too.
    pub fn overhears(&self) -> bool {
        self.policy.overhears()
    }

    pub fn has_commands(&self) -> bool {
        !self.commands.is_empty()
    }

    /// The work that concerns all nodes. Returns when to call again, or `None` at the run's end.
    pub fn tick(&mut self, now: Time) -> Option<Time> {
        let ids = 0..self.seats.len() as NodeId;
        let routed = self.plan.forwarding == Mode::Routed;
        let ends = now >= self.plan.duration && self.spread.is_none();
        if routed || ends {
            ids.clone().for_each(|id| self.advance(id, now));
        }
        if routed {
            self.network.update_routes();
            ids.for_each(|id| self.flush(id, now));
        }
        if self.plan.forwarding == Mode::Spray && now.is_zero() {
            self.network.update_wired_routes();
        }
        if now >= self.next_census {
            self.next_census += DensityMap::SAMPLE_INTERVAL;
            self.network.add_visits(self.plan.vehicle_positions(now));
        }
        self.vitals.tick(&self.plan, &mut self.network, now, TICK);
        let is_warm = !self.plan.warmup.is_zero() && now >= self.plan.warmup;
        if is_warm && self.network.distinct_at_warmup.is_none() {
            self.network.distinct_at_warmup = Some(self.network.spread().distinct_cached);
        }
        if ends {
            self.spread = Some(self.network.spread());
        }
        if self.spread.is_some() {
            return (self.network.ledger.unsettled() > 0).then_some(now + TICK);
        }
        Some((now + TICK).min(self.plan.duration))
    }

    pub fn wake(&mut self, id: NodeId, now: Time) {
        let alarm = &mut self.seats[id as usize].alarm;
        if *alarm > now {
            return;
        }
        *alarm = Time::MAX;
        if self.seats[id as usize].taken.as_ref().is_none_or(|(_, it)| it.until <= now) {
            self.change_occupant(id, now);
        }
        self.advance(id, now);
        if let Some((stack, occupant)) = &mut self.seats[id as usize].taken {
            occupant.consumer.on_timer(&self.plan, now, &mut self.network.ledger);
            let agent = self.network.agent(id).expect("an occupant has an Agent");
            for data in occupant.due_publications(&self.plan, now) {
                stack.publish(agent, data, &mut Orders(id, &mut self.commands));
            }
            stack.on_timer(agent);
        }
        self.flush(id, now);
    }

    /// A frame has come over a link.
    pub fn receive(&mut self, id: NodeId, now: Time, hop: Hop, heard: Heard) {
        self.advance(id, now);
        if let Some(((stack, _), agent)) =
            self.seats[id as usize].taken.as_mut().zip(self.network.agent(id))
        {
            stack.receive(agent, hop, heard);
            self.flush(id, now);
        }
    }

    /// A stack that lives in the host has a packet for the node's own apps.
    pub fn deliver(&mut self, id: NodeId, now: Time, packet: &Packet, header: &Header) {
        self.hand_to_apps(id, now, packet, header);
        self.flush(id, now);
    }

    /// Makes a request outside the plan's demand, for a test that tells a story.
    pub fn request(&mut self, id: NodeId, now: Time, item: u32) {
        self.advance(id, now);
        if let Some((_, occupant)) = &mut self.seats[id as usize].taken {
            occupant.consumer.request(&self.plan, now, item, &mut self.network.ledger);
        }
        self.flush(id, now);
    }

    /// Counts one 802.11 transmission.
    pub fn count_frame(&mut self, id: NodeId, now: Time, duration: Time) {
        let measured = (self.plan.warmup..self.plan.duration).contains(&now);
        if measured && self.seats[id as usize].taken.is_some() {
            self.network.frames_sent += 1;
            *self.network.airtime.get_or_insert_default() += duration;
            self.vitals.count_frame(id, duration);
        }
    }

    /// `None` until the run has ended.
    pub fn metrics(&mut self) -> Option<Metrics> {
        let spread = self.spread.filter(|_| self.network.ledger.unsettled() == 0)?;
        let warnings = self.vitals.warnings(self.network.ledger.requests);
        Some(Metrics { warnings, ..self.network.metrics(spread, &[self.policy.scheme]) })
    }

    fn motion(&mut self, id: NodeId, now: Time) -> Motion {
        let course = &mut self.seats[id as usize].course;
        course.follow(&self.plan.stations[id as usize], now);
        course.motion(now.as_secs_f64())
    }

    /// Tells the node's Agent the time and its place.
    pub fn advance(&mut self, id: NodeId, now: Time) {
        let motion = self.motion(id, now);
        self.network.agent(id).into_iter().for_each(|agent| agent.advance(now, motion));
    }

    fn change_occupant(&mut self, id: NodeId, now: Time) {
        let (motion, taken) = (self.motion(id, now), &mut self.seats[id as usize].taken);
        if let Some((_, gone)) = taken.take() {
            gone.consumer.abandon(&mut self.network.ledger);
            self.network.leave(id);
        }
        let station = &self.plan.stations[id as usize];
        let Some(trip) = station.trip(now).filter(|trip| trip.start() <= now) else { return };
        let mut profile = station.profile.clone();
        profile.radios = station.antennas.len() as u8;
        profile.range_m = self.plan.range_m(station);
        profile.wired = self.plan.wired_peers(id);
        profile.produces = station.share.is_some();
        let publishes =
            profile.produces && !self.plan.repositories && self.policy.protects_own() != Time::MAX;
        profile.repository.extend(station.share.filter(|_| !publishes).map(Catalogue::prefix));
        let setup = Setup {
            profile,
            policy: self.policy.clone(),
            forwarding: self.plan.forwarding,
            seed: self.plan.seed,
            stream: trip.stream,
            measured: self.plan.warmup..self.plan.duration,
        };
        self.network.join(Agent::new(setup, now, motion));
        let stack = (self.new_stack)(&mut Orders(id, &mut self.commands));
        *taken = Some((stack, Occupant::new(&self.plan, station, trip, publishes, now)));
    }

    fn hand_to_apps(&mut self, id: NodeId, now: Time, packet: &Packet, header: &Header) {
        let consumer = self.seats[id as usize].taken.as_mut().map(|(_, it)| &mut it.consumer);
        match (packet, consumer) {
            (Packet::Data(data), Some(consumer)) => {
                let ledger = &mut self.network.ledger;
                consumer.on_data(&self.plan, now, data.name.key(), header.into(), ledger);
            }
            (Packet::Interest(interest), _) => {
                let data = self.plan.catalogue.data(&interest.name);
                let mut header = Header::default();
                // Where producers publish, a repository holds the version last published.
                if !self.plan.repositories && !data.freshness.is_zero() {
                    let (now_ms, period_ms) = (now.as_millis(), data.freshness.as_millis());
                    header.set(Field::ProducedMs, (now_ms - now_ms % period_ms) as u64);
                }
                self.inject(id, Packet::Data(data), header);
            }
            _ => {}
        }
    }

    fn inject(&mut self, id: NodeId, packet: Packet, header: Header) {
        if let Some(((stack, _), agent)) =
            self.seats[id as usize].taken.as_mut().zip(self.network.agent(id))
        {
            stack.inject(agent, packet, header, &mut Orders(id, &mut self.commands));
        }
    }

    /// Moves packets between a node's apps and its stack until both are still.
    fn flush(&mut self, id: NodeId, now: Time) {
        while let Some(((stack, occupant), agent)) =
            self.seats[id as usize].taken.as_mut().zip(self.network.agent(id))
        {
            let orders = &mut Orders(id, &mut self.commands);
            if let Some((packet, header)) = stack.poll(agent, orders) {
                self.hand_to_apps(id, now, &packet, &header);
            } else if let Some(interest) = occupant.consumer.poll_interest() {
                stack.inject(agent, Packet::Interest(interest), Header::default(), orders);
            } else {
                stack.rest(agent, orders);
                break;
            }
        }
        self.set_alarm(id, now);
    }

    fn set_alarm(&mut self, id: NodeId, now: Time) {
        let seat = &mut self.seats[id as usize];
        let due = match seat.taken.as_ref().zip(self.network.agent(id)) {
            Some(((stack, occupant), agent)) => {
                stack.next_deadline(agent).unwrap_or(Time::MAX).min(occupant.next_deadline())
            }
            None => self.plan.stations[id as usize].trip(now).map_or(Time::MAX, |it| it.start()),
        };
        if due < seat.alarm {
            seat.alarm = due;
            self.commands.push_back((id, Command::Wake(due.max(now))));
        }
    }
}

fn network_of(plan: &Plan, needs: Needs) -> Network {
    let mut network = Network::default();
    network.airtime = Some(Time::ZERO);
    network.segments = plan.catalogue.segments;
    network.topology.longer_range_links = plan.link == Link::Longer;
    network.topology.wires = plan.wires.iter().map(|wire| wire.ends).collect();
    for (id, station) in (0..).zip(&plan.stations) {
        network.topology.antennas.extend(station.antennas.iter().map(|antenna| (id, *antenna)));
        station.share.into_iter().for_each(|share| network.announce(&Catalogue::prefix(share), id));
    }
    if needs >= Needs::Positions {
        let mut density = DensityMap::default();
        let samples = (0..).map(|n| DensityMap::SAMPLE_INTERVAL * n);
        for now in samples.take_while(|now| *now <= plan.duration) {
            plan.vehicle_positions(now).for_each(|position| density.add(now, position));
        }
        network.set_density(density);
    }
    network
}
