//! Puts things into a room. Between two things, or a thing and a wall, there is either a full passage or no gap.

use std::f64::consts::TAU;

use falcon_planner::{Aabb, Vec3};
use rand::Rng;

use super::floor_plan::between;
use super::recipe::Recipe;
use super::solids::Solids;
use super::tuning::{
    AMPLE_SPARE, PLATE, SCREEN_FOOT, SCREEN_LEAN, START_CLEARANCE, TABLE_SLENDERNESS, THING_SIZE,
    TRIES_PER_THING, TUBE_SIDES, WIDE_TUBE,
};
use crate::random::Random;

#[derive(Clone, Copy)]
enum Form {
    Block,
    /// A plate on four legs.
    Table,
    Cylinder,
    /// It hangs from the ceiling.
    Overhang,
    /// A thin panel that stands across its place from corner to corner, and leans.
    Screen,
    /// A level tube, in mid-air.
    Pipe,
}

/// A form, with its greatest length, width and height, m.
pub(super) struct Thing(Form, [f64; 3]);

pub(super) const FURNITURE: &[Thing] = &[
    Thing(Form::Table, [2.0, 1.2, 0.8]),
    Thing(Form::Block, [2.2, 0.8, 0.9]),
    Thing(Form::Block, [1.8, 0.7, 3.0]),
    Thing(Form::Cylinder, [0.6, 0.6, 9.0]),
    Thing(Form::Overhang, [2.4, 1.0, 0.8]),
    Thing(Form::Screen, [2.0, 1.2, 3.0]),
];
pub(super) const MACHINERY: &[Thing] = &[
    Thing(Form::Block, [11.0, 8.0, 13.0]),
    Thing(Form::Cylinder, [5.0, 5.0, 9.0]),
    Thing(Form::Cylinder, [1.6, 1.6, 22.0]),
    Thing(Form::Table, [7.0, 5.0, 7.0]),
    Thing(Form::Pipe, [14.0, 0.8, 0.8]),
    Thing(Form::Block, [3.0, 2.0, 2.5]),
];
pub(super) const TREES: &[Thing] = &[
    Thing(Form::Cylinder, [0.16, 0.16, 60.0]),
    Thing(Form::Cylinder, [0.6, 0.6, 60.0]),
    Thing(Form::Pipe, [2.0, 0.14, 0.14]),
];

pub(super) fn around_start(start: &Vec3, recipe: &Recipe) -> Aabb {
    Aabb::new(*start, *start).grown((START_CLEARANCE - recipe.passage).max(0.0))
}

/// Everything stays a passage away from the boxes in `keep_clear`.
pub(super) fn scatter(
    solids: &mut Solids,
    room: &Aabb,
    keep_clear: &[Aabb],
    things: &[Thing],
    recipe: &Recipe,
    random: &mut Random,
) {
    // The recipe gives things for each 100 m². Rounding at random keeps that mean in small rooms.
    let mean_count = room.size().xy().product() * recipe.clutter / 100.0;
    let count = (mean_count + random.random::<f64>()) as usize;
    let mut taken: Vec<Aabb> = keep_clear
        .iter()
        .copied()
        .filter(|area| gap(area, room) < 1e-6)
        .collect();
    let first = if things.len() > count {
        random.random_range(0..things.len())
    } else {
        0
    };

    for thing in things.iter().cycle().skip(first).take(count) {
        for _ in 0..TRIES_PER_THING {
            let Some(place) = place(thing, room, recipe.passage, random) else {
                continue;
            };
            if taken
                .iter()
                .all(|other| gap(&place, other) >= recipe.passage)
            {
                draw(solids, thing.0, &place, recipe.passage);
                taken.push(place);
                break;
            }
        }
    }
}

fn gap(first: &Aabb, second: &Aabb) -> f64 {
    (first.min - second.max)
        .sup(&(second.min - first.max))
        .sup(&Vec3::zeros())
        .norm()
}

/// A random size and place for a thing, unless the room is too small for that size.
fn place(
    Thing(form, greatest): &Thing,
    room: &Aabb,
    passage: f64,
    random: &mut Random,
) -> Option<Aabb> {
    let mut size = Vec3::from(greatest.map(|side| side * random.random_range(THING_SIZE)));
    match form {
        Form::Cylinder => size.y = size.x,
        Form::Pipe => size.z = size.y,
        _ => {}
    }
    if random.random() {
        size.swap_rows(0, 1);
    }

    // Round and slanted things would leave a narrowing gap against a wall.
    let may_touch = matches!(form, Form::Block | Form::Table | Form::Overhang);
    let spare = room.size() - size;
    let mut corner = room.min;
    for axis in 0..2 {
        corner[axis] += match random.random_range(0..4) {
            0 if may_touch && spare[axis] >= passage => 0.0,
            1 if may_touch && spare[axis] >= passage => spare[axis],
            _ => free_standing(spare[axis], passage, random)?,
        };
    }

    match form {
        Form::Pipe => corner.z += free_standing(spare.z, passage, random)?,
        Form::Overhang | Form::Table if spare.z < passage => return None,
        Form::Overhang => corner.z += spare.z,
        _ if spare.z < passage => size.z = room.size().z,
        _ => {}
    }
    Some(Aabb::new(corner, corner + size))
}

/// An offset that leaves a passage on both sides.
fn free_standing(spare: f64, passage: f64, random: &mut Random) -> Option<f64> {
    if spare < 2.0 * passage {
        return None;
    }
    Some(passage + (spare - 2.0 * passage) * random.random::<f64>())
}

fn draw(solids: &mut Solids, form: Form, place: &Aabb, passage: f64) {
    let size = place.size();
    match form {
        Form::Cylinder => tube(solids, place, 2),
        Form::Pipe => tube(solids, place, size.imax()),
        Form::Screen => screen(solids, place),
        // Under a table there is either plainly no room to fly, or plenty.
        Form::Table if size.z < 0.5 * passage || size.min() > passage + AMPLE_SPARE => {
            table(solids, place)
        }
        Form::Block | Form::Overhang | Form::Table => {
            solids.block(place.min.into(), place.max.into())
        }
    }
}

fn screen(solids: &mut Solids, place: &Aabb) {
    let size = place.size();
    let near = place.min;
    let far = near + Vec3::new(size.x - PLATE, size.y * SCREEN_FOOT, 0.0);
    let thickness = Vec3::x() * PLATE;
    let lean = Vec3::new(0.0, size.y * SCREEN_LEAN, size.z);
    solids.prism(&[near, near + thickness, far + thickness, far], lean);
}

fn table(solids: &mut Solids, place: &Aabb) {
    let Aabb { min, max } = *place;
    let leg = (place.size().z / TABLE_SLENDERNESS).max(PLATE);
    let underside = max.z - leg;
    solids.block([min.x, min.y, underside], max.into());
    for x in [min.x, max.x - leg] {
        for y in [min.y, max.y - leg] {
            solids.block([x, y, min.z], [x + leg, y + leg, underside]);
        }
    }
}

fn tube(solids: &mut Solids, place: &Aabb, axis: usize) {
    let end = between(place, axis, place.min[axis], place.min[axis]);
    let sides = if end.size().max() > WIDE_TUBE {
        2 * TUBE_SIDES
    } else {
        TUBE_SIDES
    };
    let corner = |index: usize| {
        let (sin, cos) = (TAU * index as f64 / sides as f64).sin_cos();
        let mut direction = Vec3::zeros();
        direction[(axis + 1) % 3] = cos;
        direction[(axis + 2) % 3] = sin;
        (end.min + end.max + direction.component_mul(&end.size())) / 2.0
    };
    let base: Vec<Vec3> = (0..sides).map(corner).collect();
    solids.prism(&base, place.size() - end.size());
}
