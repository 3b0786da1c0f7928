//! When a station may send: 802.11's distributed coordination function.

use rand::Rng;

use super::agenda::Ns;
use super::phy::Phy;
use crate::model::Random;

const SMALLEST_WINDOW: u32 = 15;
const LARGEST_WINDOW: u32 = 1023;
const MOST_TRIES: u32 = 7;

#[derive(Default)]
pub struct Dcf {
    /// By carrier sense, by a Duration field, or by the station's own frame.
    busy_until: Ns,
    /// After a frame that could not be decoded, DIFS counts from here.
    cautious_until: Ns,
    /// What is left of the backoff, and since when.
    slots: u32,
    counted_to: Ns,
    /// Tries in a row that got no ACK.
    failures: u32,
}

impl Dcf {
    fn countdown_start(&self, phy: &Phy) -> Ns {
        (self.busy_until.max(self.cautious_until) + phy.difs).max(self.counted_to)
    }

    /// When the backoff ends, if the medium stays idle.
    pub fn access_time(&self, phy: &Phy) -> Ns {
        self.countdown_start(phy) + Ns::from(self.slots) * phy.slot
    }

    /// Takes off the whole slots that were idle.
    fn count_down(&mut self, now: Ns, phy: &Phy) {
        if self.slots == 0 {
            return;
        }
        let start = self.countdown_start(phy);
        if let Some(idle) = now.checked_sub(start) {
            let slots = (idle / phy.slot).min(self.slots.into());
            self.slots -= slots as u32;
            self.counted_to = start + slots * phy.slot;
        }
    }

    /// The medium is busy from `now` to `until`, and the backoff frozen.
    pub fn defer(&mut self, now: Ns, until: Ns, phy: &Phy) {
        self.count_down(now, phy);
        self.busy_until = self.busy_until.max(until);
    }

    /// A reception or a transmission has ended. If it was spoilt, EIFS replaces DIFS.
    pub fn note_outcome(&mut self, end: Ns, spoilt: bool, phy: &Phy) {
        self.cautious_until = if spoilt { end + phy.eifs_extra } else { 0 };
    }

    /// A frame has come to an empty queue. With no backoff left, it waits for DIFS if the medium is
    /// idle now, and for a new backoff if not.
    pub fn on_first_frame(&mut self, now: Ns, phy: &Phy, random: &mut Random) {
        self.count_down(now, phy);
        if self.slots == 0 && self.busy_until > now {
            self.back_off(now, random);
        } else if self.slots == 0 {
            self.counted_to = now + phy.difs;
        }
    }

    /// Draws the backoff that follows every frame.
    pub fn back_off(&mut self, now: Ns, random: &mut Random) {
        let window = (((SMALLEST_WINDOW + 1) << self.failures) - 1).min(LARGEST_WINDOW);
        (self.slots, self.counted_to) = (random.random_range(0..=window), now);
    }

    /// Returns whether the frame is done with, delivered or not.
    pub fn end_try(&mut self, succeeded: bool) -> bool {
        self.failures = if succeeded { 0 } else { (self.failures + 1) % MOST_TRIES };
        self.failures == 0
    }
}
