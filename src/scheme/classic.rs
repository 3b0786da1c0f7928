//! The on-path baselines, which decide from the Data's hop counts and a coin alone.

use rand::Rng;

use super::{Candidate, Needs, Registration, Scheme};
use crate::model::parameter::{About, Origin, Parameter, Settings};
use crate::model::{Data, Field, Header, Profile};
use crate::scheme::context::Context;

pub const P: Parameter = Parameter::real("p", 0.5, (0.0, 1.0), Origin::Paper)
    .described("", "the chance of keeping a Data");
const TIME_WINDOW: Parameter = Parameter::real("time_window", 10.0, (0.001, 1e6), Origin::Paper)
    .described("", "the target time window, which divides the path's capacity");

const fn baseline(about: About, build: fn(&Settings, &Profile) -> Box<dyn Scheme>) -> Registration {
    Registration {
        about,
        replacement: "lru",
        needs: |_| Needs::Nothing,
        figures: &[],
        check: |_| Ok(()),
        build,
    }
}

pub const NONE: Registration = baseline(
    About { name: "none", summary: "cache nothing", citation: "", parameters: &[] },
    |_, _| Box::new(Coin(0.0)),
);

pub const LCE: Registration = baseline(
    About { name: "lce", summary: "leave a copy everywhere", citation: "", parameters: &[] },
    |_, _| Box::new(Coin(1.0)),
);

pub const PROB: Registration = baseline(
    About {
        name: "prob",
        summary: "leave a copy with a fixed probability",
        citation: "",
        parameters: &[P],
    },
    |settings, _| Box::new(Coin(settings.number(&P))),
);

pub const LCD: Registration = baseline(
    About {
        name: "lcd",
        summary: "leave a copy one hop below the node that answered",
        citation: "Laoutaris, Che and Stavrakakis, Performance Evaluation 2006",
        parameters: &[],
    },
    |_, _| Box::new(LeaveCopyDown),
);

pub const PROBCACHE: Registration = baseline(
    About {
        name: "probcache",
        summary: "leave a copy with a probability set by the place on the path",
        citation: "Psaras, Chai and Pavlou, ACM ICN 2012",
        parameters: &[TIME_WINDOW],
    },
    |settings, _| Box::new(ProbCache { time_window: settings.number(&TIME_WINDOW) }),
);

struct Coin(f64);

impl Scheme for Coin {
    fn admit(&mut self, cx: &mut Context, _: &Candidate) -> bool {
        cx.random.random_bool(self.0)
    }
}

struct LeaveCopyDown;

impl Scheme for LeaveCopyDown {
    fn admit(&mut self, _: &mut Context, candidate: &Candidate) -> bool {
        candidate.arrival.hops() == 1
    }
}

struct ProbCache {
    time_window: f64,
}

impl ProbCache {
    /// At hop `x` of a path of `c`, with equal caches.
    fn probability(&self, x: u64, c: u64) -> f64 {
        // An aggregated Interest may have come further than the one that was answered.
        let c = c.max(x).max(1);
        ((c - x + 1) as f64 / self.time_window * x as f64 / c as f64).min(1.0)
    }
}

impl Scheme for ProbCache {
    fn before_answer(&mut self, _: &mut Context, _: &Data, hops: u64, reply: &mut Header) {
        reply.set(Field::PathLength, hops);
    }

    fn admit(&mut self, cx: &mut Context, candidate: &Candidate) -> bool {
        let path = candidate.arrival.header.get(Field::PathLength).unwrap_or(0);
        cx.random.random_bool(self.probability(candidate.arrival.hops(), path))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn probcache_on_a_path_of_four() {
        for (x, expected) in [(0, 0.0), (1, 0.1), (2, 0.15), (3, 0.15), (4, 0.1)] {
            assert!((ProbCache { time_window: 10.0 }.probability(x, 4) - expected).abs() < 1e-12);
        }
    }
}
