//! A kinetic tournament (Basch, Guibas and Hershberger, SODA 1997): the lowest of ranks whose order
//! changes as a count grows.

use crate::cache::replacement::Slot;

/// Which of two ranks is the lower at the present count.
pub struct Verdict {
    pub first_is_lower: bool,
    /// It holds while the count is below this.
    pub until: f64,
}

#[derive(Clone, Copy)]
struct Match {
    lowest: Option<Slot>,
    /// The count at which this match, or one below it, must be played again.
    until: f64,
}

const UNPLAYED: Match = Match { lowest: None, until: f64::NEG_INFINITY };

/// Only the matches that a change or the count has put in doubt are played again, and only when
/// the lowest is asked for.
pub struct Tournament<R> {
    /// By slot. The length is 0 or a power of two.
    ranks: Vec<Option<R>>,
    /// The final is at 1, and match i is between 2i and 2i + 1. The slots follow the last match.
    matches: Vec<Match>,
    len: usize,
}

impl<R> Default for Tournament<R> {
    fn default() -> Self {
        Self { ranks: Vec::new(), matches: Vec::new(), len: 0 }
    }
}

impl<R: Copy> Tournament<R> {
    pub fn len(&self) -> usize {
        self.len
    }

    /// Enters `slot`, changes its rank, or with `None` takes it out.
    pub fn set(&mut self, slot: Slot, rank: Option<R>) {
        let slot = slot as usize;
        if slot >= self.ranks.len() {
            self.ranks.resize((slot + 1).next_power_of_two(), None);
            self.matches = vec![UNPLAYED; self.ranks.len()];
        }
        self.len += usize::from(rank.is_some());
        self.len -= usize::from(std::mem::replace(&mut self.ranks[slot], rank).is_some());
        let mut at = (self.ranks.len() + slot) / 2;
        while at > 0 && self.matches[at].until > UNPLAYED.until {
            self.matches[at] = UNPLAYED;
            at /= 2;
        }
    }

    /// `count` may fall only once every rank whose place depended on it has been set again.
    pub fn lowest(&mut self, count: f64, judge: impl Fn(&R, &R) -> Verdict) -> Option<(Slot, R)> {
        let last = self.play(1, count, &judge);
        self.entrant(last)
    }

    fn entrant(&self, played: Match) -> Option<(Slot, R)> {
        played.lowest.and_then(|slot| Some((slot, self.ranks[slot as usize]?)))
    }

    fn play(&mut self, at: usize, count: f64, judge: &impl Fn(&R, &R) -> Verdict) -> Match {
        if let Some(slot) = at.checked_sub(self.ranks.len()) {
            let is_there = self.ranks.get(slot).is_some_and(Option::is_some);
            return Match { lowest: is_there.then_some(slot as Slot), until: f64::INFINITY };
        }
        if self.matches[at].until <= count {
            let [left, right] = [2 * at, 2 * at + 1].map(|below| self.play(below, count, judge));
            let mut played =
                Match { lowest: left.lowest.or(right.lowest), until: left.until.min(right.until) };
            if let Some(((_, first), (slot, second))) = self.entrant(left).zip(self.entrant(right))
            {
                let verdict = judge(&first, &second);
                played.until = played.until.min(verdict.until);
                if !verdict.first_is_lower {
                    played.lowest = Some(slot);
                }
            }
            self.matches[at] = played;
        }
        self.matches[at]
    }
}
