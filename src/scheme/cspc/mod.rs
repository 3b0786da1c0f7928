//! CSPC: caching by community similarity, privacy rating and content popularity.
//!
//! Zhao, Qin, Gao, Foh and Chao, IEEE Access 2017.

mod history;
mod parameters;
mod rating;

use super::interface::{About, Neighbour, Node, Packet, Scheme};
use super::{Needs, Registration};
use crate::cache::popularity::Counts;
use crate::model::parameter::Parameter;
use crate::model::{Field, Key, KeyMap, NodeId, Privacy, Time};
use crate::scheme::context::Neighbours;
use history::History;
use parameters::{
    CONTENT_MATCH, CONTENT_SCALE, GAMMA, INTERVAL_FROM, LAMBDA, LEVEL_FROM, LEVELS, MOVING_PARTNER,
    RATING_PERIOD, SIGNS, THRESHOLDS, UTILITIES, WEIGHTS, WINDOW,
};
use rating::Rating;

/// The names whose requests a node counts.
const COUNTED_NAMES: usize = 1 << 16;

pub const REGISTRATION: Registration = Registration {
    // Its beacons only say who is there.
    needs: |_| Needs::Nothing,
    check: parameters::check,
    ..Registration::of::<Cspc>(parameters::ALL)
};

/// Equation 8: 1 for the most popular contents, `levels` for the least.
pub fn level(popularity: f64, lowest: f64, highest: f64, levels: u64) -> u64 {
    if highest <= lowest {
        return 1;
    }
    // The nudge keeps a count that lies exactly on a boundary from being rounded below it.
    let steps = levels as f64 * (popularity / lowest).ln() / (highest / lowest).ln() + 1e-9;
    levels.saturating_sub(steps as u64).max(1)
}

/// Equation 6.
pub fn probability(weights: [f64; 3], terms: [f64; 3]) -> f64 {
    weights.iter().zip(terms).map(|(weight, term)| weight * term).sum::<f64>().clamp(0.0, 1.0)
}

/// Where a reading other than the default is chosen.
struct Readings {
    matches_names: bool,
    sums_content: bool,
    partner_answers: bool,
    source_levels: bool,
    counts_from_candidate: bool,
}

struct Cspc {
    readings: Readings,
    /// The level that came with each stored copy, under `level_from=source`.
    carried: KeyMap<u64>,
    weights: [f64; 3],
    utilities: [f64; 4],
    /// What each privacy class adds to the interval: equations 10 and 11.
    shifts: [i64; 4],
    levels: u64,
    rating: Rating,
    requests: Counts,
    components: History<Key>,
    neighbours: History<NodeId>,
    /// For how long a beacon makes its sender a neighbour.
    stay: Time,
}

impl Cspc {
    /// Equation 8, from the requests that this node has seen.
    fn own_level(&self, key: Key) -> u64 {
        let counts = &self.requests;
        let [count, lowest, highest] = [counts.count(key), counts.lowest(), counts.highest()];
        level(count as f64, lowest as f64, highest as f64, self.levels)
    }

    /// Whether the Data has passed its interval, as equations 10 and 11 shift it.
    fn is_candidate(&self, data: &Packet) -> bool {
        let field = |field| data.header.get(field).unwrap_or(0);
        let shift = self.shifts[self.rating.class as usize];
        field(Field::SinceCopy) >= field(Field::Interval).saturating_add_signed(shift)
    }

    /// From the Data that came before this one. A name with no categories resembles nothing.
    fn content_similarity(&self, data: &Packet, now: Time) -> f64 {
        let scale = if self.readings.sums_content { 1.0 } else { self.components.full_strength };
        let (mut sum, mut count) = (0.0, 0.0);
        each_component(data, self.readings.matches_names, |it| {
            sum += self.components.strength(it, now) / scale;
            count += 1.0;
        });
        sum / f64::max(count, 1.0)
    }

    /// Equation 5. Under `moving_partner=answerer` the scheme's field is that node's id plus 1.
    fn moving_similarity(&self, data: &Packet, sender: NodeId, now: Time) -> f64 {
        let answerer = data.field.checked_sub(1).and_then(|id| NodeId::try_from(id).ok());
        let partner = answerer.filter(|_| self.readings.partner_answers).unwrap_or(sender);
        // The other end of a wire is always a neighbour.
        if partner == sender && !data.by_radio { 1.0 } else { self.neighbours.share(partner, now) }
    }

    /// Equation 6, with its terms measured.
    fn chance(&self, node: &Node, data: &Packet, sender: NodeId) -> f64 {
        let content = self.content_similarity(data, node.now);
        let moving = self.moving_similarity(data, sender, node.now);
        let utility = self.utilities[self.rating.class as usize];
        let chance = probability(self.weights, [content, moving, utility]);
        node.measure("content_similarity", content, 1.0);
        node.measure("moving_similarity", moving, 1.0);
        node.measure("privacy_utility", utility, 1.0);
        node.measure("probability", chance, 1.0);
        chance
    }
}

/// Equation 9, read backward.
fn level_of(data: &Packet) -> u64 {
    data.header.get(Field::Interval).unwrap_or(0).saturating_add(1)
}

/// The θ of equation 4.
fn each_component(data: &Packet, whole_name: bool, mut visit: impl FnMut(Key)) {
    match whole_name {
        true => visit(Key(data.content_key())),
        false => data.parsed_name().categories().for_each(visit),
    }
}

impl Scheme for Cspc {
    const ABOUT: About = About::new(
        "cspc",
        "cache at popularity-set hop intervals, by similarity and privacy rating",
    )
    .with_citation("Zhao, Qin, Gao, Foh and Chao, IEEE Access 2017");
    const FIGURES: &[&str] = &[
        "level",
        "candidate_share",
        "probability",
        "content_similarity",
        "moving_similarity",
        "privacy_utility",
    ];
    const BEACONS: bool = true;
    const READS_NAMES: bool = false;

    fn new(node: &Node) -> Self {
        let (settings, profile) = (node.settings(), node.profile());
        let number = |parameter: Parameter| settings.number(&parameter);
        let (weights, window) = (WEIGHTS.map(number), number(WINDOW) as u32);
        let class = Privacy::ALL[usize::from(profile.privacy_class)];
        let sign = if settings.is(&SIGNS, "table") { -1 } else { 1 };
        let [lambda, gamma] = [LAMBDA, GAMMA].map(|it| sign * number(it) as i64);
        Self {
            readings: Readings {
                matches_names: settings.is(&CONTENT_MATCH, "name"),
                sums_content: settings.is(&CONTENT_SCALE, "sum"),
                partner_answers: settings.is(&MOVING_PARTNER, "answerer"),
                source_levels: settings.is(&LEVEL_FROM, "source"),
                counts_from_candidate: settings.is(&INTERVAL_FROM, "candidate"),
            },
            carried: KeyMap::default(),
            weights: weights.map(|weight| weight / weights.iter().sum::<f64>()),
            utilities: UTILITIES.map(number),
            shifts: [-lambda, -lambda, 0, gamma],
            levels: number(LEVELS) as u64,
            rating: Rating::new(class, settings.time(&RATING_PERIOD), THRESHOLDS.map(number)),
            requests: Counts::new(COUNTED_NAMES),
            components: History::new(window),
            neighbours: History::new(window),
            stay: Neighbours::new(profile.beacon_interval).lifetime(),
        }
    }

    fn admit(&mut self, node: &Node, data: &Packet) -> bool {
        let Some(sender) = data.from else { return false };
        let is_candidate = self.is_candidate(data);
        node.measure("candidate_share", is_candidate.into(), 1.0);
        is_candidate && node.chance(self.chance(node, data, sender))
    }

    fn on_data(&mut self, node: &Node, data: &Packet, kept: bool) -> u64 {
        if data.from.is_some() {
            each_component(data, self.readings.matches_names, |it| {
                self.components.mark(it, node.now, Time::ZERO);
            });
            let restarts = kept || (self.readings.counts_from_candidate && self.is_candidate(data));
            let passed = data.header.get(Field::SinceCopy).unwrap_or(0);
            node.tag(Field::SinceCopy, (!restarts).then_some(passed.saturating_add(1)));
            if kept && self.readings.source_levels {
                self.carried.insert(Key(data.key), level_of(data));
            }
        }
        data.field
    }

    fn on_erase(&mut self, _: &Node, key: u64) {
        self.carried.remove(&Key(key));
    }

    fn on_receive(&mut self, node: &Node, data: &Packet) -> Option<NodeId> {
        self.rating.add(node.now, !data.refused);
        None
    }

    fn on_interest(&mut self, _: &Node, interest: &Packet) -> u64 {
        self.requests.add(Key(interest.key));
        interest.field
    }

    fn on_answer(&mut self, node: &Node, data: &Packet, _: bool) -> u64 {
        let (key, hops) = (Key(data.key), data.interest_hops);
        let level = self.carried.get(&key).copied().unwrap_or_else(|| self.own_level(key));
        node.measure("level", if hops > 0 { level as f64 } else { 0.0 }, (hops > 0).into());
        // Equation 9.
        node.tag(Field::Interval, Some(level - 1));
        // The id plus 1, since a field of 0 is not sent.
        if self.readings.partner_answers { u64::from(node.id()) + 1 } else { data.field }
    }

    fn on_beacon(&mut self, node: &Node, from: &Neighbour) {
        self.neighbours.mark(from.id, node.now, self.stay);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn levels_of_100_000_items_whose_popularity_is_one_over_rank() {
        let of_rank = |rank: f64| level(1.0 / rank, 1e-5, 1.0, 4);
        let ranks = [1.0, 17.0, 18.0, 316.0, 317.0, 5623.0, 5624.0, 1e5];
        assert_eq!(ranks.map(of_rank), [1, 1, 2, 2, 3, 3, 4, 4]);
        assert_eq!(level(3.0, 3.0, 3.0, 4), 1);
        assert_eq!(
            [1.0, 3.0, 9.0, 27.0, 81.0].map(|count| level(count, 1.0, 81.0, 4)),
            [4, 3, 2, 1, 1]
        );
    }

    #[test]
    fn equal_weights_average_the_three_terms() {
        assert!((probability([1.0 / 3.0; 3], [0.64, 0.5, 0.9]) - 0.68).abs() < 1e-12);
    }
}
