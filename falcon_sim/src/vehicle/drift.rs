//! Odometry that drifts as the vehicle flies.

use std::f64::consts::TAU;

use falcon_planner::Vec3;
use nalgebra::UnitQuaternion;
use rand::Rng;

use super::quadrotor::Quadrotor;
use super::tuning::{STEEPEST_DRIFT, YAW_DRIFT_LEVER};
use crate::random::Random;

/// The error keeps one direction, as a bias does, so it never averages out.
#[derive(Clone, Debug, Default)]
pub(crate) struct Drift {
    /// What each metre flown adds to `offset`.
    offset_per_metre: Vec3,
    /// What each metre flown adds to `yaw`, rad.
    yaw_per_metre: f64,
    /// The believed position less the true one.
    pub offset: Vec3,
    /// The believed heading less the true one.
    pub yaw: f64,
}

impl Drift {
    pub fn new(per_metre: f64, random: &mut Random) -> Self {
        let azimuth = random.random_range(0.0..TAU);
        let slope = random.random_range(-STEEPEST_DRIFT..STEEPEST_DRIFT);
        let direction = Vec3::new(azimuth.cos(), azimuth.sin(), slope).normalize();
        let turn = if random.random() { 1.0 } else { -1.0 };
        Self {
            offset_per_metre: direction * per_metre,
            yaw_per_metre: turn * per_metre / YAW_DRIFT_LEVER,
            ..Self::default()
        }
    }

    /// Takes a true displacement. Odometry lays it off along the heading that it believes.
    pub fn advance(&mut self, flown: &Vec3) {
        self.offset += self.turn() * flown - flown + self.offset_per_metre * flown.norm();
        self.yaw += self.yaw_per_metre * flown.norm();
    }

    /// The body as it is in the drifted frame.
    pub fn believed(&self, body: &Quadrotor) -> Quadrotor {
        if self.yaw_per_metre == 0.0 {
            return body.clone();
        }
        let turn = self.turn();
        Quadrotor {
            position: body.position + self.offset,
            velocity: turn * body.velocity,
            attitude: turn * body.attitude,
            ..*body
        }
    }

    fn turn(&self) -> UnitQuaternion<f64> {
        UnitQuaternion::from_axis_angle(&Vec3::z_axis(), self.yaw)
    }
}
