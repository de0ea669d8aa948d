//! The assumption of `sensor.assume_open_air`: a wide part of the scanned band with no return has nothing in range.

use super::range_image::{RangeImage, SILENT};
use super::tuning::OPEN_AIR_FRINGE;
use crate::geometry::{Pose, Vec3, heading};
use crate::map::Map;
use crate::settings::SensorSettings;

/// How deep each cell of a face is assumed to be empty, or NaN. `face` is its pose in the sensor's frame.
pub(super) fn open_air(
    returns: &RangeImage,
    face: &Pose,
    sensor_pose: &Pose,
    map: &Map,
    sensor: &SensorSettings,
) -> RangeImage {
    let cells = 0..returns.depths.len();
    let is_upside_down = (sensor_pose * Vec3::z()).z < 0.0;
    let rays: Vec<Vec3> = cells.clone().map(|cell| face * returns.ray(cell)).collect();
    let is_scanned: Vec<bool> = rays
        .iter()
        .map(|ray| is_in_band(ray, is_upside_down, sensor))
        .collect();

    let mut is_assumed = vec![false; returns.depths.len()];
    for cell in cells.clone().filter(|cell| is_scanned[*cell]) {
        let mut neighbours = returns.around(cell, 1);
        if neighbours.all(|neighbour| returns.depths[neighbour] == SILENT) {
            for near in returns.around(cell, OPEN_AIR_FRINGE) {
                is_assumed[near] = is_scanned[near];
            }
        }
    }

    // What lies behind an obstacle that is already mapped is not open air, though the obstacle be silent now.
    let mut depths = returns.depths.clone();
    for cell in cells.clone().filter(|cell| is_assumed[*cell]) {
        if depths[cell] == SILENT {
            let ray = sensor_pose * rays[cell];
            depths[cell] = mapped_depth(map, &sensor_pose.translation.vector, &ray, sensor.range);
        }
    }

    let mut open = returns.clone();
    for cell in cells {
        open.depths[cell] = if is_assumed[cell] {
            let near_depths = returns.around(cell, 1).map(|near| depths[near]);
            near_depths.fold(SILENT, f32::min)
        } else {
            f32::NAN
        };
    }
    open
}

/// Whether the settings say that a direction of the sensor's frame is scanned.
fn is_in_band(ray: &Vec3, is_upside_down: bool, sensor: &SensorSettings) -> bool {
    let up = if is_upside_down { -ray.z } else { ray.z };
    let elevation = (up / ray.norm()).asin().to_degrees();
    (elevation - sensor.elevation).abs() <= sensor.vertical_fov / 2.0
        && (sensor.is_all_round() || heading(ray).to_degrees().abs() <= sensor.horizontal_fov / 2.0)
}

/// How many times `ray` fits before the first obstacle within `range`, or infinity.
fn mapped_depth(map: &Map, from: &Vec3, ray: &Vec3, range: f64) -> f32 {
    let depth_step = map.voxel_size() / ray.norm();
    for step in 1..=(range / map.voxel_size()) as u32 {
        let depth = depth_step * f64::from(step);
        let voxel = map.grid.voxel_at(&(from + ray * depth));
        if !map.grid.contains(voxel.block()) {
            break;
        }
        // Coarse voxels close the holes that a sparse scan leaves in a wall.
        if map.is_blocked(&(from + ray * depth)) {
            return depth as f32;
        }
    }
    SILENT
}
