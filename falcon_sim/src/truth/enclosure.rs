//! Tells a start inside a thick wall, where there is room enough for the body, from one in a room.

use std::f64::consts::TAU;

use falcon_planner::{Aabb, Vec3};

use super::access::accessible_space;
use super::grid::REACHED;
use crate::model::bounds;
use crate::{Model, Scene};

/// A closed surface is a solid, not the building's own shell, if it covers less than this share of the site.
const LARGEST_SOLID: f64 = 0.25;

/// Whether the start is within a closed surface that is a small part of the model.
pub(crate) fn starts_in_a_solid(scene: &Scene) -> bool {
    if winding_number(scene.model(), &scene.start()).abs() < 0.9 {
        return false;
    }
    let grid = accessible_space(scene, 0.0, &[]);
    let (mut low, mut high) = (scene.start(), scene.start());
    for centre in grid.with(REACHED).map(|index| grid.centre(index)) {
        (low, high) = (low.inf(&centre), high.sup(&centre));
    }
    let (task_box, model) = (scene.task_box(), scene.model().bounds());
    let footprint = |area: Aabb| area.size().xy().product();
    footprint(Aabb::new(low, high))
        < LARGEST_SOLID
            * footprint(bounds(
                &[model.min, model.max].map(|at| task_box.clamp(&at)),
            ))
}

/// How many times the mesh wraps a point: 0 outside every closed surface, and ±1 within one.
fn winding_number(model: &Model, point: &Vec3) -> f64 {
    let half_solid_angle = |triangle: [Vec3; 3]| {
        let [a, b, c] =
            triangle.map(|corner| (corner - point).try_normalize(0.0).unwrap_or_default());
        a.dot(&b.cross(&c))
            .atan2(1.0 + a.dot(&b) + b.dot(&c) + c.dot(&a))
    };
    model.triangles().map(half_solid_angle).sum::<f64>() / TAU
}
