//! Distances between vehicles. A difference in height counts less than one on the level, since a rotor's wake reaches
//! far below it.

use crate::geometry::{Capsule, Vec3};
use crate::team::tuning::DOWNWASH_FACTOR;

#[inline]
fn flattened(point: &Vec3) -> Vec3 {
    Vec3::new(point.x, point.y, point.z / DOWNWASH_FACTOR)
}

#[inline]
fn flattened_axis(capsule: &Capsule) -> Capsule {
    Capsule::line(flattened(&capsule.from), flattened(&capsule.to))
}

/// From a point to a capsule's axis.
#[inline]
pub(super) fn to_axis(point: &Vec3, capsule: &Capsule) -> f64 {
    flattened_axis(capsule).axis_distance(&flattened(point))
}

/// From a point to the nearest of some capsules. It is infinite if there are none.
pub(super) fn to_nearest<'a>(point: &Vec3, capsules: impl IntoIterator<Item = &'a Capsule>) -> f64 {
    let distances = capsules
        .into_iter()
        .map(|capsule| to_axis(point, capsule) - capsule.radius);
    distances.fold(f64::INFINITY, f64::min)
}

pub(super) fn between_axes(a: &Capsule, b: &Capsule) -> f64 {
    flattened_axis(a).distance_between_axes(&flattened_axis(b))
}
