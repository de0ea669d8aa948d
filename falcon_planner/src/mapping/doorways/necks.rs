//! Finds the places where two open spaces are joined by voxels that have almost room for a route.

use std::collections::VecDeque;

use super::tuning::{JAMB_REACH, MEASURING_RANGE, MOST_NECK_STEPS, NECK_SHORTFALL};
use crate::geometry::Vec3;
use crate::grid::{Index, VoxelIndex};
use crate::map::Map;
use crate::settings::Settings;

/// The most voxels from the sensor to a side of the square that is searched, which bounds the work with small voxels.
const MOST_REACH: i32 = 40;

#[derive(Clone, Copy, PartialEq)]
enum Room {
    None,
    Almost,
    Enough,
    /// It is in the open space with this label, or so many steps from it.
    Labelled(usize, u8),
}

/// A level square of voxels, with a rim that has no room.
struct Slice {
    corner: VoxelIndex,
    side: usize,
    rooms: Vec<Room>,
}

/// The necks between obstacles in the layer of voxels around a point.
pub(super) fn find_necks(map: &Map, middle: &Vec3, settings: &Settings) -> Vec<Vec3> {
    let mut slice = Slice::around(map, middle, settings);
    let open = slice.label_open_spaces();
    let meetings = slice.grow_until_they_meet(open);
    let necks = meetings.into_iter().map(|cell| slice.voxel(cell));
    necks
        .filter(|neck| is_between_obstacles(map, *neck, settings))
        .map(|neck| map.grid.centre(neck))
        .collect()
}

impl Slice {
    fn around(map: &Map, middle: &Vec3, settings: &Settings) -> Self {
        let voxel_size = map.voxel_size();
        let reach = ((MEASURING_RANGE / voxel_size) as i32).min(MOST_REACH);
        let side = 2 * reach as usize + 1;
        let mut slice = Self {
            corner: map.grid.voxel_at(middle) - Index::new(reach, reach, 0),
            side,
            rooms: vec![Room::None; side * side],
        };

        let enough = map.code_of(settings.roadmap_clearance());
        let almost = map.code_of(settings.least_route_clearance() - NECK_SHORTFALL * voxel_size);
        for y in 1..side - 1 {
            for x in 1..side - 1 {
                let code = map.distance_code(slice.corner + Index::new(x as i32, y as i32, 0));
                if code >= enough {
                    slice.rooms[x + side * y] = Room::Enough;
                } else if code >= almost.max(1) {
                    slice.rooms[x + side * y] = Room::Almost;
                }
            }
        }
        slice
    }

    fn voxel(&self, cell: usize) -> VoxelIndex {
        self.corner + Index::new((cell % self.side) as i32, (cell / self.side) as i32, 0)
    }

    /// Labels the spaces that a route can cross, which goes through faces. Returns the cells at their edges.
    fn label_open_spaces(&mut self) -> VecDeque<usize> {
        let mut edges = VecDeque::new();
        let mut stack = Vec::new();
        for label in 0..self.rooms.len() {
            if self.rooms[label] == Room::Enough {
                self.rooms[label] = Room::Labelled(label, 0);
                stack.push(label);
            }
            while let Some(cell) = stack.pop() {
                let mut is_edge = false;
                for next in [cell - 1, cell + 1, cell - self.side, cell + self.side] {
                    is_edge |= self.rooms[next] == Room::Almost;
                    if self.rooms[next] == Room::Enough {
                        self.rooms[next] = Room::Labelled(label, 0);
                        stack.push(next);
                    }
                }
                if is_edge {
                    edges.push_back(cell);
                }
            }
        }
        edges
    }

    /// Grows the open spaces through the cells that almost have room. Returns where each pair of them first meets.
    fn grow_until_they_meet(&mut self, mut queue: VecDeque<usize>) -> Vec<usize> {
        let mut pairs = Vec::new();
        let mut meetings = Vec::new();
        while let Some(cell) = queue.pop_front() {
            let Room::Labelled(label, steps) = self.rooms[cell] else {
                continue;
            };
            let rows = [cell - self.side, cell, cell + self.side];
            for next in rows.into_iter().flat_map(|middle| middle - 1..=middle + 1) {
                match self.rooms[next] {
                    Room::Almost if steps < MOST_NECK_STEPS => {
                        self.rooms[next] = Room::Labelled(label, steps + 1);
                        queue.push_back(next);
                    }
                    Room::Labelled(other, _) if other != label => {
                        let pair = [label.min(other), label.max(other)];
                        if !pairs.contains(&pair) {
                            pairs.push(pair);
                            meetings.push(next);
                        }
                    }
                    _ => {}
                }
            }
        }
        meetings
    }
}

/// A neck between shadows opens by itself as they are seen.
fn is_between_obstacles(map: &Map, neck: VoxelIndex, settings: &Settings) -> bool {
    let reach = (settings.least_route_clearance() / map.voxel_size() + JAMB_REACH) as i32;
    let corner = Index::new(reach, reach, 0);
    let near = (neck - corner).through(neck + corner);
    let directions: Vec<Vec3> = near
        .filter(|voxel| map.is_occupied(*voxel))
        .map(|voxel| (voxel - neck).cast::<f64>())
        .filter(|offset| offset.norm() <= f64::from(reach))
        .map(|offset| offset.normalize())
        .collect();
    let are_opposite = |a: &Vec3, b: &Vec3| a.dot(b) < -0.5;
    directions
        .iter()
        .any(|a| directions.iter().any(|b| are_opposite(a, b)))
}
