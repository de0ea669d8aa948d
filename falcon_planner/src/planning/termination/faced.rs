//! Which points the sensor has faced. One of those that is still unknown gave no reading.

use rustc_hash::FxHashMap;

use super::tuning::{
    FARTHEST_LOOK, LOOK_EDGE_MARGIN, LOOK_RANGE_MARGIN, LOOK_THROUGH_UNKNOWN, NEAREST_LOOK,
    POSE_ANGLE, POSE_SPACING,
};
use crate::geometry::{Pose, Vec3, heading};
use crate::grid::VoxelIndex;
use crate::map::Map;
use crate::messages::Setpoint;
use crate::settings::SensorSettings;

/// m/s².
const GRAVITY: f64 = 9.81;

#[derive(Default)]
pub(super) struct Faced {
    /// Along the flight, the oldest first.
    poses: Vec<Pose>,
    answers: FxHashMap<VoxelIndex, Answer>,
}

#[derive(Clone, Copy, Default)]
struct Answer {
    is_faced: bool,
    /// It takes in this many of the poses.
    poses: usize,
}

impl Faced {
    pub fn add(&mut self, pose: Pose) {
        let is_new = |last: &Pose| {
            (pose.translation.vector - last.translation.vector).norm() > POSE_SPACING
                || pose.rotation.angle_to(&last.rotation) > POSE_ANGLE
        };
        if self.poses.last().is_none_or(is_new) {
            self.poses.push(pose);
        }
    }

    /// Whether a frontier point has been in view, with little unknown space before it.
    pub fn holds(&mut self, map: &Map, point: &Vec3, sensor: &SensorSettings) -> bool {
        let answer = self.answers.entry(map.grid.voxel_at(point)).or_default();
        let mut newest_first = self.poses[answer.poses..].iter().rev();
        answer.is_faced = answer.is_faced
            || newest_first.any(|pose| faces(map, pose, point, sensor, LOOK_THROUGH_UNKNOWN));
        answer.poses = self.poses.len();
        answer.is_faced
    }

    /// Whether a point has been in view with no known obstacle before it.
    pub fn may_hold(&self, map: &Map, point: &Vec3, sensor: &SensorSettings) -> bool {
        let mut poses = self.poses.iter();
        poses.any(|pose| faces(map, pose, point, sensor, f64::INFINITY))
    }
}

/// Whether a point is well inside the view, behind no more than this length of unknown space.
pub(super) fn faces(
    map: &Map,
    body: &Pose,
    point: &Vec3,
    sensor: &SensorSettings,
    tolerated_unknown: f64,
) -> bool {
    is_in_view(body, point, sensor)
        && map.is_in_sight(&body.translation.vector, point, tolerated_unknown)
}

/// A quadrotor tilts along its thrust.
pub(super) fn body_pose(vehicle: &Setpoint) -> Pose {
    let thrust = vehicle.acceleration + GRAVITY * Vec3::z();
    let tilt = nalgebra::UnitQuaternion::rotation_between(&Vec3::z(), &thrust).unwrap_or_default();
    let yaw = nalgebra::UnitQuaternion::from_euler_angles(0.0, 0.0, vehicle.yaw);
    Pose::from_parts(vehicle.position.into(), tilt * yaw)
}

fn is_in_view(body: &Pose, point: &Vec3, sensor: &SensorSettings) -> bool {
    let distance = (point - body.translation.vector).norm();
    let farthest = FARTHEST_LOOK.min(sensor.range - LOOK_RANGE_MARGIN);
    if !(NEAREST_LOOK..farthest).contains(&distance) {
        return false;
    }

    let offset = body.inverse_transform_point(&(*point).into()).coords;
    let elevation = (offset.z / distance).asin() - sensor.elevation.to_radians();
    let is_within =
        |angle: f64, degrees: f64| angle.abs() < 0.5 * degrees.to_radians() - LOOK_EDGE_MARGIN;
    is_within(elevation, sensor.vertical_fov)
        && (sensor.is_all_round() || is_within(heading(&offset), sensor.horizontal_fov))
}
