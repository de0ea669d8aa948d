//! What can be inferred behind the pixels of a real camera that have no reading.
//!
//! Such a pixel is no evidence of free space. But whatever stands on the ground hides the ground behind it,
//! so where a column of the image shows the ground running on to some distance, and nothing but missing
//! readings above that, nothing stands nearer. Without this an open hall or yard could not be entered.

use crate::geometry::{Pose, Vec3};
use crate::sensing::DepthImage;

/// The ground must be in view for at least this far, m; a wall that gives no readings ends it sooner.
const LEAST_GROUND_RUN: f64 = 0.5;
/// How much nearer than the last of the ground the inferred space stops, m.
const STAND_OFF: f64 = 0.5;
/// The ground may slope by this much, noise included.
const MAX_SLOPE: f64 = 0.2;

/// Gives the unread pixels above open ground the depth to which the ground shows them to be empty.
pub(super) fn fill_above_ground(image: &mut DepthImage, pose: &Pose) {
    let camera = image.intrinsics;
    let rotation = pose.rotation.to_rotation_matrix();
    let is_upright = (rotation * Vec3::y()).z < 0.0;
    for u in 0..camera.width {
        let ray = |v: usize| {
            rotation
                * Vec3::new(
                    (u as f64 - camera.cx) / camera.fx,
                    (v as f64 - camera.cy) / camera.fy,
                    1.0,
                )
        };
        let upwards = |step: usize| {
            if is_upright {
                camera.height - 1 - step
            } else {
                step
            }
        };
        let mut ground: Option<(Vec3, f64)> = None;
        let mut open_to = 0.0;
        for v in (0..camera.height).map(upwards) {
            let depth = &mut image.depth[v * camera.width + u];
            if depth.is_nan() {
                if open_to > 0.0 {
                    *depth = (open_to / ray(v).xy().norm()) as f32;
                }
                continue;
            }
            let point = ray(v) * f64::from(*depth);
            let distance = point.xy().norm();
            let (first, first_distance) = *ground.get_or_insert((point, distance));
            let run = distance - first_distance;
            let is_ground = point.z < 0.0 && (point.z - first.z).abs() <= 0.05 + MAX_SLOPE * run;
            open_to = match is_ground && run >= LEAST_GROUND_RUN {
                true => distance - STAND_OFF,
                // Space over something that stands or hangs here is open no farther than that thing.
                false => open_to.min(distance - STAND_OFF),
            };
        }
    }
}
