//! Storeys of rooms or of a maze.

use falcon_planner::{Aabb, Vec3};
use rand::Rng;
use rand::seq::IndexedRandom;

use super::Solids;
use super::clutter::{self, FURNITURE};
use super::floor_plan::{self, Room, between};
use super::recipe::Recipe;
use crate::Random;
use crate::scene::Draft;

/// The greatest side of an opening between storeys, m.
const STAIRWELL: f64 = 3.5;
/// A building gets an opening between two storeys for each so many m² of floor.
const FLOOR_PER_STAIRWELL: f64 = 250.0;
const DOOR_HEIGHT: f64 = 2.1;

pub(super) fn build(recipe: &Recipe, random: &mut Random) -> Draft {
    let (inside, height) = (
        Aabb::new(Vec3::zeros(), recipe.size),
        recipe.storey_height(),
    );
    let storey = |level: usize| {
        let slabs = [level > 0, level + 1 < recipe.storeys]
            .map(|has_slab| if has_slab { recipe.wall / 2.0 } else { 0.0 });
        between(
            &inside,
            2,
            level as f64 * height + slabs[0],
            (level + 1) as f64 * height - slabs[1],
        )
    };
    let plans: Vec<Vec<Room>> = (0..recipe.storeys)
        .map(|level| floor_plan::rooms(storey(level), recipe, random))
        .collect();
    let first = plans[0][0].area;
    let start = ((first.min + first.max) / 2.0)
        .xy()
        .push((first.max.z / 2.0).min(recipe.passage.max(1.0)));

    let (mut solids, mut keep_clear) = (
        Solids::default(),
        vec![clutter::around_start(&start, recipe)],
    );
    solids.shell(&inside);
    for pair in plans.windows(2) {
        let wells = stairwells(&pair[0], &pair[1], recipe, random);
        solids.pierced(
            between(&inside, 2, pair[0][0].area.max.z, pair[1][0].area.min.z),
            &wells,
        );
        keep_clear.extend(wells);
    }
    for rooms in &plans {
        let mut cuts = Vec::new();
        for door in floor_plan::doors(rooms, recipe, random) {
            let deep = |depth: f64| {
                between(
                    &door.area,
                    door.axis,
                    door.area.min[door.axis] - depth,
                    door.area.max[door.axis] + depth,
                )
            };
            let lintel = door.area.min.z + DOOR_HEIGHT.max(recipe.passage + 0.5);
            cuts.push(between(
                &deep(recipe.wall / 2.0),
                2,
                door.area.min.z,
                lintel,
            ));
            keep_clear.push(deep(recipe.wall / 2.0));
        }
        for room in rooms {
            walls(&room.area, &inside, recipe.wall).for_each(|wall| solids.pierced(wall, &cuts));
            clutter::scatter(
                &mut solids,
                &interior(&room.area, &inside, recipe.wall),
                &keep_clear,
                FURNITURE,
                recipe,
                random,
            );
        }
    }
    solids.into_draft(inside, start, 0.0)
}

/// The walls on a room's upper x and y sides, unless those are the building's.
fn walls(room: &Aabb, inside: &Aabb, thickness: f64) -> impl Iterator<Item = Aabb> {
    let outer = between(&room.grown(thickness / 2.0), 2, room.min.z, room.max.z);
    let axes = (0..2).filter(|axis| room.max[*axis] < inside.max[*axis] - 1e-6);
    axes.map(move |axis| between(&outer, axis, outer.max[axis] - thickness, outer.max[axis]))
}

fn interior(room: &Aabb, inside: &Aabb, thickness: f64) -> Aabb {
    (0..2).fold(*room, |area, axis| {
        let inset = |face: f64, outer: f64| {
            if (face - outer).abs() < 1e-6 {
                0.0
            } else {
                thickness / 2.0
            }
        };
        let (low, high) = (area.min[axis], area.max[axis]);
        between(
            &area,
            axis,
            low + inset(low, inside.min[axis]),
            high - inset(high, inside.max[axis]),
        )
    })
}

/// Openings that each lie within one room below and one above, and reach through both.
fn stairwells(below: &[Room], above: &[Room], recipe: &Recipe, random: &mut Random) -> Vec<Aabb> {
    let pairs = below
        .iter()
        .flat_map(|low| above.iter().map(move |high| (low.area, high.area)));
    let common = |(low, high): (Aabb, Aabb)| {
        let area =
            Aabb::new(low.min.sup(&high.min), low.max.inf(&high.max)).grown(-recipe.wall / 2.0);
        between(&area, 2, low.min.z, high.max.z)
    };
    let mut places: Vec<Aabb> = pairs
        .map(common)
        .filter(|area| area.size().min() > 0.0)
        .collect();
    let widest = places
        .iter()
        .map(|area| area.size().xy().min())
        .fold(0.0, f64::max);
    places.retain(|area| area.size().xy().min() >= widest.min(STAIRWELL.max(recipe.passage)));
    let count = (recipe.size.x * recipe.size.y / FLOOR_PER_STAIRWELL).ceil() as usize;
    let chosen: Vec<&Aabb> = places.choose_multiple(random, count).collect();
    let trim = |area: &Aabb| {
        let side = (STAIRWELL * random.random_range(0.7..1.0)).max(recipe.passage + 0.5);
        Aabb::new(
            area.min,
            area.max
                .inf(&(area.min + Vec3::new(side, side, f64::INFINITY))),
        )
    };
    chosen.into_iter().map(trim).collect()
}
