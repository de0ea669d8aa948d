//! Tells a start inside a thick wall, where there is room enough for the body, from one in a room.

use std::f64::consts::TAU;

use falcon_planner::{Aabb, Vec3};

use super::access::{Site, accessible_space};
use super::grid::REACHED;
use super::tuning::{ENCLOSED_WINDING, LARGEST_SOLID};
use crate::model::{Model, bounds};

/// Whether the start is within a closed surface that is a small part of the model.
pub(crate) fn starts_in_a_solid<'a>(site: impl Into<Site<'a>>) -> bool {
    let site = site.into();
    if winding_number(site.model, &site.start).abs() < ENCLOSED_WINDING {
        return false;
    }

    let grid = accessible_space(site, None, 0.0, &[]);
    let mut reached = Aabb::new(site.start, site.start);
    for centre in grid.with(REACHED).map(|index| grid.centre(index)) {
        reached.min = reached.min.inf(&centre);
        reached.max = reached.max.sup(&centre);
    }

    let Aabb { min, max } = site.model.bounds();
    let model_in_box = bounds(&[site.task_box.clamp(&min), site.task_box.clamp(&max)]);
    let footprint = |area: Aabb| area.size().xy().product();
    footprint(reached) < LARGEST_SOLID * footprint(model_in_box)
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
