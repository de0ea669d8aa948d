//! Viewpoint qualification, and the choice of a cluster's representative (section IV-C).

use std::cmp::Ordering;

use super::tuning::LEAST_RELATIVE_COVERAGE;
use crate::messages::Viewpoint;

/// The least gain with which one of a cluster's viewpoints qualifies: `z_score` standard deviations below the mean.
pub(crate) fn qualifying_gain(viewpoints: &[Viewpoint], z_score: f64) -> f64 {
    let count = viewpoints.len() as f64;
    let gains = viewpoints.iter().map(|viewpoint| viewpoint.gain);
    let mean = gains.clone().sum::<f64>() / count;
    let variance = gains.map(|gain| (gain - mean).powi(2)).sum::<f64>() / count;
    mean - z_score * variance.sqrt() - 1e-9
}

/// The viewpoints that see most of a cluster, best first. The first is the representative: it sees most among
/// those that qualify.
pub(super) fn ranked(mut viewpoints: Vec<Viewpoint>, z_score: f64) -> Vec<Viewpoint> {
    let coverages = viewpoints.iter().map(|viewpoint| viewpoint.coverage);
    let least_coverage = LEAST_RELATIVE_COVERAGE * coverages.fold(0.0, f64::max);
    viewpoints.retain(|viewpoint| viewpoint.coverage >= least_coverage);

    let least_gain = qualifying_gain(&viewpoints, z_score);
    let merit = |viewpoint: &Viewpoint| {
        let qualifies = viewpoint.gain >= least_gain;
        (qualifies, viewpoint.coverage, viewpoint.gain)
    };
    viewpoints.sort_by(|a, b| merit(b).partial_cmp(&merit(a)).unwrap_or(Ordering::Equal));
    viewpoints
}
