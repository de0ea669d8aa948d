//! A* over voxels, for tight spots and for the way out of a start that is too close to something.

use rustc_hash::FxHashSet;

use super::queue::Queue;
use super::roadmap::Roadmap;
use super::tuning::{VOXEL_BUDGET, VOXEL_HEURISTIC_WEIGHT};
use crate::geometry::Vec3;
use crate::grid::VoxelIndex;
use crate::map::Map;

/// Whether the roadmap has a voxel as one at whose centre the body fits.
pub(crate) fn is_safe(map: &Map, roadmap: &Roadmap, voxel: VoxelIndex) -> bool {
    let node = roadmap.node_at(&map.grid.centre(voxel));
    let Some(chunk) = roadmap.chunk(node.chunk()) else {
        return false;
    };
    chunk.safe[node.number_in_chunk()] & voxel.bit_in_node() != 0
}

/// The centre of the nearest voxel at which the body fits, reached without coming closer to anything.
pub(crate) fn nearest_safe_point(map: &Map, roadmap: &Roadmap, point: &Vec3) -> Option<Vec3> {
    let start = map.grid.voxel_at(point);
    // Code 0 is a voxel that the body may not enter at all.
    let least_code = map
        .distance_code(start)
        .min(roadmap.least_distance_code)
        .max(1);
    let is_goal = |voxel| is_safe(map, roadmap, voxel);
    let is_passable = |voxel| map.distance_code(voxel) >= least_code || is_goal(voxel);

    let path = search(start, is_passable, is_goal, |_| 0.0)?;
    path.last().map(|voxel| map.grid.centre(*voxel))
}

/// The centres of the safe voxels that lead from one point to another, without the first.
pub(super) fn voxel_path(
    map: &Map,
    roadmap: &Roadmap,
    from: &Vec3,
    to: &Vec3,
) -> Option<Vec<Vec3>> {
    let (start, goal) = (map.grid.voxel_at(from), map.grid.voxel_at(to));
    let is_passable = |voxel| is_safe(map, roadmap, voxel);
    let heuristic = |voxel: VoxelIndex| VOXEL_HEURISTIC_WEIGHT * (voxel - goal).abs().sum() as f32;

    let path = search(start, is_passable, |voxel| voxel == goal, heuristic)?;
    Some(
        path[1..]
            .iter()
            .map(|voxel| map.grid.centre(*voxel))
            .collect(),
    )
}

#[derive(Clone, Copy)]
struct FoundVoxel {
    voxel: VoxelIndex,
    /// Its parent's entry in the list of found voxels, whose first is the start.
    parent: usize,
    steps: f32,
}

/// A* through voxel faces. The path includes both ends.
fn search(
    start: VoxelIndex,
    is_passable: impl Fn(VoxelIndex) -> bool,
    is_goal: impl Fn(VoxelIndex) -> bool,
    heuristic: impl Fn(VoxelIndex) -> f32,
) -> Option<Vec<VoxelIndex>> {
    if is_goal(start) {
        return Some(vec![start]);
    }
    let mut found = vec![FoundVoxel {
        voxel: start,
        parent: 0,
        steps: 0.0,
    }];
    let mut seen = FxHashSet::from_iter([start]);
    let mut queue = Queue::starting_at(0u32);

    while found.len() < VOXEL_BUDGET {
        let (_, entry) = queue.pop()?;
        let entry = entry as usize;
        let here = found[entry];
        if is_goal(here.voxel) {
            return Some(path_to(entry, &found));
        }

        let steps = here.steps + 1.0;
        for voxel in here.voxel.face_neighbours() {
            if !is_passable(voxel) {
                continue;
            }
            let is_new = seen.insert(voxel);
            if is_new {
                queue.push(steps + heuristic(voxel), found.len() as u32);
                found.push(FoundVoxel {
                    voxel,
                    parent: entry,
                    steps,
                });
            }
        }
    }
    None
}

fn path_to(mut entry: usize, found: &[FoundVoxel]) -> Vec<VoxelIndex> {
    let mut path = vec![found[entry].voxel];
    while entry != 0 {
        entry = found[entry].parent;
        path.push(found[entry].voxel);
    }
    path.reverse();
    path
}
