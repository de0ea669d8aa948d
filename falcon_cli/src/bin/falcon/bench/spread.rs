//! The statistics of one figure over a row's runs.

use falcon_report::rounded;
use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Spread {
    pub mean: f64,
    /// The sample standard deviation; zero for one run.
    pub std: f64,
    pub min: f64,
    pub max: f64,
    /// How many runs have the figure.
    pub count: usize,
    /// Half the width of the mean's 95% confidence interval; `None` for one run.
    pub ci95: Option<f64>,
}

impl Spread {
    pub fn of(values: &[f64]) -> Option<Self> {
        let min = values.iter().copied().reduce(f64::min)?;
        let max = values.iter().copied().reduce(f64::max)?;
        let count = values.len();
        let mean = values.iter().sum::<f64>() / count as f64;
        let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
        let std = (squares / (count - 1).max(1) as f64).sqrt();
        let standard_error = std / (count as f64).sqrt();
        Some(Self {
            mean: rounded(mean),
            std: rounded(std),
            min,
            max,
            count,
            ci95: (count > 1).then(|| rounded(students_t(count - 1) * standard_error)),
        })
    }
}

/// The 97.5th percentile of Student's t, to 0.1%: from a table, and then from its series in 1 / `degrees`.
fn students_t(degrees: usize) -> f64 {
    const FIRST: [f64; 7] = [12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365];
    let inverse = 1.0 / degrees as f64;
    let series = 1.96 + inverse * (2.3723 + inverse * (2.8225 + inverse * 2.5558));
    FIRST.get(degrees - 1).copied().unwrap_or(series)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spread_takes_the_sample_deviation_and_students_interval() {
        assert_eq!(
            Spread::of(&[4.0, 2.0, 9.0]),
            Some(Spread {
                mean: 5.0,
                std: 3.6056,
                min: 2.0,
                max: 9.0,
                count: 3,
                ci95: Some(8.9574),
            })
        );
        let single = Spread::of(&[4.0]).unwrap();
        assert_eq!((single.mean, single.std, single.ci95), (4.0, 0.0, None));
        assert_eq!(Spread::of(&[]), None);
    }

    #[test]
    fn the_series_matches_the_published_percentiles() {
        for (degrees, published) in [(8, 2.306), (9, 2.262), (19, 2.093), (120, 1.980)] {
            assert!((students_t(degrees) - published).abs() < 0.002);
        }
    }
}
