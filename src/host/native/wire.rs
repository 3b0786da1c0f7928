//! One direction of a point-to-point link.

use std::collections::VecDeque;

use super::agenda::Ns;
use crate::simulation::Wire;

/// Besides the one that is being sent.
const QUEUE_FRAMES: usize = 1000;
const PPP_HEADER_BYTES: usize = 2;

pub struct Strand {
    ns_per_byte: f64,
    delay: Ns,
    /// When each frame that has not yet left will have.
    departures: VecDeque<Ns>,
}

impl Strand {
    pub fn new(wire: &Wire) -> Self {
        let (ns_per_byte, delay) = (8000.0 / wire.rate_mbps, wire.delay.as_nanos() as Ns);
        Self { ns_per_byte, delay, departures: VecDeque::new() }
    }

    /// When a frame of this size arrives, unless the queue is full.
    pub fn carry(&mut self, now: Ns, bytes: usize) -> Option<Ns> {
        while self.departures.front().is_some_and(|it| *it <= now) {
            self.departures.pop_front();
        }
        if self.departures.len() > QUEUE_FRAMES {
            return None;
        }
        let span = ((bytes + PPP_HEADER_BYTES) as f64 * self.ns_per_byte + 0.5) as Ns;
        let departure = self.departures.back().unwrap_or(&now) + span;
        self.departures.push_back(departure);
        Some(departure + self.delay)
    }
}
