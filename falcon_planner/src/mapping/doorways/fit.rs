//! Lays a line through a neck, as far from both jambs as it can be, and measures its clearance.

use std::f64::consts::PI;

use rustc_hash::FxHashSet;

use super::jambs::{Jambs, Solid};
use super::tuning::{DIRECTIONS, END_DISTANCES, END_SPARE, FIT_DEPTH, FIT_HEIGHT, MOST_SPARE};
use crate::geometry::{Aabb, Vec3};
use crate::map::{Doorway, Map};
use crate::settings::Settings;

/// The free band between the obstacles on the two sides of a neck.
struct Band {
    middle: Vec3,
    direction: Vec3,
    width: f64,
}

/// The outline of a solid from above, measured from a neck.
struct Square {
    x: f64,
    y: f64,
    half_side: f64,
}

/// The doorway along the widest band, if it has room for a route and leads from open space to open space.
pub(super) fn fit(map: &Map, jambs: &Jambs, neck: &Vec3, settings: &Settings) -> Option<Doorway> {
    let side = most_clearance(settings) + 2.0 * map.voxel_size();
    let corner = Vec3::new(side.hypot(FIT_DEPTH), side.hypot(FIT_DEPTH), FIT_HEIGHT);
    let solids = jambs.solids(map, &Aabb::new(neck - corner, neck + corner));
    let squares = seen_from_above(&solids, neck);

    let angles = (0..DIRECTIONS).map(|step| PI * f64::from(step) / f64::from(DIRECTIONS));
    let band = angles
        .map(|angle| Band::at(angle, neck, side, &squares))
        .max_by(|a, b| a.width.total_cmp(&b.width))?;

    let end = |sign: f64| open_end(map, &band.middle, &(sign * band.direction), settings);
    measure(map, jambs, [end(-1.0)?, end(1.0)?], settings)
}

/// The doorway between two ends, if it has room for a route.
pub(super) fn measure(
    map: &Map,
    jambs: &Jambs,
    ends: [Vec3; 2],
    settings: &Settings,
) -> Option<Doorway> {
    let mut doorway = Doorway::new(ends, most_clearance(settings));
    for solid in jambs.solids(map, &doorway.bounds()) {
        let offset = solid.centre - doorway.nearest(&solid.centre);
        let gap = offset.norm() - solid.reach_along(&offset.try_normalize(1e-9)?);
        doorway.clearance = doorway.clearance.min(gap);
    }

    // The map does not believe a doorway that differs too much from its voxels.
    let needed = settings.least_route_clearance();
    let steps = (2.0 * (ends[1] - ends[0]).norm() / map.voxel_size()).ceil() as u32;
    let is_believed = (0..=steps).all(|step| {
        let point = ends[0].lerp(&ends[1], f64::from(step) / f64::from(steps));
        map.most_doorway_clearance(map.voxel_clearance(&point, needed)) >= needed
    });
    (doorway.clearance >= needed && is_believed).then_some(doorway)
}

/// Solids that stand on each other give one square.
fn seen_from_above(solids: &[Solid], neck: &Vec3) -> Vec<Square> {
    let mut known = FxHashSet::default();
    let is_new = |solid: &&Solid| known.insert([solid.centre.x, solid.centre.y].map(f64::to_bits));
    let outline = |solid: &Solid| Square {
        x: solid.centre.x - neck.x,
        y: solid.centre.y - neck.y,
        half_side: solid.half_size.x,
    };
    solids.iter().filter(is_new).map(outline).collect()
}

impl Band {
    /// The band that runs past a neck at an angle, and reaches at most `side` to its left and right.
    fn at(angle: f64, neck: &Vec3, side: f64, squares: &[Square]) -> Self {
        let (sin, cos) = angle.sin_cos();
        let (direction, leftwards) = (Vec3::new(cos, sin, 0.0), Vec3::new(-sin, cos, 0.0));

        let (mut left, mut right) = (side, side);
        for Square { x, y, half_side } in squares {
            if (x * cos + y * sin).abs() > FIT_DEPTH {
                continue;
            }
            let across = y * cos - x * sin;
            let nearest = if across > 0.0 { &mut left } else { &mut right };
            *nearest = nearest.min(across.abs() - half_side * (sin.abs() + cos.abs()));
        }
        Self {
            middle: neck + 0.5 * (left - right) * leftwards,
            direction,
            width: left + right,
        }
    }
}

/// The first point in a direction at which the voxels themselves leave room for a route.
fn open_end(map: &Map, from: &Vec3, direction: &Vec3, settings: &Settings) -> Option<Vec3> {
    let [nearest, farthest] = END_DISTANCES;
    let spacing = 0.5 * map.voxel_size();
    let wanted = settings.roadmap_clearance() + END_SPARE * map.voxel_size();
    let least_code = map.code_of(settings.roadmap_clearance());

    let steps = 0..=((farthest - nearest) / spacing) as u32;
    let mut points = steps.map(|step| from + (nearest + f64::from(step) * spacing) * direction);
    points.find(|point| {
        map.distance_code(map.grid.voxel_at(point)) >= least_code
            && map.voxel_clearance(point, wanted) >= wanted
    })
}

fn most_clearance(settings: &Settings) -> f64 {
    settings.least_route_clearance() + MOST_SPARE * settings.map.voxel_size
}
