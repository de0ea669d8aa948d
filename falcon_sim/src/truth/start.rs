//! Chooses a start in a model that comes without one.

use falcon_planner::{Aabb, Vec3};

use super::access::{flyable_space, voxel_size};
use super::grid::{FLYABLE, Grid, REACHED, SEEN, SOLID};
use crate::Model;

/// The least clearance of the space that counts as one region, m.
const LEAST_CLEARANCE: f64 = 0.5;
/// More clearance than this is no safer, m.
const AMPLE_CLEARANCE: f64 = 1.2;
/// Space is over a floor if there is a surface within this below it, m.
const FLOOR_DISTANCE: f64 = 2.5;

/// A point with room around it, in the region that has the most floor. Floor under a roof counts double, which tells
/// the inside of a building from the outside.
pub(crate) fn safe_start(model: &Model, task_box: &Aabb) -> Option<Vec3> {
    if task_box.size().min() < 2.0 * LEAST_CLEARANCE {
        return None;
    }
    let mut grid = flyable_space(
        model,
        task_box,
        voxel_size(task_box, task_box),
        LEAST_CLEARANCE,
        &[],
    );
    let shelter = shelter(&grid);
    let mut best = None;
    for seed in 0..grid.cells.len() {
        if grid.cells[seed] & (FLYABLE | SEEN) == FLYABLE {
            let (mut floor, mut size) = (0, 0);
            grid.flood(seed, SEEN, |index| {
                (floor, size) = (floor + usize::from(shelter[index]), size + 1)
            });
            best = best.max(Some((floor, size, seed)));
        }
    }
    grid.flood(best?.2, REACHED, |_| {});

    let (squares, middle) = (
        grid.squared_distances((AMPLE_CLEARANCE / grid.voxel) as usize),
        (task_box.min + task_box.max) / 2.0,
    );
    let merit = |index: usize| {
        let centre = grid.centre(index);
        let to_faces = (centre - task_box.min).inf(&(task_box.max - centre)).min();
        let room = (f64::from(squares[index]).sqrt() * grid.voxel)
            .min(to_faces)
            .min(AMPLE_CLEARANCE);
        room + 0.2 * f64::from(shelter[index])
            - 0.1 * (centre - middle).norm() / task_box.size().norm()
    };
    let merits = grid.with(REACHED).map(|index| (merit(index), index));
    merits
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, index)| grid.centre(index))
}

/// For each voxel: 0 with no floor near below it, 1 with a floor, and 2 with a roof as well.
fn shelter(grid: &Grid) -> Vec<u8> {
    let (layer, mut shelter) = (grid.strides()[2], vec![0; grid.cells.len()]);
    for column in 0..layer {
        let solids: Vec<usize> = (0..grid.shape[2])
            .filter(|z| grid.cells[column + z * layer] & SOLID != 0)
            .collect();
        for (rank, floor) in solids.iter().enumerate() {
            let (roof, highest) = (
                solids.get(rank + 1),
                floor + (FLOOR_DISTANCE / grid.voxel) as usize,
            );
            for z in floor + 1..highest.min(*roof.unwrap_or(&grid.shape[2])) {
                shelter[column + z * layer] = 1 + u8::from(roof.is_some());
            }
        }
    }
    shelter
}
