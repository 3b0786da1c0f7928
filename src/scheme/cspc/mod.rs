//! CSPC: caching by community similarity, privacy rating and content popularity.
//!
//! Zhao, Qin, Gao, Foh and Chao, IEEE Access 2017.

mod history;
mod rating;

use super::interface::{About, Neighbour, Node, Packet, Scheme};
use super::{Needs, Registration};
use crate::cache::popularity::Counts;
use crate::model::parameter::{Domain, Origin, Parameter, Settings};
use crate::model::{Field, Key, NodeId, Privacy, Time};
use crate::scheme::context::Neighbours;
use history::{History, LONGEST_WINDOW};
use rating::Rating;

/// The names whose requests a node counts.
const COUNTED_NAMES: usize = 1 << 16;

const fn share(
    name: &'static str,
    default: f64,
    origin: Origin,
    summary: &'static str,
) -> Parameter {
    Parameter::real(name, default, (0.0, 1.0), origin).described("", summary)
}

const WEIGHTS: [Parameter; 3] = [
    share("w_content", 1.0 / 3.0, Origin::Paper, "the weight of content similarity"),
    share("w_moving", 1.0 / 3.0, Origin::Paper, "the weight of moving similarity"),
    share("w_privacy", 1.0 / 3.0, Origin::Paper, "the weight of the privacy utility"),
];
const LAMBDA: Parameter = Parameter::number("lambda", 1.0, Domain::Whole(0, 64), Origin::Paper)
    .described("hops", "taken off the interval by public and class 1 vehicles");
const GAMMA: Parameter = Parameter::number("gamma", 1.0, Domain::Whole(0, 64), Origin::Paper)
    .described("hops", "added to the interval by class 3 vehicles");
const LEVELS: Parameter = Parameter::number("levels", 4.0, Domain::Whole(1, 64), Origin::Ours)
    .described("", "the number of popularity levels, M");
const WINDOW: Parameter =
    Parameter::number("window", 60.0, Domain::Whole(1, LONGEST_WINDOW), Origin::Ours)
        .described("s", "how far both similarities look back");
const RATING_PERIOD: Parameter = Parameter::real("rating_period", 30.0, (0.001, 1e7), Origin::Ours)
    .described("s", "the time between privacy ratings");
const THRESHOLDS: [Parameter; 2] = [
    share("class1_from", 0.85, Origin::Ours, "the least participation that is rated class 1"),
    share("class2_from", 0.7, Origin::Ours, "the least participation that is rated class 2"),
];
const UTILITIES: [Parameter; 4] = [
    share("u_public", 1.0, Origin::Ours, "the privacy utility of a public vehicle or a fixed node"),
    share("u_class1", 0.9, Origin::Ours, "the privacy utility of class 1"),
    share("u_class2", 0.6, Origin::Ours, "the privacy utility of class 2"),
    share("u_class3", 0.3, Origin::Ours, "the privacy utility of class 3"),
];

pub const REGISTRATION: Registration = Registration {
    // Its beacons only say who is there.
    needs: |_| Needs::Nothing,
    check,
    ..Registration::of::<Cspc>(&[
        WEIGHTS[0],
        WEIGHTS[1],
        WEIGHTS[2],
        LAMBDA,
        GAMMA,
        LEVELS,
        WINDOW,
        RATING_PERIOD,
        THRESHOLDS[0],
        THRESHOLDS[1],
        UTILITIES[0],
        UTILITIES[1],
        UTILITIES[2],
        UTILITIES[3],
    ])
};

fn check(settings: &Settings) -> Result<(), String> {
    let sum: f64 = WEIGHTS.iter().map(|weight| settings.number(weight)).sum();
    // Three times 0.33 is close enough.
    if (sum - 1.0).abs() > 0.011 {
        return Err(format!("w_content, w_moving and w_privacy must add up to 1, not {sum:.3}"));
    }
    if settings.number(&THRESHOLDS[0]) < settings.number(&THRESHOLDS[1]) {
        return Err("`class1_from` must not be below `class2_from`".into());
    }
    Ok(())
}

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

struct Cspc {
    weights: [f64; 3],
    utilities: [f64; 4],
    lambda: u64,
    gamma: u64,
    levels: u64,
    rating: Rating,
    requests: Counts,
    categories: History<Key>,
    neighbours: History<NodeId>,
    /// For how long a beacon makes its sender a neighbour.
    stay: Time,
}

impl Cspc {
    /// Equations 10 and 11.
    fn interval(&self, carried: u64) -> u64 {
        match self.rating.class {
            Privacy::Public | Privacy::Class1 => carried.saturating_sub(self.lambda),
            Privacy::Class2 => carried,
            Privacy::Class3 => carried.saturating_add(self.gamma),
        }
    }

    /// From the Data that came before this one. A name with no categories resembles nothing.
    fn content_similarity(&self, data: &Packet, now: Time) -> f64 {
        let name = data.parsed_name();
        let strengths = name.categories().map(|category| self.categories.strength(category, now));
        let (sum, count) = strengths.fold((0.0, 0.0), |(sum, count), it| (sum + it, count + 1.0));
        sum / f64::max(count, 1.0)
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
        Self {
            weights: weights.map(|weight| weight / weights.iter().sum::<f64>()),
            utilities: UTILITIES.map(number),
            lambda: number(LAMBDA) as u64,
            gamma: number(GAMMA) as u64,
            levels: number(LEVELS) as u64,
            rating: Rating::new(class, settings.time(&RATING_PERIOD), THRESHOLDS.map(number)),
            requests: Counts::new(COUNTED_NAMES),
            categories: History::new(window),
            neighbours: History::new(window),
            stay: Neighbours::new(profile.beacon_interval).lifetime(),
        }
    }

    fn admit(&mut self, node: &Node, data: &Packet) -> bool {
        let Some(sender) = data.from else { return false };
        let field = |field| data.header.get(field).unwrap_or(0);
        let is_candidate = field(Field::SinceCopy) >= self.interval(field(Field::Interval));
        node.measure("candidate_share", is_candidate.into(), 1.0);
        if !is_candidate {
            return false;
        }
        let content = self.content_similarity(data, node.now);
        // The other end of a wire is always a neighbour.
        let moving = if data.by_radio { self.neighbours.share(sender, node.now) } else { 1.0 };
        let utility = self.utilities[self.rating.class as usize];
        let chance = probability(self.weights, [content, moving, utility]);
        node.measure("content_similarity", content, 1.0);
        node.measure("moving_similarity", moving, 1.0);
        node.measure("privacy_utility", utility, 1.0);
        node.measure("probability", chance, 1.0);
        node.chance(chance)
    }

    fn on_data(&mut self, node: &Node, data: &Packet, kept: bool) -> u64 {
        if data.from.is_some() {
            let name = data.parsed_name();
            name.categories().for_each(|it| self.categories.mark(it, node.now, Time::ZERO));
            let passed = data.header.get(Field::SinceCopy).unwrap_or(0);
            node.tag(Field::SinceCopy, (!kept).then_some(passed.saturating_add(1)));
        }
        data.field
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
        let (counts, key, hops) = (&self.requests, Key(data.key), data.interest_hops);
        let level = level(
            counts.count(key) as f64,
            counts.lowest() as f64,
            counts.highest() as f64,
            self.levels,
        );
        node.measure("level", if hops > 0 { level as f64 } else { 0.0 }, (hops > 0).into());
        // Equation 9.
        node.tag(Field::Interval, Some(level - 1));
        data.field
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
