//! A quick approximation of `atan2`, for the search's inner loop.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};

use wide::f32x4;

use crate::geometry::Vec3;

/// The heading to within a third of a degree, without a call into libm.
#[inline]
pub(super) fn rough_heading(direction: &Vec3) -> f64 {
    let x = direction.x.abs();
    let y = direction.y.abs();

    // The angle from the quadrant's diagonal has a tangent in ±1, where a parabola fits its
    // arctangent.
    let tangent = (y - x) / (y + x + 1e-12);
    let from_diagonal = tangent * (FRAC_PI_4 + 0.273 * (1.0 - tangent.abs()));

    let in_quadrant = FRAC_PI_4 + from_diagonal;
    let in_half_plane = FRAC_PI_2 - (FRAC_PI_2 - in_quadrant).copysign(direction.x);
    in_half_plane.copysign(direction.y)
}

/// The same for four directions at once.
#[inline]
pub(super) fn rough_headings(x: f32x4, y: f32x4) -> f32x4 {
    let (eighth_turn, quarter_turn) = (FRAC_PI_4 as f32, FRAC_PI_2 as f32);
    let tangent = (y.abs() - x.abs()) / (y.abs() + x.abs() + 1e-12);
    let from_diagonal = tangent * (eighth_turn + 0.273 * (1.0 - tangent.abs()));
    let in_half_plane = quarter_turn - (eighth_turn - from_diagonal).copysign(x);
    in_half_plane.copysign(y)
}
