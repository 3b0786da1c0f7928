//! The parts of the built-in schemes that a plugin may use too.

use crate::cache::popularity::{Counts, Forecast, Sketch};
use crate::model::Key;
pub use crate::scheme::cluster::election::{Announcement, Election, Rules};
use crate::scheme::cluster::{hmm, ppm, ring};

/// An estimate of how often each name is requested.
#[derive(Clone, Debug)]
pub struct Popularity(Estimator);

#[derive(Clone, Debug)]
enum Estimator {
    Counts(Counts),
    Sketch(Sketch),
    Forecast(Forecast),
}

impl Popularity {
    /// CSPC's: exact counts for the `names` that were requested last.
    pub fn counts(names: usize) -> Self {
        Self(Estimator::Counts(Counts::new(names)))
    }

    /// TinyLFU's for a store of `entries`: counts up to 15, which are halved as they age.
    pub fn sketch(entries: usize) -> Self {
        let mut sketch = Sketch::default();
        sketch.grow_to(entries);
        Self(Estimator::Sketch(sketch))
    }

    /// PPCR's: the count in the coming period of so many `requests`, from a parabola through the
    /// last five.
    pub fn forecast(requests: u32) -> Self {
        Self(Estimator::Forecast(Forecast::new(5, requests)))
    }

    /// Counts a request.
    pub fn add(&mut self, key: u64) {
        match &mut self.0 {
            Estimator::Counts(it) => it.add(Key(key)),
            Estimator::Sketch(it) => it.add(Key(key)),
            Estimator::Forecast(it) => drop(it.add(Key(key))),
        }
    }

    /// In requests.
    pub fn estimate(&self, key: u64) -> f64 {
        match &self.0 {
            Estimator::Counts(it) => it.count(Key(key)) as f64,
            Estimator::Sketch(it) => it.estimate(Key(key)).into(),
            Estimator::Forecast(it) => it.predict(Key(key)),
        }
    }
}

/// CCMPCH's consistent hashing.
#[derive(Clone, Debug)]
pub struct Ring(ring::Ring);

impl Ring {
    /// Each of `nodes` gets `virtual_nodes` points, which depend on its id alone.
    pub fn new(nodes: &[u32], virtual_nodes: u32) -> Self {
        Self(ring::Ring::new(nodes, virtual_nodes))
    }

    /// The first node clockwise from a name's key. `None` on an empty ring.
    pub fn owner(&self, key: u64) -> Option<u32> {
        self.0.owner(Key(key))
    }
}

/// CCMPCH's prediction of a vehicle's next cell of a grid, by partial matching of order 2.
#[derive(Clone, Debug, Default)]
pub struct Ppm(ppm::Ppm);

impl Ppm {
    /// The vehicle is in this cell now.
    pub fn observe(&mut self, [x, y]: [i32; 2]) {
        self.0.observe(ppm::Cell { x, y });
    }

    /// The next cell observed does not follow from the last.
    pub fn end_trip(&mut self) {
        self.0.end_trip();
    }

    /// The likeliest next cell, and its chance. `None` before a trip's first cell.
    pub fn predict(&self) -> Option<([i32; 2], f64)> {
        let next = self.0.predict()?;
        Some(([next.x, next.y], self.0.expected_stay(1, |it| it == next)))
    }
}

/// CCSAMP's forecast: a hidden Markov model of three states, which show the symbols 0, 1 and 2. Until
/// it learns, each state lasts and shows its own symbol with a chance of 0.8.
#[derive(Clone, Debug)]
pub struct Hmm {
    model: hmm::Hmm,
    /// The last is the present one.
    trips: Vec<Vec<u8>>,
    belief: Option<hmm::Belief>,
}

impl Default for Hmm {
    fn default() -> Self {
        Self { model: hmm::Hmm::default(), trips: vec![Vec::new()], belief: None }
    }
}

impl Hmm {
    /// The symbol that is seen now. It panics on one above 2.
    pub fn observe(&mut self, symbol: u8) {
        self.belief = Some(self.model.filter(self.belief, symbol));
        self.trips.last_mut().into_iter().for_each(|trip| trip.push(symbol));
    }

    /// The next symbol observed does not follow from the last.
    pub fn end_trip(&mut self) {
        if self.belief.take().is_some() {
            self.trips.push(Vec::new());
        }
    }

    /// One round of Baum and Welch's method, over all that was observed.
    pub fn learn(&mut self) {
        self.model.learn(&self.trips);
        let present = self.trips.last().into_iter().flatten();
        self.belief = present.fold(None, |belief, symbol| Some(self.model.filter(belief, *symbol)));
    }

    /// The chance of seeing `symbol` within the next `steps`. It is 0 before a trip's first symbol.
    pub fn chance_within(&self, symbol: u8, steps: u32) -> f64 {
        self.belief.map_or(0.0, |belief| self.model.chance_within(belief, symbol, steps))
    }
}
