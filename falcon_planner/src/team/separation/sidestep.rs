//! A* over voxels, for a short way round a teammate or out of its way. The roadmap does not know of teammates.

use rustc_hash::FxHashMap;

use crate::geometry::Vec3;
use crate::grid::{Index, VoxelIndex};
use crate::map::Map;
use crate::search::Queue;
use crate::settings::Settings;
use crate::team::tuning::{
    CLIMB_COST, CRAMPED_COST, SIDESTEP_BUDGET, SIDESTEP_ESCAPE, SIDESTEP_SLACK, SIDESTEP_SPARE,
    WAYPOINT_SPACING,
};

/// To the eight neighbours on the level, and two voxels up or down, which halves the layers to search.
const STEPS: [[i32; 3]; 10] = [
    [1, 0, 0],
    [0, 1, 0],
    [-1, 0, 0],
    [0, -1, 0],
    [1, 1, 0],
    [1, -1, 0],
    [-1, 1, 0],
    [-1, -1, 0],
    [0, 0, 2],
    [0, 0, -2],
];

struct Found {
    voxel: VoxelIndex,
    parent: usize,
    cost: f64,
    /// What a metre costs here. It is infinite where the vehicle may not be.
    weight: f64,
    is_done: bool,
}

/// The cheapest path from a point to one that `is_goal`, within `most_cost`. `weight` is the cost of a metre at a point,
/// if it may be passed, and `guess` that of the rest of the way.
pub(super) fn search(
    map: &Map,
    settings: &Settings,
    from: &Vec3,
    most_cost: f64,
    weight: impl Fn(&Vec3) -> Option<f64>,
    guess: impl Fn(&Vec3) -> f64,
    is_goal: impl Fn(&Vec3) -> bool,
) -> Option<Vec<Vec3>> {
    let least = settings.vehicle.clearance() + SIDESTEP_SLACK * map.voxel_size();
    let start = map.grid.voxel_at(from);
    let at_start = map
        .clearance_bound(&map.grid.centre(start))
        .max(map.voxel_size());
    let weight_at = |point: &Vec3| {
        let clearance = map.clearance_bound(point);
        let is_escape = (point - from).norm() < SIDESTEP_ESCAPE && clearance >= at_start - 1e-6;
        if !(clearance >= least || is_escape) || !map.task_box().contains(point) {
            return None;
        }
        let is_cramped = clearance < least + SIDESTEP_SPARE;
        Some(weight(point)? + if is_cramped { CRAMPED_COST } else { 0.0 })
    };

    let mut found = vec![Found {
        voxel: start,
        parent: 0,
        cost: 0.0,
        weight: 1.0,
        is_done: false,
    }];
    let mut entries = FxHashMap::from_iter([(start, 0)]);
    let mut queue = Queue::starting_at(0u32);
    while found.len() < SIDESTEP_BUDGET {
        let entry = queue.pop()?.1 as usize;
        if std::mem::replace(&mut found[entry].is_done, true) {
            continue;
        }
        let Found { voxel, cost, .. } = found[entry];
        if is_goal(&map.grid.centre(voxel)) {
            return Some(thinned(map, &path_to(entry, &found, map, from), least));
        }

        for step in STEPS.map(Index::from) {
            let centre = map.grid.centre(voxel + step);
            let next = *entries.entry(voxel + step).or_insert_with(|| {
                found.push(Found {
                    voxel: voxel + step,
                    parent: entry,
                    cost: f64::INFINITY,
                    weight: weight_at(&centre).unwrap_or(f64::INFINITY),
                    is_done: false,
                });
                found.len() - 1
            });
            let climb = if step.z == 0 { 1.0 } else { CLIMB_COST };
            let length = step.cast::<f64>().norm() * map.voxel_size();
            let cost = cost + length * climb * found[next].weight;
            if !found[next].is_done && cost < found[next].cost && cost + guess(&centre) <= most_cost
            {
                found[next].cost = cost;
                found[next].parent = entry;
                queue.push((cost + guess(&centre)) as f32, next as u32);
            }
        }
    }
    None
}

fn path_to(mut entry: usize, found: &[Found], map: &Map, from: &Vec3) -> Vec<Vec3> {
    let mut path = Vec::new();
    while entry != 0 {
        path.push(map.grid.centre(found[entry].voxel));
        entry = found[entry].parent;
    }
    path.push(*from);
    path.reverse();
    path
}

/// Drops the points that a short straight line can skip.
fn thinned(map: &Map, path: &[Vec3], clearance: f64) -> Vec<Vec3> {
    let mut kept = vec![path[0]];
    let mut first = 0;
    while first + 1 < path.len() {
        let from = &path[first];
        let is_straight = |&last: &usize| {
            (path[last] - from).norm() <= WAYPOINT_SPACING
                && map.is_segment_clear(from, &path[last], clearance)
        };
        first = (first + 2..path.len())
            .take_while(is_straight)
            .last()
            .unwrap_or(first + 1);
        kept.push(path[first]);
    }
    kept
}
