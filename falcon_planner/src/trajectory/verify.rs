//! Checks a spline against the map and the task box.

use super::spline::basis;
use crate::geometry::Vec3;
use crate::map::Map;

/// The spline is tested at points this far apart, m; between them a sphere strays less than `ALLOWANCE`.
const STEP: f64 = 0.03;
const ALLOWANCE: f64 = 0.001;
/// A body that is already too close to something may come this much closer while it gets away, m.
const LEEWAY: f64 = 0.01;

/// The points of the spline over these control points, each with the index of its span. The last point is held.
fn samples(points: &[Vec3]) -> impl Iterator<Item = (usize, Vec3)> {
    (0..points.len()).flat_map(move |span| {
        let corners: [Vec3; 4] = std::array::from_fn(|i| points[(span + i).min(points.len() - 1)]);
        let longest = corners
            .windows(2)
            .map(|pair| (pair[1] - pair[0]).norm())
            .fold(0.0, f64::max);
        let count = (longest / STEP) as usize + 1;
        (0..count).map(move |sample| {
            let weights = basis(sample as f64 / count as f64)[0];
            (
                span,
                corners
                    .iter()
                    .zip(weights)
                    .map(|(corner, weight)| corner * weight)
                    .sum(),
            )
        })
    })
}

/// The first span in which the body leaves space seen free, or its centre the box. A spline that starts in
/// breach, as after the map has changed, passes if it never makes the breach worse.
pub(super) fn first_breach(map: &Map, points: &[Vec3], clearance: f64) -> Option<usize> {
    let (clearance, task_box) = (clearance + ALLOWANCE, map.task_box());
    let (mut needed, mut outside) = (0.0f64, f64::INFINITY);
    samples(points).find_map(|(span, point)| {
        let (room, excess) = (
            map.clearance(&point, clearance + LEEWAY),
            (task_box.clamp(&point) - point).norm(),
        );
        let is_breach = room < needed || excess > outside + 1e-9 || room == 0.0;
        needed = needed.max((room - LEEWAY).min(clearance));
        needed = if room >= clearance { clearance } else { needed };
        outside = outside.min(excess);
        is_breach.then_some(span)
    })
}

/// The least clearance along the spline, up to `limit`.
pub(super) fn least_clearance(map: &Map, points: &[Vec3], limit: f64) -> f64 {
    samples(points).fold(limit, |least, (_, point)| map.clearance(&point, least))
}
