//! The space at the start that is taken as free without having been seen.
//!
//! The sensor cannot see the space that the body needs to get going. Until the vehicle leaves the start,
//! a tube from there into the view is taken as free, and nothing beyond `map.start_bubble`.

use super::evidence::EvidenceStore;
use super::tuning::{
    AT_START, LEAST_BUBBLE, MOST_TUBE_CLIMB, MOST_TUBE_LIFT, START_SPARE_CLEARANCE, TUBE_MARGIN,
    TUBE_MARGIN_PER_CLIMB,
};
use super::view::DepthView;
use crate::geometry::{Aabb, Pose, Vec3};
use crate::map::Map;
use crate::settings::Settings;

/// Where the start bubble is.
#[derive(Clone, Copy)]
pub(super) enum StartBubble {
    /// The vehicle may still be on the ground or in a pilot's hands, or it needs no bubble, or has left it.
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
            *self = Self::Nowhere;
            return;
        }

        for view in views {
            let tube = Tube::into_view(start, view, &evidence.map().task_box(), settings);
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
    /// How far its axis begins above the start, to keep off a near floor or ceiling.
    lift: f64,
    direction: Vec3,
    /// Zero if the view does not show the far end to be empty, which leaves a sphere.
    length: f64,
    radius: f64,
    bubble_radius: f64,
    /// `map.start_bubble`.
    limit: f64,
}

impl Tube {
    fn into_view(start: Vec3, view: &DepthView, task_box: &Aabb, settings: &Settings) -> Self {
        let elevation = tube_elevation(&start, task_box, settings);
        let radius = tube_radius(settings);

        let optical_axis = view.pose.rotation * Vec3::z();
        let level = optical_axis
            .xy()
            .push(0.0)
            .try_normalize(1e-6)
            .unwrap_or_default();
        let direction = level * elevation.cos() + Vec3::z() * elevation.sin();

        let unlifted_end = start + direction * bubble_radius(0.0, settings);
        let lift = lift_at(&unlifted_end, view, settings);
        let bubble_radius = bubble_radius(lift, settings);
        let far_end = start + Vec3::z() * lift + direction * bubble_radius;

        // Under open sky the ray to the far end gives no reading, but a level one shows that no wall is there.
        let [far_end, level_end] =
            [far_end, start + level * bubble_radius].map(|end| view.to_camera_frame(&end));
        let is_open = view.sees_past(&far_end)
            || (view.sees_past(&level_end) && !view.is_blocked_before(&far_end));
        Self {
            start,
            lift,
            direction,
            length: if is_open { bubble_radius } else { 0.0 },
            radius,
            bubble_radius,
            limit: settings.map.start_bubble,
        }
    }

    /// Takes the tube's voxels as free, but for those that the view shows to be behind something.
    fn assume_free(&self, evidence: &mut EvidenceStore, view: &DepthView) {
        let grid = evidence.map().grid.clone();
        let first = grid.voxel_at(&self.start.add_scalar(-self.bubble_radius));
        let last = grid.voxel_at(&self.start.add_scalar(self.bubble_radius));
        for voxel in first.through(last) {
            let offset = grid.centre(voxel) - self.start;
            let from_axis = offset - Vec3::z() * self.lift;
            let along = from_axis.dot(&self.direction).clamp(0.0, self.length);
            let is_in_tube = (from_axis - self.direction * along).norm() <= self.radius;
            let is_in_bubble =
                offset.norm() <= self.limit.min(self.bubble_radius + 0.5 * grid.voxel_size);
            if !(is_in_tube && is_in_bubble) {
                continue;
            }
            if !view.is_blocked_before(&view.to_camera_frame(&(self.start + offset))) {
                evidence.assume_free(voxel);
            }
        }
    }
}

/// The middle of the view, but less steep if the vehicle could not follow that in the task box.
fn tube_elevation(start: &Vec3, task_box: &Aabb, settings: &Settings) -> f64 {
    let elevation = settings.sensor.elevation.to_radians();
    let room = if elevation > 0.0 {
        task_box.max.z - start.z
    } else {
        start.z - task_box.min.z
    };
    let run = bubble_radius(0.0, settings).max(LEAST_BUBBLE);
    let steepest = (room / run).clamp(0.0, 1.0).asin();
    elevation.clamp(-steepest, steepest)
}

fn tube_radius(settings: &Settings) -> f64 {
    let climb = settings
        .sensor
        .elevation
        .to_radians()
        .abs()
        .min(MOST_TUBE_CLIMB);
    settings.vehicle.clearance()
        + (TUBE_MARGIN + TUBE_MARGIN_PER_CLIMB * climb) * settings.map.voxel_size
}

/// The bubble reaches to where the view is as tall as the tube, if `map.start_bubble` allows that.
fn bubble_radius(lift: f64, settings: &Settings) -> f64 {
    let half_fov = settings.sensor.vertical_fov.to_radians() / 2.0;
    let needed = (tube_radius(settings) + lift.abs()) / half_fov.sin();
    needed.max(LEAST_BUBBLE).min(settings.map.start_bubble)
}

/// How far a tube's end has to move up, or if negative down, for the view to show room there.
fn lift_at(end: &Vec3, view: &DepthView, settings: &Settings) -> f64 {
    let radius = tube_radius(settings);
    let is_blocked =
        |height: f64| view.is_blocked_before(&view.to_camera_frame(&(end + Vec3::z() * height)));
    let away = match (is_blocked(-radius), is_blocked(radius)) {
        (true, false) => 1.0,
        (false, true) => -1.0,
        _ => return 0.0,
    };
    let mut lifts = (1..=MOST_TUBE_LIFT).map(|voxels| f64::from(voxels) * settings.map.voxel_size);
    let enough = lifts.find(|lift| !is_blocked(away * (lift - radius)));
    // A surface fills a voxel, which may lie on this side of it.
    enough.map_or(0.0, |lift| away * (lift + settings.map.voxel_size))
}

impl Settings {
    /// How far from a start in the open space is taken as free unseen, m. Near a floor or ceiling it is
    /// somewhat farther, but never beyond `map.start_bubble`.
    pub fn start_bubble_radius(&self) -> f64 {
        bubble_radius(0.0, self)
    }
}
