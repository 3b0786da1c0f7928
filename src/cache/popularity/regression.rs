//! The forecast of PPCR: Zhao, Qin, Gao, Foh and Chao, IEEE Access 2017, equations 12 to 18.

use std::collections::VecDeque;

use crate::model::{Key, KeyMap};

/// The least-squares parabola through n counts, read at n + 1.
///
/// That reading is a fixed weighted sum of the counts. The weights are kept as whole numbers over
/// one denominator, so forecasts that are equal in exact arithmetic tie here too.
#[derive(Clone, Debug)]
pub struct Parabola {
    numerators: Vec<i64>,
    denominator: f64,
}

impl Parabola {
    /// # Panics
    /// If there are fewer than three periods, which fix no parabola.
    pub fn new(periods: usize) -> Self {
        assert!(periods >= 3, "a parabola needs three points");
        let n = periods as i64;
        // Equations 17 and 18 in the basis 1, u, 3u² - (n² - 1), where AᵀA is diagonal.
        let numerator = |x: i64| {
            let u = 2 * x - (n + 1);
            2 * (n - 1) * (n - 2) + 6 * (n - 2) * u + 5 * (3 * u * u - (n * n - 1))
        };
        let denominator = (2 * n * (n - 1) * (n - 2)) as f64;
        Self { numerators: (1..=n).map(numerator).collect(), denominator }
    }

    /// The next value after `counts`, oldest first. It can be negative.
    pub fn extrapolate(&self, counts: impl IntoIterator<Item = u32>) -> f64 {
        let terms = self.numerators.iter().zip(counts).map(|(w, count)| w * i64::from(count));
        terms.sum::<i64>() as f64 / self.denominator
    }
}

/// Counts requests in periods of a fixed number of requests, and forecasts the next period's.
///
/// It holds at most `(periods + 2) * period_requests` counts. Periods before the first request
/// count as empty.
#[derive(Clone, Debug)]
pub struct Forecast {
    parabola: Parabola,
    period_requests: u32,
    running: KeyMap<u32>,
    running_requests: u32,
    /// The period that last left the fit, then those in it, oldest first.
    ended: VecDeque<KeyMap<u32>>,
}

impl Forecast {
    pub fn new(periods: usize, period_requests: u32) -> Self {
        Self {
            parabola: Parabola::new(periods),
            period_requests,
            running: KeyMap::default(),
            running_requests: 0,
            ended: vec![KeyMap::default(); periods + 1].into(),
        }
    }

    /// Counts a request, and says whether it ended a period.
    pub fn add(&mut self, key: Key) -> bool {
        *self.running.entry(key).or_default() += 1;
        self.running_requests += 1;
        if self.running_requests < self.period_requests {
            return false;
        }
        let mut spare = self.ended.pop_front().unwrap_or_default();
        spare.clear();
        self.ended.push_back(std::mem::replace(&mut self.running, spare));
        self.running_requests = 0;
        true
    }

    /// The requests expected for `key` in the running period, not below 0.
    pub fn predict(&self, key: Key) -> f64 {
        let counts = self.ended.iter().skip(1).map(|period| period.get(&key).copied().unwrap_or(0));
        self.parabola.extrapolate(counts).max(0.0)
    }

    /// The highest forecast that any name can have.
    pub fn ceiling(&self) -> f64 {
        let helps = |&weight: &i64| if weight > 0 { self.period_requests } else { 0 };
        self.parabola.extrapolate(self.parabola.numerators.iter().map(helps))
    }

    /// Every name whose forecast the last end of a period can have changed, with repeats and in
    /// no fixed order.
    pub fn affected(&self) -> impl Iterator<Item = Key> {
        self.ended.iter().flat_map(|period| period.keys().copied())
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::model::random_stream;

    #[test]
    fn five_periods_have_the_worked_weights_and_values() {
        let parabola = Parabola::new(5);
        let weight = |x| parabola.extrapolate((0..5).map(|at| if at == x { 5 } else { 0 }));
        assert_eq!([0, 1, 2, 3, 4].map(weight), [3.0, -3.0, -4.0, 0.0, 9.0]);
        assert_eq!(parabola.extrapolate([2, 3, 5, 8, 12]), 17.0);
        assert_eq!(parabola.extrapolate([10, 8, 9, 4, 1]), -4.2);
    }

    /// Equation 16 solved by Gauss-Jordan elimination, then equation 18.
    fn by_normal_equations(counts: &[u32]) -> f64 {
        let mut rows = [[0.0; 4]; 3];
        for (x, &count) in (1..).map(f64::from).zip(counts) {
            let terms = [1.0, x, x * x, f64::from(count)];
            for (row, factor) in rows.iter_mut().zip(terms) {
                *row = std::array::from_fn(|j| row[j] + factor * terms[j]);
            }
        }
        for i in 0..3 {
            let pivot = rows[i].map(|value| value / rows[i][i]);
            rows = rows.map(|row| std::array::from_fn(|j| row[j] - row[i] * pivot[j]));
            rows[i] = pivot;
        }
        let next = counts.len() as f64 + 1.0;
        rows[0][3] + rows[1][3] * next + rows[2][3] * next * next
    }

    #[test]
    fn agrees_with_the_normal_equations_on_random_series() {
        let mut random = random_stream(1, "regression", 0);
        for periods in (3..=20).cycle().take(500) {
            let counts: Vec<u32> = (0..periods).map(|_| random.random_range(0..1000)).collect();
            let ours = Parabola::new(periods).extrapolate(counts.iter().copied());
            assert!((ours - by_normal_equations(&counts)).abs() < 1e-6, "{counts:?}");
        }
    }
}
