//! Finds the space that a vehicle could see if it flew everywhere that it fits.

use falcon_planner::{Aabb, Vec3};

use super::grid::{ACCESSIBLE, BORDER, FLYABLE, Grid, REACHED, SOLID};
use super::tuning::{
    COARSE_VOXEL, FINE_VOXEL, LARGE_VOLUME, LEAST_SPARE_CLEARANCE, MAX_VOXELS, REACH,
    SPARE_CLEARANCE, VOXEL_SLACK,
};
use super::voxelise::voxelise;
use crate::geometry::{Geometry, POINT_RADIUS};
use crate::model::{Kind, Model};

/// The parts of a scene that decide where a vehicle can go.
#[derive(Clone, Copy)]
pub(crate) struct Site<'a> {
    pub model: &'a Model,
    pub task_box: Aabb,
    pub start: Vec3,
}

/// The site's voxels with every flag but `SEEN`. Given the model's `geometry`, gaps are measured on that too.
pub(crate) fn accessible_space(
    site: Site<'_>,
    geometry: Option<&Geometry>,
    radius: f64,
    no_fly_boxes: &[Aabb],
) -> Grid {
    let mut grid = reached_space(site, geometry, radius + SPARE_CLEARANCE, no_fly_boxes);
    for cell in grid.cells.iter_mut().filter(|cell| **cell & REACHED != 0) {
        *cell |= ACCESSIBLE;
    }
    let rounds = (REACH / grid.voxel).round() as usize;
    grid.dilate(ACCESSIBLE, rounds, SOLID | BORDER);
    clear_flag(&mut grid, ACCESSIBLE, no_fly_boxes, 0.0);
    grid
}

/// The site's voxels, with those flagged that the vehicle's centre can get to.
fn reached_space(
    site: Site<'_>,
    geometry: Option<&Geometry>,
    clearance: f64,
    no_fly_boxes: &[Aabb],
) -> Grid {
    let Site {
        model,
        task_box,
        start,
    } = site;
    let reached_in = |area: &Aabb| {
        let voxel = voxel_size(&task_box, area);
        let mut grid = flyable_space(model, area, voxel, clearance, no_fly_boxes);
        if let Some(seed) = nearest(&grid, FLYABLE, &start) {
            grid.flood(seed, REACHED, |_| {});
            if let Some(geometry) = geometry {
                pass_tight_gaps(&mut grid, seed, geometry, clearance, no_fly_boxes);
            }
        }
        grid
    };

    // A closed model in a generous box needs voxels only where the model is.
    let around_model = crop(&task_box, &model.bounds().grown(clearance + 2.0 * REACH));
    if around_model.volume() < task_box.volume() / 2.0 && around_model.contains(&start) {
        let grid = reached_in(&around_model);
        if !leaks(&grid, &around_model, &task_box) {
            return grid;
        }
    }
    reached_in(&task_box)
}

/// Voxels narrow a gap, by how it lies on the grid. This reaches the flyable space behind the gaps that they alone close.
fn pass_tight_gaps(
    grid: &mut Grid,
    seed: usize,
    geometry: &Geometry,
    clearance: f64,
    no_fly_boxes: &[Aabb],
) {
    let cut_off: Vec<usize> = grid.matching(FLYABLE | REACHED, FLYABLE).collect();
    if cut_off.is_empty() {
        return;
    }

    // First flood every voxel that may be in such a gap. Most often that leads nowhere new.
    let slack = VOXEL_SLACK * grid.voxel;
    let mut wider = grid.clone();
    for cell in &mut wider.cells {
        *cell &= SOLID | BORDER;
    }
    mark_flyable(&mut wider, (clearance - 2.0 * slack).max(0.0));
    clear_flag(&mut wider, FLYABLE, no_fly_boxes, clearance);
    wider.flood(seed, REACHED, |_| {});
    if cut_off
        .iter()
        .all(|index| wider.cells[*index] & REACHED == 0)
    {
        return;
    }

    // Then flood again, over those of them that have room in the true geometry.
    let mut least = clearance - slack.min(SPARE_CLEARANCE - LEAST_SPARE_CLEARANCE);
    if geometry.model.kind() == Kind::Cloud {
        least += POINT_RADIUS;
    }
    for (index, cell) in wider.cells.iter_mut().enumerate() {
        let is_doubtful = *cell & REACHED != 0 && grid.cells[index] & FLYABLE == 0;
        if is_doubtful && geometry.distance(&grid.centre(index)) < least {
            *cell &= !FLYABLE;
        }
        *cell &= !REACHED;
    }
    wider.flood(seed, REACHED, |_| {});
    for index in cut_off {
        grid.cells[index] |= wider.cells[index] & REACHED;
    }
}

pub(super) fn voxel_size(task_box: &Aabb, area: &Aabb) -> f64 {
    let mut voxel = if task_box.volume() < LARGE_VOLUME {
        FINE_VOXEL
    } else {
        COARSE_VOXEL
    };
    // The border and rounding add up to three voxels to a side.
    while area.size().map(|side| side / voxel + 3.0).product() > MAX_VOXELS {
        voxel *= 2.0;
    }
    voxel
}

pub(crate) fn flyable_space(
    model: &Model,
    area: &Aabb,
    voxel: f64,
    clearance: f64,
    no_fly_boxes: &[Aabb],
) -> Grid {
    let mut grid = voxelise(model, area, voxel);
    mark_flyable(&mut grid, clearance);
    clear_flag(&mut grid, FLYABLE, no_fly_boxes, clearance);
    grid
}

fn mark_flyable(grid: &mut Grid, clearance: f64) {
    let least = clearance / grid.voxel;
    let squares = grid.squared_distances(least as usize);
    for (cell, square) in grid.cells.iter_mut().zip(squares) {
        let body_fits = *cell == 0 && f64::from(square) >= least * least - 1e-9;
        *cell |= if body_fits { FLYABLE } else { 0 };
    }
}

/// Takes a flag from the voxels within `margin` of the boxes.
fn clear_flag(grid: &mut Grid, flag: u8, boxes: &[Aabb], margin: f64) {
    for area in boxes {
        let low = grid.in_voxels(&area.min.add_scalar(-margin));
        let high = grid.in_voxels(&area.max.add_scalar(margin));
        let [xs, ys, zs] = [0, 1, 2].map(|axis| {
            low[axis].round() as usize..grid.shape[axis].min(high[axis].round() as usize)
        });
        for z in zs {
            for y in ys.clone() {
                let row = grid.index([0, y, z]);
                for x in xs.clone() {
                    grid.cells[row + x] &= !flag;
                }
            }
        }
    }
}

/// The voxel with this flag that is nearest to a point.
pub(crate) fn nearest(grid: &Grid, flag: u8, point: &Vec3) -> Option<usize> {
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
        let offset = (point - task_box.min).map(|at| (at / COARSE_VOXEL).round() * COARSE_VOXEL);
        task_box.clamp(&(task_box.min + offset))
    };
    Aabb::new(snap(&area.min), snap(&area.max))
}

/// Whether the vehicle can reach a face of `area` beyond which the task box goes on.
fn leaks(grid: &Grid, area: &Aabb, task_box: &Aabb) -> bool {
    let is_at_a_cut = |place: [usize; 3], axis: usize| {
        let is_at_low_cut = place[axis] == 1 && area.min[axis] > task_box.min[axis];
        let is_at_high_cut =
            place[axis] == grid.shape[axis] - 2 && area.max[axis] < task_box.max[axis];
        is_at_low_cut || is_at_high_cut
    };
    let mut places = grid.with(REACHED).map(|index| grid.place(index));
    places.any(|place| (0..3).any(|axis| is_at_a_cut(place, axis)))
}
