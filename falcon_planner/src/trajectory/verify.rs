//! Checks a spline against the map, the task box and the jerk limit.

use super::limits::usable_jerk;
use super::spline::{Trajectory, basis};
use super::tuning::{
    ESCAPE_LEEWAY, KNOT_SPAN, MAX_ESCAPE_LENGTH, SAMPLE_SPACING, SAMPLING_ALLOWANCE,
};
use crate::geometry::Vec3;
use crate::map::Map;
use crate::settings::VehicleSettings;

/// Whether what is left of a trajectory still keeps clear.
pub(crate) fn is_clear(
    map: &Map,
    trajectory: &Trajectory,
    now: f64,
    vehicle: &VehicleSettings,
) -> bool {
    let ahead = trajectory
        .positions()
        .get(trajectory.switch_index(now)..)
        .unwrap_or_default();
    let stays_put = ahead.windows(2).all(|pair| pair[0] == pair[1]);
    stays_put || first_violation(map, ahead, vehicle.clearance()).is_none()
}

/// The first span in which the body leaves space seen free, or its centre the box. A spline that
/// starts in violation, as after the map has changed, passes if it never makes that worse, and
/// is clear again or at rest within [`MAX_ESCAPE_LENGTH`].
pub(super) fn first_violation(
    map: &Map,
    control_points: &[Vec3],
    body_clearance: f64,
) -> Option<usize> {
    let task_box = map.task_box();
    let full_clearance = body_clearance + SAMPLING_ALLOWANCE;

    // Both demands tighten as the spline gets clear, and never loosen.
    let mut needed_clearance = 0.0f64;
    let mut allowed_outside = f64::INFINITY;
    let mut escape_length = 0.0;
    let mut last_point = None;

    for SplineSample { span, point } in samples(control_points) {
        let clearance = map.clearance(&point, full_clearance + ESCAPE_LEEWAY);
        let outside = (task_box.clamp(&point) - point).norm();
        if clearance < needed_clearance || clearance == 0.0 || outside > allowed_outside + 1e-9 {
            return Some(span);
        }

        if clearance < body_clearance {
            escape_length += last_point.map_or(0.0, |last: Vec3| (point - last).norm());
            if escape_length > MAX_ESCAPE_LENGTH {
                return Some(span);
            }
        }
        last_point = Some(point);

        needed_clearance = if clearance >= full_clearance {
            full_clearance
        } else {
            needed_clearance.max((clearance - ESCAPE_LEEWAY).min(full_clearance))
        };
        allowed_outside = allowed_outside.min(outside);
    }
    None
}

/// Whether a spline keeps the jerk limit, which gives way to the others when control points are
/// laid. The last control point is held.
pub(super) fn keeps_jerk_limit(control_points: &[Vec3], vehicle: &VehicleSettings) -> bool {
    let most = usable_jerk(vehicle) * KNOT_SPAN.powi(3);
    let last = control_points.len() - 1;
    (0..last).all(|span| {
        let [a, b, c, d] = std::array::from_fn(|i| control_points[(span + i).min(last)]);
        (d - a - (c - b) * 3.0).norm() <= most
    })
}

/// The least clearance along the spline, up to `limit`.
pub(super) fn least_clearance(map: &Map, control_points: &[Vec3], limit: f64) -> f64 {
    samples(control_points).fold(limit, |least, sample| map.clearance(&sample.point, least))
}

struct SplineSample {
    span: usize,
    point: Vec3,
}

/// Points along the spline, in order. The last control point is held.
fn samples(control_points: &[Vec3]) -> impl Iterator<Item = SplineSample> {
    (0..control_points.len()).flat_map(move |span| {
        let last = control_points.len() - 1;
        let corners: [Vec3; 4] = std::array::from_fn(|i| control_points[(span + i).min(last)]);

        // A span is no longer than the longest side of its control polygon.
        let sides = corners.windows(2).map(|pair| (pair[1] - pair[0]).norm());
        let count = (sides.fold(0.0, f64::max) / SAMPLE_SPACING) as usize + 1;

        (0..count).map(move |sample| {
            let weights = basis(sample as f64 / count as f64)[0];
            let terms = corners
                .iter()
                .zip(weights)
                .map(|(corner, weight)| corner * weight);
            SplineSample {
                span,
                point: terms.sum(),
            }
        })
    })
}
