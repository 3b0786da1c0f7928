//! One channel's radios and their frame exchanges: queues, ACKs and retries.

use std::collections::VecDeque;
use std::rc::Rc;

use super::agenda::{Agenda, Ns};
use super::parcel::{Parcel, Report};
use super::phy::Phy;
use super::propagation::{Propagation, Ray, warm};
use super::receiver::{Receiver, Signal};
use crate::model::{NodeId, Random, random_stream};
use crate::simulation::Plan;

const QUEUE_FRAMES: usize = 500;
const QUEUE_AGE: Ns = 500_000_000;

/// A radio's index on its channel.
type Index = u32;

enum Event {
    /// The backoff ends, unless the medium has been busy meanwhile.
    Access(Index),
    /// The next listener of this flight has had all of it.
    End(u32),
    SendAck {
        from: Index,
        to: Index,
    },
    /// `waited` says that a frame which began in time has been waited out.
    AckTimeout {
        radio: Index,
        attempt: u32,
        waited: bool,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Idle,
    Contending,
    AwaitingAck,
}

struct Mac {
    node: NodeId,
    /// Among the node's own radios.
    number: u8,
    state: State,
    /// Frames, and when each is too old to be sent.
    queue: VecDeque<(Rc<Parcel>, Ns)>,
    attempt: u32,
    /// The end of its last broadcast, after which it already has a backoff.
    broadcasts_until: Ns,
    backoffs: Random,
}

/// A transmission, for as long as a radio that cares has yet to get its end.
#[derive(Default)]
struct Flight {
    sender: Index,
    serial: u32,
    /// `None` for an ACK.
    parcel: Option<Rc<Parcel>>,
    /// By when it ends at each, the latest first.
    listeners: Vec<(Ns, Index)>,
}

pub struct Medium {
    phy: Phy,
    propagation: Propagation,
    receivers: Vec<Receiver>,
    macs: Vec<Mac>,
    /// By node.
    indices: Vec<Option<Index>>,
    overhears: bool,
    /// Of the last transmission. It is kept for its allocation.
    rays: Vec<Ray>,
    flights: Vec<Flight>,
    spare_flights: Vec<u32>,
    transmissions: u32,
    agenda: Agenda<Event>,
}

impl Medium {
    /// If radios `overhear`, they report the unicast frames of others too.
    pub fn new(plan: &Plan, channel: usize, overhears: bool) -> Result<Self, String> {
        let phy = Phy::new(plan.channels[channel])?;
        let (mut antennas, mut receivers, mut macs, mut indices) = (vec![], vec![], vec![], vec![]);
        for (node, station) in (0..).zip(&plan.stations) {
            let number = station.antennas.iter().position(|it| it.channel == channel);
            indices.push(number.map(|_| macs.len() as Index));
            let Some(number) = number else { continue };
            let stream = (channel as u64) << 32 | u64::from(node);
            let mut backoffs = random_stream(plan.seed, "backoff", stream);
            let mut receiver = Receiver::new(random_stream(plan.seed, "reception", stream));
            receiver.dcf.back_off(0, &mut backoffs);
            receivers.push(receiver);
            antennas.push((node, station.antennas[number].range_m));
            macs.push(Mac {
                node,
                number: number as u8,
                state: State::Idle,
                queue: VecDeque::new(),
                attempt: 0,
                broadcasts_until: 0,
                backoffs,
            });
        }
        let propagation = Propagation::new(plan, channel, &phy, &antennas);
        let (rays, flights, spare_flights, transmissions, agenda) = Default::default();
        Ok(Self {
            phy,
            propagation,
            receivers,
            macs,
            indices,
            overhears,
            rays,
            flights,
            spare_flights,
            transmissions,
            agenda,
        })
    }

    fn index(&self, node: NodeId) -> Option<Index> {
        *self.indices.get(node as usize)?
    }

    pub fn has(&self, node: NodeId) -> bool {
        self.index(node).is_some()
    }

    /// A full queue refuses it.
    pub fn enqueue(&mut self, now: Ns, parcel: Rc<Parcel>) {
        let Some(radio) = self.index(parcel.from) else { return };
        let (mac, receiver) = (&mut self.macs[radio as usize], &mut self.receivers[radio as usize]);
        if mac.state == State::Idle && mac.broadcasts_until <= now {
            receiver.catch_up(now, &self.phy);
            receiver.dcf.on_first_frame(now, &self.phy, &mut mac.backoffs);
        }
        // A frame that awaits its ACK keeps its place, however old.
        let first = usize::from(mac.state == State::AwaitingAck);
        while mac.queue.get(first).is_some_and(|(_, expires)| *expires <= now) {
            mac.queue.remove(first);
        }
        if mac.queue.len() < QUEUE_FRAMES {
            mac.queue.push_back((parcel, now + QUEUE_AGE));
        }
        if mac.state == State::Idle {
            self.contend(radio, now);
        }
    }

    pub fn next_time(&self) -> Option<Ns> {
        self.agenda.next_time()
    }

    /// Handles the next event.
    pub fn step(&mut self, plan: &Plan) -> Option<Report> {
        let (now, event) = self.agenda.take(Ns::MAX)?;
        match event {
            Event::Access(radio) => self.access(plan, radio, now),
            Event::End(flight) => self.end(flight, now),
            Event::SendAck { from, to } => Some(self.transmit(plan, from, now, None, Some(to))),
            Event::AckTimeout { radio, attempt, waited } => {
                let mac = &self.macs[radio as usize];
                if mac.state == State::AwaitingAck && mac.attempt == attempt {
                    let end = self.receivers[radio as usize].receiving_until(now, &self.phy);
                    let later = Event::AckTimeout { radio, attempt, waited: true };
                    match end.filter(|_| !waited) {
                        Some(end) => self.agenda.add(end + 1, later),
                        None => self.end_try(radio, now, false),
                    }
                }
                None
            }
        }
    }

    fn contend(&mut self, radio: Index, now: Ns) {
        let mac = &mut self.macs[radio as usize];
        mac.state = if mac.queue.is_empty() { State::Idle } else { State::Contending };
        if mac.state == State::Contending {
            let at = self.receivers[radio as usize].dcf.access_time(&self.phy);
            self.agenda.add(at.max(now), Event::Access(radio));
        }
    }

    fn access(&mut self, plan: &Plan, radio: Index, now: Ns) -> Option<Report> {
        let (mac, receiver) = (&mut self.macs[radio as usize], &mut self.receivers[radio as usize]);
        receiver.catch_up(now, &self.phy);
        while mac.queue.front().is_some_and(|(_, expires)| *expires <= now) {
            mac.queue.pop_front();
        }
        let head = mac.queue.front().filter(|_| receiver.dcf.access_time(&self.phy) <= now);
        let Some(parcel) = head.map(|(parcel, _)| parcel.clone()) else {
            self.contend(radio, now);
            return None;
        };
        let (to, end) = (parcel.to, now + self.phy.airtime(parcel.bytes.len()));
        let report =
            self.transmit(plan, radio, now, Some(parcel), to.and_then(|it| self.index(it)));
        let mac = &mut self.macs[radio as usize];
        if to.is_some() {
            (mac.state, mac.attempt) = (State::AwaitingAck, mac.attempt.wrapping_add(1));
            let timeout = Event::AckTimeout { radio, attempt: mac.attempt, waited: false };
            self.agenda.add(end + self.phy.ack_timeout(), timeout);
        } else {
            mac.broadcasts_until = end;
            self.end_try(radio, now, true);
        }
        Some(report)
    }

    fn end_try(&mut self, radio: Index, now: Ns, succeeded: bool) {
        let (mac, dcf) = (&mut self.macs[radio as usize], &mut self.receivers[radio as usize].dcf);
        if dcf.end_try(succeeded) {
            mac.queue.pop_front();
        }
        dcf.defer(now, now, &self.phy);
        dcf.back_off(now, &mut mac.backoffs);
        self.contend(radio, now);
    }

    /// Sends a parcel, or else an ACK.
    fn transmit(
        &mut self,
        plan: &Plan,
        sender: Index,
        now: Ns,
        parcel: Option<Rc<Parcel>>,
        to: Option<Index>,
    ) -> Report {
        let (phy, is_ack) = (&self.phy, parcel.is_none());
        let airtime = parcel.as_ref().map_or(phy.ack_airtime, |it| phy.airtime(it.bytes.len()));
        self.receivers[sender as usize].transmit(now, now + airtime, phy);
        let number = self.spare_flights.pop().unwrap_or_else(|| {
            self.flights.push(Flight::default());
            self.flights.len() as u32 - 1
        });
        let flight = &mut self.flights[number as usize];
        let serial = self.transmissions;
        self.transmissions = serial.wrapping_add(1);
        (flight.sender, flight.serial, flight.parcel) = (sender, serial, parcel);
        let (all_listen, awaits_ack) =
            (to.is_none() || (self.overhears && !is_ack), to.is_some() && !is_ack);
        self.propagation.spread(plan, sender, now, &mut self.rays);
        warm(self.rays.iter().map(|it| self.receivers[it.antenna as usize].digest()));
        for &Ray { antenna: radio, mw, delay } in &self.rays {
            let (start, end, is_addressee) =
                (now + delay, now + delay + airtime, to == Some(radio));
            let signal =
                Signal { start, end, mw, serial, is_ack, reserves: awaits_ack && !is_addressee };
            self.receivers[radio as usize].hear(now, signal, phy);
            if (all_listen || is_addressee) && mw >= phy.threshold_mw {
                flight.listeners.push((end, radio));
            }
        }
        flight.listeners.sort_unstable_by(|a, b| b.cmp(a));
        self.await_listener(number);
        Report::Sent { node: self.macs[sender as usize].node, airtime }
    }

    fn await_listener(&mut self, number: u32) {
        let flight = &mut self.flights[number as usize];
        match flight.listeners.last() {
            Some((end, _)) => self.agenda.add(*end, Event::End(number)),
            None => {
                flight.parcel = None;
                self.spare_flights.push(number);
            }
        }
    }

    fn end(&mut self, number: u32, now: Ns) -> Option<Report> {
        let flight = &mut self.flights[number as usize];
        let (_, radio) = flight.listeners.pop()?;
        let (sender, serial, parcel) = (flight.sender, flight.serial, flight.parcel.clone());
        self.await_listener(number);
        if !self.receivers[radio as usize].has_decoded(serial, now, &self.phy) {
            return None;
        }
        let Mac { node, number, state, .. } = self.macs[radio as usize];
        let Some(parcel) = parcel else {
            if state == State::AwaitingAck {
                self.end_try(radio, now, true);
            }
            return None;
        };
        if parcel.to == Some(node) {
            self.agenda.add(now + self.phy.sifs, Event::SendAck { from: radio, to: sender });
        }
        parcel.is_new_to(node).then_some(Report::Arrived { node, radio: Some(number), parcel })
    }
}
