//! Spreads fixed nodes over a set of points.

use crate::model::Vec2;

const LLOYD_ROUNDS: usize = 20;

/// The k-means centres of the samples, started from the points farthest apart. No seed enters, so
/// every run has the same ones.
pub fn centres(samples: &[Vec2], count: usize) -> Vec<Vec2> {
    let mut sites = vec![samples[0]];
    let mut gaps = vec![f64::INFINITY; samples.len()];
    while sites.len() < count {
        let last = sites[sites.len() - 1];
        gaps.iter_mut().zip(samples).for_each(|(gap, at)| *gap = gap.min(at.distance(last)));
        let farthest = (0..samples.len()).max_by(|a, b| gaps[*a].total_cmp(&gaps[*b]));
        sites.push(samples[farthest.unwrap_or(0)]);
    }
    for _ in 0..LLOYD_ROUNDS {
        let mut sums = vec![(Vec2::default(), 0.0); count];
        for at in samples {
            let sum = &mut sums[at.nearest(&sites).unwrap_or(0)];
            *sum = (sum.0 + *at, sum.1 + 1.0);
        }
        for (site, (sum, members)) in sites.iter_mut().zip(sums).filter(|(_, (_, n))| *n > 0.0) {
            *site = sum * (1.0 / members);
        }
    }
    sites
}
