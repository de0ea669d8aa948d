//! Finds the space that a vehicle could see if it flew everywhere that it fits.

use falcon_planner::{Aabb, Vec3};

use super::grid::{ACCESSIBLE, BORDER, FLYABLE, Grid, REACHED, SOLID};
use super::voxelise::voxelise;
use crate::{Model, Scene};

/// A gap is a way in if it leaves this much beyond the vehicle's radius on each side, m.
const SPARE_CLEARANCE: f64 = 0.2;
/// Free space within this of where the vehicle can fly is accessible, m.
const REACH: f64 = 1.0;
/// Boxes of this volume or more get voxels of 0.2 m instead of 0.1 m.
const LARGE_VOLUME: f64 = 4000.0;
/// Voxels are doubled in size until there are no more than this.
const MAX_VOXELS: f64 = 32e6;

/// The scene's voxels with every flag but `SEEN`.
pub(super) fn accessible_space(scene: &Scene, radius: f64, no_fly_boxes: &[Aabb]) -> Grid {
    let (task_box, clearance) = (scene.task_box(), radius + SPARE_CLEARANCE);
    let reached_in = |area: &Aabb| {
        let mut grid = flyable_space(
            scene.model(),
            area,
            voxel_size(&task_box, area),
            clearance,
            no_fly_boxes,
        );
        if let Some(seed) = nearest(&grid, FLYABLE, &scene.start()) {
            grid.flood(seed, REACHED, |_| {});
        }
        grid
    };
    // A closed model in a generous box needs voxels only where the model is.
    let around_model = crop(
        &task_box,
        &scene.model().bounds().grown(clearance + 2.0 * REACH),
    );
    let cropped = (around_model.volume() < task_box.volume() / 2.0
        && around_model.contains(&scene.start()))
    .then(|| reached_in(&around_model))
    .filter(|grid| !leaks(grid, &around_model, &task_box));
    let mut grid = cropped.unwrap_or_else(|| reached_in(&task_box));
    for cell in grid.cells.iter_mut().filter(|cell| **cell & REACHED != 0) {
        *cell |= ACCESSIBLE;
    }
    grid.dilate(
        ACCESSIBLE,
        (REACH / grid.voxel).round() as usize,
        SOLID | BORDER,
    );
    for_each_in(&mut grid, no_fly_boxes, 0.0, |cell| *cell &= !ACCESSIBLE);
    grid
}

pub(super) fn voxel_size(task_box: &Aabb, area: &Aabb) -> f64 {
    let mut voxel = if task_box.volume() < LARGE_VOLUME {
        0.1
    } else {
        0.2
    };
    while area.size().map(|side| side / voxel + 3.0).product() > MAX_VOXELS {
        voxel *= 2.0;
    }
    voxel
}

pub(super) fn flyable_space(
    model: &Model,
    area: &Aabb,
    voxel: f64,
    clearance: f64,
    no_fly_boxes: &[Aabb],
) -> Grid {
    let mut grid = voxelise(model, area, voxel);
    let least = clearance / voxel;
    let squares = grid.squared_distances(least as usize);
    for (cell, square) in grid.cells.iter_mut().zip(squares) {
        *cell |= if *cell == 0 && f64::from(square) >= least * least - 1e-9 {
            FLYABLE
        } else {
            0
        };
    }
    for_each_in(&mut grid, no_fly_boxes, clearance, |cell| *cell &= !FLYABLE);
    grid
}

fn for_each_in(grid: &mut Grid, boxes: &[Aabb], margin: f64, change: impl Fn(&mut u8)) {
    for area in boxes {
        let [low, high] = [area.min.add_scalar(-margin), area.max.add_scalar(margin)]
            .map(|at| grid.in_voxels(&at));
        let [xs, ys, zs] = [0, 1, 2].map(|axis| {
            low[axis].round() as usize..grid.shape[axis].min(high[axis].round() as usize)
        });
        for (y, z) in zs.flat_map(|z| ys.clone().map(move |y| (y, z))) {
            let row = grid.index([0, y, z]);
            xs.clone().for_each(|x| change(&mut grid.cells[row + x]));
        }
    }
}

/// The voxel with this flag that is nearest to a point.
pub(super) fn nearest(grid: &Grid, flag: u8, point: &Vec3) -> Option<usize> {
    let distance = |index: &usize| (grid.centre(*index) - point).norm_squared();
    let own = grid
        .index_at(&grid.in_voxels(point))
        .filter(|index| grid.cells[*index] & flag != 0);
    own.or_else(|| {
        grid.with(flag)
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
    })
}

/// The part of the task box that covers `area`, in whole voxels of either size.
fn crop(task_box: &Aabb, area: &Aabb) -> Aabb {
    let snap = |point: &Vec3| {
        task_box.clamp(&(task_box.min + (point - task_box.min).map(|at| (at / 0.2).round() * 0.2)))
    };
    Aabb::new(snap(&area.min), snap(&area.max))
}

/// Whether the vehicle can reach a face of `area` beyond which the task box goes on.
fn leaks(grid: &Grid, area: &Aabb, task_box: &Aabb) -> bool {
    grid.with(REACHED)
        .map(|index| grid.place(index))
        .any(|place| {
            (0..3).any(|axis| {
                (place[axis] == 1 && area.min[axis] > task_box.min[axis])
                    || (place[axis] == grid.shape[axis] - 2 && area.max[axis] < task_box.max[axis])
            })
        })
}
