//! A small hidden Markov model, trained by Baum and Welch's method.

use std::array::from_fn;

/// The number of hidden states, and of symbols.
pub const SIZE: usize = 3;
/// Added to every expected count, so that nothing unseen becomes impossible.
const PRIOR: f64 = 0.01;

pub type Belief = [f64; SIZE];
const UNIFORM: Belief = [1.0 / SIZE as f64; SIZE];

#[derive(Clone, Debug)]
pub struct Hmm {
    /// By state, the chance of each next state.
    pub transitions: [Belief; SIZE],
    /// By state, the chance of each symbol.
    pub emissions: [Belief; SIZE],
}

impl Default for Hmm {
    /// Each state tends to last, and to show a symbol of its own.
    fn default() -> Self {
        let leaning = from_fn(|row| from_fn(|column| if row == column { 0.8 } else { 0.1 }));
        Self { transitions: leaning, emissions: leaning }
    }
}

fn normalised(weights: Belief) -> Belief {
    let total: f64 = weights.iter().sum();
    weights.map(|weight| weight / total)
}

impl Hmm {
    fn step(&self, belief: Belief) -> Belief {
        from_fn(|to| (0..SIZE).map(|from| belief[from] * self.transitions[from][to]).sum())
    }

    /// The belief about the state once `symbol` is seen. `before` is `None` at a trip's start.
    pub fn filter(&self, before: Option<Belief>, symbol: u8) -> Belief {
        let prior = before.map_or(UNIFORM, |belief| self.step(belief));
        normalised(from_fn(|state| prior[state] * self.emissions[state][usize::from(symbol)]))
    }

    /// The chance of seeing `symbol` at least once in the next `steps`.
    pub fn chance_within(&self, belief: Belief, symbol: u8, steps: u32) -> f64 {
        let not_yet = (0..steps).fold(belief, |mass, _| {
            let next = self.step(mass);
            from_fn(|state| next[state] * (1.0 - self.emissions[state][usize::from(symbol)]))
        });
        (1.0 - not_yet.iter().sum::<f64>()).max(0.0)
    }

    /// One round of re-estimation.
    pub fn learn(&mut self, trips: &[Vec<u8>]) {
        let (mut moves, mut shows) = ([[PRIOR; SIZE]; SIZE], [[PRIOR; SIZE]; SIZE]);
        for trip in trips {
            let mut forward: Vec<Belief> = Vec::with_capacity(trip.len());
            trip.iter()
                .for_each(|symbol| forward.push(self.filter(forward.last().copied(), *symbol)));
            let mut backward = UNIFORM;
            for (time, symbol) in trip.iter().map(|symbol| usize::from(*symbol)).enumerate().rev() {
                let posterior = normalised(from_fn(|state| forward[time][state] * backward[state]));
                (0..SIZE).for_each(|state| shows[state][symbol] += posterior[state]);
                let Some(before) = time.checked_sub(1).map(|time| forward[time]) else { break };
                let onward: [Belief; SIZE] = from_fn(|from| {
                    from_fn(|to| {
                        self.transitions[from][to] * self.emissions[to][symbol] * backward[to]
                    })
                });
                let sums: Belief = onward.map(|row| row.iter().sum());
                let total: f64 = (0..SIZE).map(|from| before[from] * sums[from]).sum();
                for (from, row) in moves.iter_mut().enumerate() {
                    (0..SIZE).for_each(|to| row[to] += before[from] * onward[from][to] / total);
                }
                backward = normalised(sums);
            }
        }
        (self.transitions, self.emissions) = (moves.map(normalised), shows.map(normalised));
    }
}
