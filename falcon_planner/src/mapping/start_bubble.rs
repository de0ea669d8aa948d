//! The space at the start that is taken as free without having been seen.
//!
//! The sensor cannot see the space that the body needs to get going. While the vehicle is at the start,
//! a tube from there into the view is taken as free, and no more.

use super::evidence::EvidenceStore;
use super::tuning::{
    AT_START, MOST_TUBE_CLIMB, START_SPARE_CLEARANCE, TUBE_MARGIN, TUBE_MARGIN_PER_CLIMB,
};
use super::view::DepthView;
use crate::geometry::{Pose, Vec3};
use crate::map::Map;
use crate::settings::Settings;

/// Where the start bubble is.
#[derive(Clone, Copy)]
pub(super) enum StartBubble {
    /// The vehicle may still be on the ground or in a pilot's hands, or it started in space seen free.
    Nowhere,
    AtNextFrame,
    At(Vec3),
}

impl StartBubble {
    /// Lays a tube into each view, if the sensor is at the start.
    pub fn assume_free(
        &mut self,
        evidence: &mut EvidenceStore,
        sensor_pose: &Pose,
        views: &[DepthView],
        settings: &Settings,
    ) {
        let sensor_position = sensor_pose.translation.vector;
        if matches!(self, Self::AtNextFrame) {
            *self = Self::for_start_at(sensor_position, evidence.map(), settings);
        }
        let Self::At(start) = *self else {
            return;
        };
        if (sensor_position - start).norm() > AT_START || settings.map.start_bubble == 0.0 {
            return;
        }

        for view in views {
            let tube = Tube::into_view(start, view, settings);
            let is_needless = tube.length == 0.0
                && evidence.map().clearance(&start, tube.radius) >= settings.route_clearance();
            if !is_needless {
                tube.assume_free(evidence, view);
            }
        }
    }

    /// Where enough clearance has been seen, nothing need be assumed.
    fn for_start_at(start: Vec3, map: &Map, settings: &Settings) -> Self {
        let enough = settings.vehicle.clearance() + START_SPARE_CLEARANCE * map.voxel_size();
        if map.clearance(&start, enough) < enough {
            Self::At(start)
        } else {
            Self::Nowhere
        }
    }
}

/// A capsule from the start along the middle of a view, cut off at the bubble's surface.
struct Tube {
    start: Vec3,
    direction: Vec3,
    /// Zero if the view does not show the far end to be empty, which leaves a sphere.
    length: f64,
    radius: f64,
    bubble_radius: f64,
}

impl Tube {
    fn into_view(start: Vec3, view: &DepthView, settings: &Settings) -> Self {
        let elevation = settings.sensor.elevation.to_radians();
        let margin = TUBE_MARGIN + TUBE_MARGIN_PER_CLIMB * elevation.abs().min(MOST_TUBE_CLIMB);
        let radius = settings.vehicle.clearance() + margin * settings.map.voxel_size;

        // The bubble reaches at least to where the view is as tall as the tube.
        let half_fov = settings.sensor.vertical_fov.to_radians() / 2.0;
        let bubble_radius = settings.map.start_bubble.max(radius / half_fov.sin());

        let optical_axis = view.pose.rotation * Vec3::z();
        let level = optical_axis
            .xy()
            .push(0.0)
            .try_normalize(1e-6)
            .unwrap_or_default();
        let direction = level * elevation.cos() + Vec3::z() * elevation.sin();

        let far_end = view.to_camera_frame(&(start + direction * bubble_radius));
        Self {
            start,
            direction,
            length: if view.sees_past(&far_end) {
                bubble_radius
            } else {
                0.0
            },
            radius,
            bubble_radius,
        }
    }

    /// Takes the tube's voxels as free, but for those that the view shows to be behind something.
    fn assume_free(&self, evidence: &mut EvidenceStore, view: &DepthView) {
        let grid = evidence.map().grid.clone();
        let first = grid.voxel_at(&self.start.add_scalar(-self.bubble_radius));
        let last = grid.voxel_at(&self.start.add_scalar(self.bubble_radius));
        for voxel in first.through(last) {
            let offset = grid.centre(voxel) - self.start;
            let along = offset.dot(&self.direction).clamp(0.0, self.length);
            let is_in_tube = (offset - self.direction * along).norm() <= self.radius;
            let is_in_bubble = offset.norm() <= self.bubble_radius + 0.5 * grid.voxel_size;
            if !(is_in_tube && is_in_bubble) {
                continue;
            }
            if !view.is_blocked_before(&view.to_camera_frame(&(self.start + offset))) {
                evidence.assume_free(voxel);
            }
        }
    }
}
