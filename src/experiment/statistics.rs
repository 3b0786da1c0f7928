//! Means and their 95% intervals.

use statrs::distribution::{ContinuousCDF, StudentsT};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    pub mean: f64,
    /// Half the width of the 95% interval. One sample has none.
    pub margin: Option<f64>,
}

/// By Student's t. `None` for no samples.
pub fn estimate(samples: &[f64]) -> Option<Estimate> {
    let count = samples.len() as f64;
    let mean = (!samples.is_empty()).then(|| samples.iter().sum::<f64>() / count)?;
    let margin = StudentsT::new(0.0, 1.0, count - 1.0).ok().map(|t| {
        let variance = samples.iter().map(|it| (it - mean).powi(2)).sum::<f64>() / (count - 1.0);
        t.inverse_cdf(0.975) * (variance / count).sqrt()
    });
    Some(Estimate { mean, margin })
}

/// The change from the first to the second of each pair, which share a seed, as a share of the
/// first's mean. The interval is that of a ratio of means by the delta method. `None` where the
/// first's mean is 0.
pub fn relative_change(pairs: &[(f64, f64)]) -> Option<Estimate> {
    let (before, after): (Vec<f64>, Vec<f64>) = pairs.iter().copied().unzip();
    let base = Some(estimate(&before)?.mean).filter(|mean| *mean != 0.0)?;
    let ratio = estimate(&after)?.mean / base;
    let residuals: Vec<f64> = pairs.iter().map(|(a, b)| (b - ratio * a) / base).collect();
    Some(Estimate { mean: ratio - 1.0, margin: estimate(&residuals)?.margin })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn intervals_follow_the_tables_of_students_t() {
        // The standard error is sqrt(2.5 / 5), and t(0.975, 4) is 2.7764.
        let five = estimate(&[1.0, 2.0, 3.0, 4.0, 5.0]).unwrap();
        assert_eq!(five.mean, 3.0);
        assert!((five.margin.unwrap() - 2.7764 * 0.5_f64.sqrt()).abs() < 1e-3);
        assert!((estimate(&[0.0, 2.0]).unwrap().margin.unwrap() - 12.7062).abs() < 1e-3);
        assert_eq!(estimate(&[7.0]), Some(Estimate { mean: 7.0, margin: None }));
        assert_eq!(estimate(&[]), None);
    }

    #[test]
    fn pairing_removes_what_the_seed_does_to_both() {
        let halved = relative_change(&[(2.0, 1.0), (20.0, 10.0), (200.0, 100.0)]).unwrap();
        assert_eq!(halved, Estimate { mean: -0.5, margin: Some(0.0) });
        // Against a constant 10, the differences 1 and 3 have a standard error of 1.
        let noisy = relative_change(&[(10.0, 11.0), (10.0, 13.0)]).unwrap();
        assert!((noisy.mean - 0.2).abs() < 1e-12 && (noisy.margin.unwrap() - 1.27062).abs() < 1e-4);
        assert_eq!(relative_change(&[(0.0, 1.0)]), None);
    }
}
