//! What `sensor.assume_open_air` assumes behind the pixels of a real camera that have no reading.
//!
//! Such a pixel is no evidence of free space. But whatever stands on the ground hides the ground behind it,
//! so where a column of the image shows the ground running on to some distance, and nothing but missing
//! readings above that, nothing stands nearer. That lets an open hall or yard be entered. It is wrong about
//! whatever hangs there and gives no reading.

use nalgebra::Rotation3;

use super::tuning::{GROUND_ROUGHNESS, GROUND_STAND_OFF, LEAST_GROUND_RUN, MAX_GROUND_SLOPE};
use crate::geometry::{Pose, Vec3};
use crate::sensing::DepthImage;

/// Gives the unread pixels above open ground the depth to which nothing stands on it.
pub(super) fn fill_above_ground(image: &mut DepthImage, pose: &Pose) {
    let rotation = pose.rotation.to_rotation_matrix();
    for column in 0..image.intrinsics.width {
        fill_column(image, column, &rotation);
    }
}

/// Goes up a column of the image. Points are from the camera, along the world's axes, and distances are level.
fn fill_column(image: &mut DepthImage, u: usize, rotation: &Rotation3<f64>) {
    let camera = image.intrinsics;
    let is_upright = (rotation * Vec3::y()).z < 0.0;
    let ray = |v: usize| {
        let right = (u as f64 - camera.cx) / camera.fx;
        let down = (v as f64 - camera.cy) / camera.fy;
        rotation * Vec3::new(right, down, 1.0)
    };

    let mut lowest: Option<Reading> = None;
    let mut open_distance = 0.0;
    for step in 0..camera.height {
        let v = if is_upright {
            camera.height - 1 - step
        } else {
            step
        };
        let depth = &mut image.depth[v * camera.width + u];
        if depth.is_nan() {
            if open_distance > 0.0 {
                *depth = (open_distance / ray(v).xy().norm()) as f32;
            }
            continue;
        }

        let point = ray(v) * f64::from(*depth);
        let reading = Reading {
            distance: point.xy().norm(),
            height: point.z,
        };
        let lowest = lowest.get_or_insert(reading);
        if reading.shows_ground_from(lowest) {
            open_distance = reading.distance - GROUND_STAND_OFF;
        } else {
            // Space over something that stands or hangs here is open no farther than that thing.
            open_distance = open_distance.min(reading.distance - GROUND_STAND_OFF);
        }
    }
}

#[derive(Clone, Copy)]
struct Reading {
    distance: f64,
    height: f64,
}

impl Reading {
    /// Whether the ground runs on from a column's lowest reading to this one, and far enough to trust.
    fn shows_ground_from(&self, lowest: &Self) -> bool {
        let run = self.distance - lowest.distance;
        let rise = (self.height - lowest.height).abs();
        let is_ground = self.height < 0.0 && rise <= GROUND_ROUGHNESS + MAX_GROUND_SLOPE * run;
        is_ground && run >= LEAST_GROUND_RUN
    }
}
