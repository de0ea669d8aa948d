//! The space at the start that is taken as free without having been seen.

use super::Mapper;
use super::view::View;
use crate::geometry::{Pose, Vec3};
use crate::grid::{block_of, offset_of, span};

/// Tubes are laid while the sensor is this near to the start, m.
const AT_START: f64 = 0.6;

#[derive(Clone, Copy)]
pub(super) enum Start {
    /// The vehicle may still be on the ground, or in a pilot's hands.
    NotYet,
    AtNextFrame,
    At(Vec3),
}

impl Mapper {
    /// Says that the vehicle hovers in the clear and is about to fly by itself, so the start bubble belongs
    /// here. Call it when the mission starts, and when a pilot hands back. `mission.auto_start` implies it.
    pub fn set_off(&mut self) {
        self.start = Start::AtNextFrame;
    }

    /// The sensor cannot see the space that the body needs to get going. While the vehicle is at the start,
    /// a tube from there into the view is taken as free, and no more.
    pub(super) fn assume_start_free(&mut self, sensor_pose: &Pose, views: &[View]) {
        let eye = sensor_pose.translation.vector;
        if matches!(self.start, Start::AtNextFrame) {
            // Where there is room that has been seen, nothing need be assumed.
            let room = self.settings.vehicle.clearance() + 3.0 * self.map.voxel_size();
            self.start = if self.map.clearance(&eye, room) < room {
                Start::At(eye)
            } else {
                Start::NotYet
            };
        }
        let Start::At(start) = self.start else { return };
        let (grid, bubble) = (self.map.grid.clone(), self.settings.map.start_bubble);
        if (eye - start).norm() > AT_START || bubble == 0.0 {
            return;
        }
        let elevation = self.settings.sensor.elevation.to_radians();
        // A tube that climbs across the voxels needs more width to hold an unbroken way.
        let radius = self.settings.vehicle.clearance()
            + (1.6 + 2.0 * elevation.abs().min(0.4)) * grid.voxel_size;
        let bubble =
            bubble.max(radius / (self.settings.sensor.vertical_fov.to_radians() / 2.0).sin());
        for view in views {
            let level = (view.pose.rotation * Vec3::z())
                .xy()
                .push(0.0)
                .try_normalize(1e-6)
                .unwrap_or_default();
            let ahead = level * elevation.cos() + Vec3::z() * elevation.sin();
            let in_view = |point: Vec3| view.to_camera * (point - eye).cast();
            let length = if view.sees_past(&in_view(start + ahead * bubble)) {
                bubble
            } else {
                0.0
            };
            if length == 0.0
                && self.map.clearance(&start, radius) >= self.settings.route_clearance()
            {
                continue;
            }
            for voxel in span(
                grid.voxel_at(&start.add_scalar(-bubble)),
                grid.voxel_at(&start.add_scalar(bubble)),
            ) {
                let offset = grid.centre(voxel) - start;
                let is_in_tube =
                    (offset - ahead * offset.dot(&ahead).clamp(0.0, length)).norm() <= radius;
                if is_in_tube
                    && offset.norm() <= bubble + 0.5 * grid.voxel_size
                    && !view.is_blocked_before(&in_view(start + offset))
                {
                    let slot = self.touch(block_of(voxel));
                    let (evidence, offset) = (&mut self.evidence[slot], offset_of(voxel));
                    if let Some(draft) = &mut evidence.draft {
                        draft.free[offset >> 6] |=
                            1 << (offset & 63) & !evidence.suspect[offset >> 6];
                    }
                }
            }
        }
    }
}
