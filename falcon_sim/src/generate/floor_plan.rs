//! Divides a storey into rooms, and joins them all with doors.

use falcon_planner::Aabb;
use rand::Rng;

use super::recipe::{Layout, Recipe};
use crate::Random;

/// The width of a gap that can be seen through but not flown through, m.
const SLIT: f64 = 0.2;
/// Wall left on each side of a door, m.
const JAMB: f64 = 0.1;

/// It reaches to the middle of its walls.
#[derive(Clone, Copy, Debug)]
pub(super) struct Room {
    pub area: Aabb,
    pub is_corridor: bool,
}

/// An opening in a wall.
#[derive(Clone, Copy, Debug)]
pub(super) struct Door {
    /// As thin as a sheet, in the middle of the wall.
    pub area: Aabb,
    /// The axis on which it is crossed.
    pub axis: usize,
}

/// The first room is in the corner with the least x and y.
pub(super) fn rooms(storey: Aabb, recipe: &Recipe, random: &mut Random) -> Vec<Room> {
    let mut rooms = Vec::new();
    if recipe.layout == Layout::Maze {
        let side = recipe.room.max(recipe.least_side());
        for column in slices(&storey, 0, side) {
            rooms.extend(slices(&column, 1, side).map(|area| Room {
                area,
                is_corridor: true,
            }));
        }
    } else {
        divide(storey, recipe, random, &mut rooms);
    }
    rooms
}

fn slices(area: &Aabb, axis: usize, least: f64) -> impl Iterator<Item = Aabb> {
    let count = ((area.size()[axis] / least) as usize).max(1);
    let edge = move |index: usize| area.min[axis] + area.size()[axis] * index as f64 / count as f64;
    (0..count).map(move |index| between(area, axis, edge(index), edge(index + 1)))
}

/// The box with new ends on one axis.
pub(super) fn between(area: &Aabb, axis: usize, from: f64, to: f64) -> Aabb {
    let mut part = *area;
    (part.min[axis], part.max[axis]) = (from, to);
    part
}

fn divide(area: Aabb, recipe: &Recipe, random: &mut Random, rooms: &mut Vec<Room>) {
    let (size, least) = (
        area.size().xy(),
        recipe.least_side().max(recipe.room * 0.55),
    );
    let axis = size.imax();
    let corridor = recipe.least_side().max(2.2);
    let has_corridor = size[axis] > 2.0 * least + corridor && size.min() > 2.2 * recipe.room;
    let gap = if has_corridor { corridor } else { 0.0 };
    if size[axis] <= 2.0 * least || size[axis] < recipe.room * random.random_range(1.1..1.7) {
        rooms.push(Room {
            area,
            is_corridor: false,
        });
        return;
    }
    let cut =
        area.min[axis] + least + (size[axis] - 2.0 * least - gap) * random.random_range(0.2..0.8);
    divide(
        between(&area, axis, area.min[axis], cut),
        recipe,
        random,
        rooms,
    );
    if has_corridor {
        rooms.push(Room {
            area: between(&area, axis, cut, cut + gap),
            is_corridor: true,
        });
    }
    divide(
        between(&area, axis, cut + gap, area.max[axis]),
        recipe,
        random,
        rooms,
    );
}

/// A random spanning tree that prefers corridors, then some loops and slits.
pub(super) fn doors(rooms: &[Room], recipe: &Recipe, random: &mut Random) -> Vec<Door> {
    let mut walls = Vec::new();
    for (first, second) in
        (0..rooms.len()).flat_map(|first| (0..rooms.len()).map(move |second| (first, second)))
    {
        if let Some(wall) = shared_wall(&rooms[first].area, &rooms[second].area, recipe) {
            let corridors =
                u8::from(rooms[first].is_corridor) + u8::from(rooms[second].is_corridor);
            walls.push((2 - corridors, random.random::<u32>(), [first, second], wall));
        }
    }
    walls.sort_by_key(|(rank, luck, ..)| (*rank, *luck));
    let (mut groups, mut doors) = ((0..rooms.len()).collect::<Vec<_>>(), Vec::new());
    for (rank, _, ends, wall) in walls {
        let ([kept, joined], along) = (ends.map(|room| groups[room]), 1 - wall.axis);
        let is_junction = rank == 0 && recipe.layout == Layout::Rooms;
        let (length, luck) = (wall.area.size()[along], random.random::<f64>());
        let width = match kept != joined || is_junction || luck < recipe.loops {
            true if rank == 0 => length,
            true => (recipe.passage * random.random_range(1.0..1.4)).min(length - 2.0 * JAMB),
            false if luck > 1.0 - recipe.slits => SLIT,
            false => continue,
        };
        let jamb = JAMB.min((length - width) / 2.0);
        let from =
            wall.area.min[along] + jamb + (length - width - 2.0 * jamb) * random.random::<f64>();
        doors.push(Door {
            area: between(&wall.area, along, from, from + width),
            ..wall
        });
        groups
            .iter_mut()
            .filter(|group| **group == joined)
            .for_each(|group| *group = kept);
    }
    doors
}

/// The widest door that could lead from one room to another on its upper side.
fn shared_wall(first: &Aabb, second: &Aabb, recipe: &Recipe) -> Option<Door> {
    let axis = (0..2).find(|axis| (first.max[*axis] - second.min[*axis]).abs() < 1e-9)?;
    let common = Aabb::new(first.min.sup(&second.min), first.max.inf(&second.max));
    let (along, corner) = (1 - axis, recipe.wall / 2.0);
    let area = between(
        &common,
        along,
        common.min[along] + corner,
        common.max[along] - corner,
    );
    (area.size()[along] >= recipe.passage + 2.0 * JAMB).then_some(Door { area, axis })
}
