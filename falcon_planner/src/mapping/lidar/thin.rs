//! Finds the returns of thin things, such as cables, so that the rays that pass beside them do not clear them.

use nalgebra::Vector3;

use super::cube::{Cube, in_each_face};
use super::range_image::{RangeImage, SILENT};
use super::tuning::{FARTHEST_THIN, MOST_THIN_CELLS, THIN_JUMP, THIN_REACH};
use crate::mapping::hits::Points;

/// Those of a cube's returns that have farther ones on both sides, few as near, and none nearer.
pub(super) fn thin_returns(cube: &Cube, returns: &Points) -> Points {
    let mut thin = Points::default();
    for ((&x, &y), &z) in returns.x.iter().zip(&returns.y).zip(&returns.z) {
        let point = Vector3::new(x, y, z);
        if point.norm_squared() > FARTHEST_THIN * FARTHEST_THIN {
            continue;
        }
        let depth = point.amax();
        let mut faces = cube.faces.iter().zip(in_each_face(point));
        if let Some((image, in_face)) = faces.find(|(_, in_face)| in_face.z == depth)
            && is_thin(image, image.cell_of(in_face), depth)
        {
            thin.push(point);
        }
    }
    thin
}

/// The faces overlap, so a cell of the face that a return belongs to has all its neighbours.
fn is_thin(image: &RangeImage, cell: usize, depth: f32) -> bool {
    let is_farther = |other: usize| (depth + THIN_JUMP..SILENT).contains(&image.depths[other]);
    let has_farther_on_both_sides = |step: usize| {
        let mut before = (1..=THIN_REACH).map(|steps| cell - steps * step);
        let mut after = (1..=THIN_REACH).map(|steps| cell + steps * step);
        before.any(is_farther) && after.any(is_farther)
    };
    if !has_farther_on_both_sides(1) && !has_farther_on_both_sides(image.side()) {
        return false;
    }

    let around = || {
        image
            .around(cell, THIN_REACH)
            .map(|other| image.depths[other])
    };
    let as_near = around().filter(|other| *other < depth + THIN_JUMP);
    as_near.count() <= MOST_THIN_CELLS && around().all(|other| other > depth - 2.0 * THIN_JUMP)
}
