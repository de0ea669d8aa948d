//! Divides a storey into rooms, and joins them all with doors.

use falcon_planner::Aabb;
use rand::Rng;

use super::recipe::{Layout, Recipe};
use super::tuning::{
    CORRIDOR_AREA_WIDTH, CORRIDOR_WIDTH, CUT_SHARE, DOOR_WIDTH, JAMB, LEAST_ROOM_SHARE, SLIT,
    UNDIVIDED_LENGTH,
};
use crate::random::Random;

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

impl Door {
    /// The opening, as deep as a wall of this thickness.
    pub fn through(&self, thickness: f64) -> Aabb {
        let Self { area, axis } = *self;
        let depth = thickness / 2.0;
        between(&area, axis, area.min[axis] - depth, area.max[axis] + depth)
    }
}

/// A wall between two rooms that has space for a door.
struct SharedWall {
    rooms: [usize; 2],
    /// How many of the two are not corridors.
    plain_rooms: u8,
    /// Orders the walls that have as many plain rooms.
    lot: u32,
    widest_door: Door,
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

/// Cuts the area across its length, again and again, with a corridor in the cut where there is space.
fn divide(area: Aabb, recipe: &Recipe, random: &mut Random, rooms: &mut Vec<Room>) {
    let size = area.size().xy();
    let axis = size.imax();
    let length = size[axis];
    let least = recipe.least_side().max(recipe.room * LEAST_ROOM_SHARE);
    if length <= 2.0 * least || length < recipe.room * random.random_range(UNDIVIDED_LENGTH) {
        rooms.push(Room {
            area,
            is_corridor: false,
        });
        return;
    }

    let corridor = recipe.least_side().max(CORRIDOR_WIDTH);
    let has_corridor =
        length > 2.0 * least + corridor && size.min() > CORRIDOR_AREA_WIDTH * recipe.room;
    let gap = if has_corridor { corridor } else { 0.0 };
    let spare = length - 2.0 * least - gap;
    let cut = area.min[axis] + least + spare * random.random_range(CUT_SHARE);
    let before = between(&area, axis, area.min[axis], cut);
    let after = between(&area, axis, cut + gap, area.max[axis]);

    divide(before, recipe, random, rooms);
    if has_corridor {
        rooms.push(Room {
            area: between(&area, axis, cut, cut + gap),
            is_corridor: true,
        });
    }
    divide(after, recipe, random, rooms);
}

/// A random spanning tree that prefers corridors, then some loops and slits.
pub(super) fn doors(rooms: &[Room], recipe: &Recipe, random: &mut Random) -> Vec<Door> {
    let mut walls = shared_walls(rooms, recipe, random);
    walls.sort_by_key(|wall| (wall.plain_rooms, wall.lot));

    // Rooms that are already joined have the same group.
    let mut groups: Vec<usize> = (0..rooms.len()).collect();
    let mut doors = Vec::new();
    for wall in walls {
        let [kept, joined] = wall.rooms.map(|room| groups[room]);
        let Door { area, axis } = wall.widest_door;
        let along = 1 - axis;
        let length = area.size()[along];

        let luck = random.random::<f64>();
        let joins_corridors = wall.plain_rooms == 0;
        let is_junction = joins_corridors && recipe.layout == Layout::Rooms;
        let is_way = kept != joined || is_junction || luck < recipe.loops;
        let width = if is_way && joins_corridors {
            length
        } else if is_way {
            (recipe.passage * random.random_range(DOOR_WIDTH)).min(length - 2.0 * JAMB)
        } else if luck > 1.0 - recipe.slits {
            SLIT
        } else {
            continue;
        };

        let jamb = JAMB.min((length - width) / 2.0);
        let spare = length - width - 2.0 * jamb;
        let from = area.min[along] + jamb + spare * random.random::<f64>();
        doors.push(Door {
            area: between(&area, along, from, from + width),
            axis,
        });
        for group in &mut groups {
            if *group == joined {
                *group = kept;
            }
        }
    }
    doors
}

fn shared_walls(rooms: &[Room], recipe: &Recipe, random: &mut Random) -> Vec<SharedWall> {
    let mut walls = Vec::new();
    for (first, one) in rooms.iter().enumerate() {
        for (second, other) in rooms.iter().enumerate() {
            if let Some(widest_door) = widest_door(&one.area, &other.area, recipe) {
                walls.push(SharedWall {
                    rooms: [first, second],
                    plain_rooms: u8::from(!one.is_corridor) + u8::from(!other.is_corridor),
                    lot: random.random(),
                    widest_door,
                });
            }
        }
    }
    walls
}

/// The widest door that could lead from one room to another on its upper side.
fn widest_door(first: &Aabb, second: &Aabb, recipe: &Recipe) -> Option<Door> {
    let axis = (0..2).find(|axis| (first.max[*axis] - second.min[*axis]).abs() < 1e-9)?;
    let common = Aabb::new(first.min.sup(&second.min), first.max.inf(&second.max));
    let along = 1 - axis;
    let corner = recipe.wall / 2.0;
    let area = between(
        &common,
        along,
        common.min[along] + corner,
        common.max[along] - corner,
    );
    (area.size()[along] >= recipe.passage + 2.0 * JAMB).then_some(Door { area, axis })
}
