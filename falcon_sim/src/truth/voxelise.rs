//! Marks the voxels that a model's surface passes through.

use falcon_planner::{Aabb, Vec3};

use super::grid::{Grid, SOLID};
use super::tuning::{LONGEST_SIDE, SAMPLE_SPACING, THICKENED_VOXEL};
use crate::model::{Kind, Model, bounds};

/// A surface that lies on a voxel's face belongs to the voxel farther from the middle of the box.
const OUTWARD_NUDGE: f64 = 1e-4;

pub(super) fn voxelise(model: &Model, area: &Aabb, voxel: f64) -> Grid {
    let mut grid = Grid::new(area, voxel);
    let middle = grid.in_voxels(&((area.min + area.max) / 2.0));
    for point in model.points() {
        let at = grid.in_voxels(&point);
        mark(&mut grid, &middle, at);
    }
    for corners in model.triangles() {
        let corners = corners.map(|corner| grid.in_voxels(&corner));
        mark_triangle(&mut grid, &middle, corners);
    }
    if model.kind() == Kind::Cloud && voxel < THICKENED_VOXEL {
        grid.dilate(SOLID, 1, 0);
    }
    grid
}

fn mark(grid: &mut Grid, middle: &Vec3, at: Vec3) {
    let nudged = at.zip_map(middle, |at, middle| {
        at + OUTWARD_NUDGE.copysign(at - middle)
    });
    if let Some(index) = grid.index_at(&nudged) {
        grid.cells[index] |= SOLID;
    }
}

fn mark_triangle(grid: &mut Grid, middle: &Vec3, mut corners: [Vec3; 3]) {
    let around = bounds(&corners);
    if (0..3).any(|axis| around.max[axis] < 0.0 || around.min[axis] > grid.shape[axis] as f64) {
        return;
    }

    // Rows parallel to the shortest side keep slivers cheap.
    let opposite = |corner: &usize| (corners[(corner + 1) % 3] - corners[(corner + 2) % 3]).norm();
    let apex = (0..3)
        .min_by(|a, b| opposite(a).total_cmp(&opposite(b)))
        .unwrap_or(0);
    corners.rotate_left(apex);
    let [a, b, c] = corners;
    let (far, near) = if (b - a).norm() > (c - a).norm() {
        (b, c)
    } else {
        (c, b)
    };

    if (far - a).norm() > LONGEST_SIDE {
        // Halving keeps slivers as they are, so the parts that are left can only be told by their plane.
        let normal = (b - a).cross(&(c - a));
        let half = Vec3::from(grid.shape.map(|side| side as f64 / 2.0));
        if normal.dot(&(half - a)).abs() <= normal.abs().dot(&half) {
            let halfway = (a + far) / 2.0;
            mark_triangle(grid, middle, [a, halfway, near]);
            mark_triangle(grid, middle, [halfway, far, near]);
        }
        return;
    }

    let pieces = |from: &Vec3, to: &Vec3| ((to - from).norm() / SAMPLE_SPACING) as usize + 1;
    let rows = pieces(&a, &far);
    for row in 0..=rows {
        let [left, right] = [b, c].map(|end| a.lerp(&end, row as f64 / rows as f64));
        let columns = pieces(&left, &right);
        let step = (right - left) / columns as f64;
        for column in 0..=columns {
            mark(grid, middle, left + step * column as f64);
        }
    }
}
