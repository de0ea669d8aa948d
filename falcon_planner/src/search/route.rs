//! Paths that the body can follow exactly: places give the way, nodes the detail, and voxels the tight spots.

use rustc_hash::FxHashMap;

use super::chunk::{NODES, next_node, number_of, tile_of};
use super::{Dijkstra, Queue, Roadmap, UnknownSpace};
use crate::geometry::Vec3;
use crate::grid::{FACES, Index};
use crate::map::Map;
use crate::settings::VehicleSettings;

/// The most voxels that a search through a tight spot looks at.
const VOXEL_BUDGET: usize = 4000;
/// Clearance beyond the least that shortcuts keep where there is room, m.
const COMFORT: f64 = 0.12;

/// A polyline through space seen free, cut short once it is about `horizon` long. The flag says whether it
/// got to `to`. It keeps the roadmap's clearance, except on the way out from a start that does not.
pub(crate) fn find_route(
    map: &Map,
    roadmap: &Roadmap,
    from: &Vec3,
    to: &Vec3,
    horizon: f64,
) -> Option<(Vec<Vec3>, bool)> {
    if (to - from).norm() < horizon
        && map.is_segment_clear(from, to, roadmap.route_clearance + COMFORT)
    {
        return Some((vec![*from, *to], true));
    }
    let (start, end) = (
        nearest_safe_point(map, roadmap, from)?,
        nearest_safe_point(map, roadmap, to)?,
    );
    let place_at = |point: &Vec3| roadmap.vertex_of_node(roadmap.node_at(point));
    let (mut tree, goal) = (
        Dijkstra::new(roadmap, place_at(&start)?, UnknownSpace::Avoided),
        place_at(&end)?,
    );
    tree.cost(goal)?;
    let cut = tree
        .path(goal)
        .into_iter()
        .find(|&place| place != goal && tree.cost_within(place, horizon).is_none());
    let end = cut.map_or(end, |place| roadmap.vertex(place).centre);

    let mut points = vec![start];
    for next in node_path(roadmap, &start, &end)?.into_iter().chain([end]) {
        let last = points[points.len() - 1];
        if map.is_segment_clear(&last, &next, roadmap.route_clearance - 1e-6) {
            points.push(next);
        } else {
            points.extend(voxel_path(map, roadmap, &last, &next)?);
        }
    }
    if (start - from).norm() > 1e-9 {
        points.insert(0, *from);
    }
    Some((shortcut(map, roadmap, &points), cut.is_none()))
}

/// The centre of the nearest voxel at which the body fits, reached without coming closer to anything.
pub(crate) fn nearest_safe_point(map: &Map, roadmap: &Roadmap, point: &Vec3) -> Option<Vec3> {
    let start = map.grid.voxel_at(point);
    let least = map.distance_code(start).min(roadmap.least_distance_code);
    let path = voxel_search(
        start,
        |voxel| map.distance_code(voxel) >= least.max(1),
        |voxel| is_safe(map, roadmap, voxel),
        |_| 0.0,
    )?;
    path.last().map(|voxel| map.grid.centre(*voxel))
}

pub(crate) fn is_safe(map: &Map, roadmap: &Roadmap, voxel: Index) -> bool {
    let node = roadmap.node_at(&map.grid.centre(voxel));
    let bit = crate::grid::cube::bit_of(voxel);
    roadmap
        .slot(tile_of(node))
        .is_some_and(|slot| roadmap.tiles[slot].safe[number_of(node)] & bit != 0)
}

fn voxel_path(map: &Map, roadmap: &Roadmap, from: &Vec3, to: &Vec3) -> Option<Vec<Vec3>> {
    let goal = map.grid.voxel_at(to);
    let to_go = |voxel: Index| 1.01 * (voxel - goal).abs().sum() as f32;
    let path = voxel_search(
        map.grid.voxel_at(from),
        |voxel| is_safe(map, roadmap, voxel),
        |voxel| voxel == goal,
        to_go,
    )?;
    Some(
        path.into_iter()
            .skip(1)
            .map(|voxel| map.grid.centre(voxel))
            .collect(),
    )
}

/// A* through voxel faces.
fn voxel_search(
    start: Index,
    is_open: impl Fn(Index) -> bool,
    is_goal: impl Fn(Index) -> bool,
    to_go: impl Fn(Index) -> f32,
) -> Option<Vec<Index>> {
    if is_goal(start) {
        return Some(vec![start]);
    }
    // Each voxel with its parent's position in this list, and its steps from the start.
    let mut found = vec![(start, 0usize, 0.0f32)];
    let mut seen = rustc_hash::FxHashSet::from_iter([start]);
    let mut queue = Queue::default();
    queue.push(0.0, 0);
    while let Some((_, entry)) = queue.pop().filter(|_| found.len() < VOXEL_BUDGET) {
        let (voxel, _, steps) = found[entry as usize];
        if is_goal(voxel) {
            let back = std::iter::successors(Some(entry as usize), |&entry| {
                (entry != 0).then(|| found[entry].1)
            });
            let mut path: Vec<Index> = back.map(|entry| found[entry].0).collect();
            path.reverse();
            return Some(path);
        }
        for next in FACES.map(|face| voxel + face) {
            if is_open(next) && seen.insert(next) {
                queue.push(steps + 1.0 + to_go(next), found.len() as u32);
                found.push((next, entry as usize, steps + 1.0));
            }
        }
    }
    None
}

/// A* over nodes. Returns the anchors of those between the two ends.
fn node_path(roadmap: &Roadmap, from: &Vec3, to: &Vec3) -> Option<Vec<Vec3>> {
    let id_at = |point: &Vec3| {
        let node = roadmap.node_at(point);
        Some((roadmap.slot(tile_of(node))? * NODES + number_of(node)) as u32)
    };
    let parts = |id: u32| (&roadmap.tiles[id as usize / NODES], id as usize % NODES);
    let point = |id: u32| roadmap.point_of(parts(id).0, parts(id).1);
    let through = |id: u32, face: usize| {
        let (tile, number) = parts(id);
        let (next, leaves) = next_node(number, face);
        let slot = if leaves {
            roadmap.slot(tile.index + FACES[face])?
        } else {
            id as usize / NODES
        };
        let other = &roadmap.tiles[slot];
        (other.safe[next] != 0 && tile.leads_to(number, face, other, next))
            .then_some((slot * NODES + next) as u32)
    };

    let (start, goal) = (id_at(from)?, id_at(to)?);
    // Each node's cost, its parent, and whether it has been expanded.
    let mut reached = FxHashMap::from_iter([(start, (0.0f32, start, false))]);
    let mut queue = Queue::default();
    queue.push(0.0, start);
    while let Some((_, id)) = queue.pop() {
        if id == goal {
            let back = std::iter::successors(Some(reached[&goal].1), |id| Some(reached[id].1));
            let mut path: Vec<Vec3> = back.take_while(|id| *id != start).map(point).collect();
            path.reverse();
            return Some(path);
        }
        let entry = reached.get_mut(&id)?;
        if std::mem::replace(&mut entry.2, true) {
            continue;
        }
        let (cost, here) = (entry.0, point(id));
        let straight: [Option<u32>; 6] = std::array::from_fn(|face| through(id, face));
        let corner = |a: usize, b: usize| {
            straight[a]
                .and_then(|id| through(id, b))
                .or(straight[b].and_then(|id| through(id, a)))
        };
        for next in straight
            .into_iter()
            .chain([corner(0, 2), corner(0, 3), corner(1, 2), corner(1, 3)])
            .flatten()
        {
            let there = point(next);
            // Nodes with little room lie along walls, where a path would be slow.
            let cramp = 1.0
                + 0.3
                    * (1.0 - parts(next).0.safe[parts(next).1].count_ones() as f32 / 32.0).max(0.0);
            let cost = cost + (there - here).norm() as f32 * cramp;
            let entry = reached.entry(next).or_insert((f32::INFINITY, id, false));
            if cost < entry.0 && !entry.2 {
                *entry = (cost, id, false);
                queue.push(cost + 1.15 * (to - there).norm() as f32, next);
            }
        }
    }
    None
}

/// Drops the points that a straight line can skip.
fn shortcut(map: &Map, roadmap: &Roadmap, points: &[Vec3]) -> Vec<Vec3> {
    let least = roadmap.route_clearance;
    let mut kept = vec![points[0]];
    let mut from = 0;
    while from + 1 < points.len() {
        let mut to = from + 1;
        let room_at = |index: usize| map.clearance(&points[index], least + COMFORT);
        let mut room = room_at(from).min(room_at(to));
        while to + 1 < points.len() {
            room = room.min(room_at(to + 1));
            // From a start that is too close to something, a shortcut may be as close but no closer.
            let needed = if room_at(from) < least && to < 3 {
                room
            } else {
                (room - 0.03).max(least)
            };
            if !map.is_segment_clear(&points[from], &points[to + 1], needed - 1e-6) {
                break;
            }
            to += 1;
        }
        kept.push(points[to]);
        from = to;
    }
    kept
}

/// How far ahead a path is laid out: the vehicle flies on at top speed for some seconds, and then stops.
pub(crate) fn route_horizon(vehicle: &VehicleSettings) -> f64 {
    (4.0 * vehicle.max_speed + 0.5 * vehicle.max_speed.powi(2) / vehicle.max_acceleration).max(4.0)
}
