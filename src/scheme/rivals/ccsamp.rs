//! CCSAMP, reconstructed: caching vehicles are picked by social similarity, bridging centrality and
//! a hidden Markov model's forecast of reaching a hot region.

use super::selection::{HORIZON, HOT, SELECTED, Scorer, Selecting, Selection};
use crate::model::message::{Wire, wire_struct};
use crate::model::parameter::Settings;
use crate::model::{NodeId, Time, Vec2};
use crate::scheme::Registration;
use crate::scheme::cluster::hmm::{Belief, Hmm};
use crate::scheme::interface::{About, Node};
use crate::scheme::urban::{self, PERIOD, TIMEOUT};

/// The samples between two trainings of the model. They are fewest at first, while the hot regions
/// are still taking shape.
const RELEARN_AFTER: (usize, usize) = (4, 100);
/// With fewer samples to learn from, the model stays as it began.
const LEAST_SAMPLES: usize = 50;
const ROUNDS: usize = 10;
/// The symbols: a hot block, one in the busier half of the rest, and any other.
const HOT_BLOCK: u8 = 0;
const BUSY_BLOCK: u8 = 1;
const QUIET_BLOCK: u8 = 2;

pub const REGISTRATION: Registration = Registration {
    build: urban::on_vehicles::<Selecting<Ccsamp>>,
    ..Registration::of::<Selecting<Ccsamp>>(&[PERIOD, HOT, HORIZON, SELECTED, TIMEOUT])
};

struct Note {
    neighbours: Vec<NodeId>,
    social: Vec<u16>,
    score: f32,
    caches: u8,
}
wire_struct!(Note { neighbours, social, score, caches });

/// Jaccard's index, and 0 between two with no attributes.
fn similarity(a: &[u16], b: &[u16]) -> f64 {
    let shared = a.iter().filter(|attribute| b.contains(attribute)).count();
    shared as f64 / (a.len() + b.len() - shared).max(1) as f64
}

struct Ccsamp {
    period: Time,
    hot: f64,
    horizon: u32,
    model: Hmm,
    today: Vec<Vec2>,
    /// The length of `today` at which the model is next trained.
    relearn_at: usize,
    belief: Option<Belief>,
}

impl Ccsamp {
    fn symbol(&self, node: &Node, position: Vec2) -> u8 {
        match node.busier_share([position.x, position.y]) {
            share if share < self.hot => HOT_BLOCK,
            share if share < self.hot.midpoint(1.0) => BUSY_BLOCK,
            _ => QUIET_BLOCK,
        }
    }

    /// Starts afresh, since the trips are read against the hot regions as they are now.
    fn relearn(&mut self, node: &Node) {
        let earlier = urban::earlier_samples(node, self.period);
        let mut trips: Vec<Vec<u8>> = earlier
            .iter()
            .map(|trip| trip.iter().map(|at| self.symbol(node, *at)).collect())
            .collect();
        trips.push(self.today.iter().map(|at| self.symbol(node, *at)).collect());
        if trips.iter().map(Vec::len).sum::<usize>() >= LEAST_SAMPLES {
            self.model = Hmm::default();
            (0..ROUNDS).for_each(|_| self.model.learn(&trips));
        }
        let today = trips.last().into_iter().flatten();
        self.belief = today.fold(None, |belief, symbol| Some(self.model.filter(belief, *symbol)));
        self.relearn_at += (3 * self.today.len()).clamp(RELEARN_AFTER.0, RELEARN_AFTER.1);
    }

    fn sample(&mut self, node: &Node) -> Belief {
        if self.today.len() == self.relearn_at {
            self.relearn(node);
        }
        self.today.push(node.course.position);
        let symbol = self.symbol(node, node.course.position);
        node.wake_at(node.now + self.period, 0);
        *self.belief.insert(self.model.filter(self.belief, symbol))
    }
}

impl Scorer for Ccsamp {
    const ABOUT: About = About::new(
        "ccsamp",
        "a reconstruction: social ties, centrality and a trip forecast pick who caches",
    )
    .with_citation("CCSAMP, as Yao, Xu, Deng, Wu and Li describe it in IEEE T-ITS 2022");
    const FIGURES: &[&str] = &["caching_share"];

    fn new(settings: &Settings) -> Self {
        Self {
            period: settings.time(&PERIOD),
            hot: settings.number(&HOT),
            horizon: settings.number(&HORIZON) as u32,
            model: Hmm::default(),
            today: Vec::new(),
            relearn_at: 0,
            belief: None,
        }
    }

    /// The score is the mean of three terms from 0 to 1.
    fn write_beacon(&mut self, node: &Node, selection: &mut Selection) -> Vec<u8> {
        let belief = self.belief.unwrap_or_else(|| self.sample(node));
        let (notes, social) = (urban::notes::<Note>(node), node.profile().social.to_vec());
        let (neighbours, centrality) = urban::centrality(&notes, |note| &note.neighbours);
        let ties: f64 = notes.iter().map(|(_, note)| similarity(&social, &note.social)).sum();
        let terms = [
            ties / notes.len().max(1) as f64,
            centrality.bridging() / (1.0 + centrality.bridging()),
            self.model.chance_within(belief, HOT_BLOCK, self.horizon),
        ];
        let score = (terms.iter().sum::<f64>() / 3.0) as f32;
        let others: Vec<_> =
            notes.iter().map(|(it, note)| (it.id, note.score, note.caches != 0)).collect();
        selection.update(node, score, &others);
        Note { neighbours, social, score, caches: selection.is_selected.into() }.to_bytes()
    }

    fn on_timer(&mut self, node: &Node) {
        self.sample(node);
    }
}
