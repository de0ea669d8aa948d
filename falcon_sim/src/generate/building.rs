//! Storeys of rooms or of a maze.

use falcon_planner::{Aabb, Vec3};
use rand::Rng;
use rand::seq::IndexedRandom;

use super::clutter::{self, FURNITURE};
use super::floor_plan::{self, Room, between};
use super::recipe::Recipe;
use super::solids::Solids;
use super::tuning::{
    AMPLE_SPARE, DOOR_HEIGHT, FLOOR_PER_STAIRWELL, STAIRWELL, STAIRWELL_SHARE, START_HEIGHT,
};
use crate::draft::Draft;
use crate::random::Random;

pub(super) fn build(recipe: &Recipe, random: &mut Random) -> Draft {
    let inside = Aabb::new(Vec3::zeros(), recipe.size);
    let plans: Vec<Vec<Room>> = (0..recipe.storeys)
        .map(|level| floor_plan::rooms(storey(&inside, level, recipe), recipe, random))
        .collect();

    let first = plans[0][0].area;
    let start_height = (first.max.z / 2.0).min(recipe.passage.max(START_HEIGHT));
    let start = ((first.min + first.max) / 2.0).xy().push(start_height);
    let mut keep_clear = vec![clutter::around_start(&start, recipe)];

    let mut solids = Solids::default();
    solids.shell(&inside);
    for [below, above] in plans.array_windows() {
        let slab = between(&inside, 2, below[0].area.max.z, above[0].area.min.z);
        let wells = stairwells(below, above, recipe, random);
        solids.pierced(slab, &wells);
        keep_clear.extend(wells);
    }

    for rooms in &plans {
        let mut cuts = Vec::new();
        for door in floor_plan::doors(rooms, recipe, random) {
            let doorway = door.through(recipe.wall);
            let lintel = door.area.min.z + DOOR_HEIGHT.max(recipe.passage + AMPLE_SPARE);
            cuts.push(between(&doorway, 2, door.area.min.z, lintel));
            keep_clear.push(doorway);
        }
        for room in rooms {
            for wall in walls(&room.area, &inside, recipe.wall) {
                solids.pierced(wall, &cuts);
            }
            let space = interior(&room.area, &inside, recipe.wall);
            clutter::scatter(&mut solids, &space, &keep_clear, FURNITURE, recipe, random);
        }
    }
    solids.into_draft(inside, start, 0.0)
}

/// The space between a storey's floor and its ceiling.
fn storey(inside: &Aabb, level: usize, recipe: &Recipe) -> Aabb {
    let half_slab = |is_there: bool| if is_there { recipe.wall / 2.0 } else { 0.0 };
    let height = recipe.storey_height();
    let floor = level as f64 * height + half_slab(level > 0);
    let ceiling = (level + 1) as f64 * height - half_slab(level + 1 < recipe.storeys);
    between(inside, 2, floor, ceiling)
}

/// The walls on a room's upper x and y sides, unless those are the building's.
fn walls(room: &Aabb, inside: &Aabb, thickness: f64) -> impl Iterator<Item = Aabb> {
    let outer = between(&room.grown(thickness / 2.0), 2, room.min.z, room.max.z);
    let axes = (0..2).filter(|axis| room.max[*axis] < inside.max[*axis] - 1e-6);
    axes.map(move |axis| between(&outer, axis, outer.max[axis] - thickness, outer.max[axis]))
}

/// The room without its share of the inner walls.
fn interior(room: &Aabb, inside: &Aabb, thickness: f64) -> Aabb {
    let inset = |face: f64, outer: f64| {
        let is_outer_wall = (face - outer).abs() < 1e-6;
        if is_outer_wall { 0.0 } else { thickness / 2.0 }
    };
    let mut area = *room;
    for axis in 0..2 {
        area.min[axis] += inset(room.min[axis], inside.min[axis]);
        area.max[axis] -= inset(room.max[axis], inside.max[axis]);
    }
    area
}

/// Openings that each lie within one room below and one above, and reach through both.
fn stairwells(below: &[Room], above: &[Room], recipe: &Recipe, random: &mut Random) -> Vec<Aabb> {
    let mut places = Vec::new();
    for Room { area: low, .. } in below {
        for Room { area: high, .. } in above {
            let overlap = Aabb::new(low.min.sup(&high.min), low.max.inf(&high.max));
            let place = between(&overlap.grown(-recipe.wall / 2.0), 2, low.min.z, high.max.z);
            if place.size().min() > 0.0 {
                places.push(place);
            }
        }
    }

    let width = |place: &Aabb| place.size().xy().min();
    let widest = places.iter().map(width).fold(0.0, f64::max);
    let least_width = widest.min(STAIRWELL.max(recipe.passage));
    places.retain(|place| width(place) >= least_width);

    let count = (recipe.size.x * recipe.size.y / FLOOR_PER_STAIRWELL).ceil() as usize;
    let mut wells: Vec<Aabb> = places.choose_multiple(random, count).copied().collect();
    for well in &mut wells {
        let side =
            (STAIRWELL * random.random_range(STAIRWELL_SHARE)).max(recipe.passage + AMPLE_SPARE);
        well.max = well
            .max
            .inf(&(well.min + Vec3::new(side, side, f64::INFINITY)));
    }
    wells
}
