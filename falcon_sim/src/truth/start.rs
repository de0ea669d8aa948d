//! Chooses a start in a model that comes without one.

use falcon_planner::{Aabb, Vec3};

use super::access::{flyable_space, voxel_size};
use super::grid::{FLYABLE, Grid, REACHED, SEEN, SOLID};
use super::tuning::{
    AMPLE_CLEARANCE, FLOOR_DISTANCE, LEAST_CLEARANCE, OFF_CENTRE_COST, SHELTER_WORTH,
};
use crate::model::Model;

/// Flyable voxels that are joined. The greatest is the best to start in.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Region {
    shelter: usize,
    voxels: usize,
    /// One of its voxels.
    seed: usize,
}

/// A point with room around it, in the region that has the most floor. Floor under a roof counts double, which tells
/// the inside of a building from the outside.
pub(crate) fn safe_start(model: &Model, task_box: &Aabb) -> Option<Vec3> {
    if task_box.size().min() < 2.0 * LEAST_CLEARANCE {
        return None;
    }

    let voxel = voxel_size(task_box, task_box);
    let mut grid = flyable_space(model, task_box, voxel, LEAST_CLEARANCE, &[]);
    let shelter = shelter(&grid);
    let region = best_region(&mut grid, &shelter)?;
    grid.flood(region.seed, REACHED, |_| {});

    let squares = grid.squared_distances((AMPLE_CLEARANCE / grid.voxel) as usize);
    let middle = (task_box.min + task_box.max) / 2.0;
    let merit = |index: usize| {
        let centre = grid.centre(index);
        let to_solid = f64::from(squares[index]).sqrt() * grid.voxel;
        let to_faces = (centre - task_box.min).inf(&(task_box.max - centre)).min();
        let clearance = to_solid.min(to_faces).min(AMPLE_CLEARANCE);
        let off_centre = OFF_CENTRE_COST * (centre - middle).norm() / task_box.size().norm();
        clearance + SHELTER_WORTH * f64::from(shelter[index]) - off_centre
    };
    let merits = grid.with(REACHED).map(|index| (merit(index), index));
    merits
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, index)| grid.centre(index))
}

/// Marks every flyable voxel `SEEN` on the way.
fn best_region(grid: &mut Grid, shelter: &[u8]) -> Option<Region> {
    let mut best = None;
    for seed in 0..grid.cells.len() {
        if grid.cells[seed] & (FLYABLE | SEEN) == FLYABLE {
            let mut region = Region {
                shelter: 0,
                voxels: 0,
                seed,
            };
            grid.flood(seed, SEEN, |index| {
                region.shelter += usize::from(shelter[index]);
                region.voxels += 1;
            });
            best = best.max(Some(region));
        }
    }
    best
}

/// For each voxel: 0 with no floor near below it, 1 with a floor, and 2 with a roof as well.
fn shelter(grid: &Grid) -> Vec<u8> {
    let layer = grid.strides()[2];
    let mut shelter = vec![0; grid.cells.len()];
    for column in 0..layer {
        let solids: Vec<usize> = (0..grid.shape[2])
            .filter(|z| grid.cells[column + z * layer] & SOLID != 0)
            .collect();
        for (rank, floor) in solids.iter().enumerate() {
            let roof = solids.get(rank + 1);
            let highest = floor + (FLOOR_DISTANCE / grid.voxel) as usize;
            for z in floor + 1..highest.min(*roof.unwrap_or(&grid.shape[2])) {
                shelter[column + z * layer] = 1 + u8::from(roof.is_some());
            }
        }
    }
    shelter
}
