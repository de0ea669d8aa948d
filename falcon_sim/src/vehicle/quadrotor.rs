//! A rigid body with four rotors in a cross, whose speeds lag their commands.

use falcon_planner::{Pose, Vec3};
use nalgebra::{UnitQuaternion, Vector4};

use super::tuning::{INERTIA, LEVERS, MASS, MAX_THRUST, MOTOR_LAG};

pub(super) const GRAVITY: Vec3 = Vec3::new(0.0, 0.0, -9.81);
/// The sign of each rotor's torque about each body axis.
pub(super) const SIGNS: [Vector4<f64>; 3] = [
    Vector4::new(1.0, 1.0, -1.0, -1.0),
    Vector4::new(-1.0, 1.0, 1.0, -1.0),
    Vector4::new(1.0, -1.0, 1.0, -1.0),
];

#[derive(Clone, Debug)]
pub(crate) struct Quadrotor {
    pub position: Vec3,
    pub velocity: Vec3,
    pub attitude: UnitQuaternion<f64>,
    /// In the body frame.
    pub angular_velocity: Vec3,
    /// As shares of full speed.
    pub rotor_speeds: Vector4<f64>,
}

impl Quadrotor {
    pub fn hovering(position: Vec3, yaw: f64) -> Self {
        Self {
            position,
            velocity: Vec3::zeros(),
            attitude: UnitQuaternion::from_euler_angles(0.0, 0.0, yaw),
            angular_velocity: Vec3::zeros(),
            rotor_speeds: Vector4::repeat((MASS * GRAVITY.norm() / 4.0 / MAX_THRUST).sqrt()),
        }
    }

    pub fn pose(&self) -> Pose {
        Pose::from_parts(self.position.into(), self.attitude)
    }

    pub fn advance(&mut self, commands: &Vector4<f64>, duration: f64) {
        let commands = commands.map(|speed| speed.clamp(0.0, 1.0));
        self.rotor_speeds += (commands - self.rotor_speeds) * (duration / MOTOR_LAG);

        let thrusts = self.rotor_speeds.map(|speed| MAX_THRUST * speed * speed);
        let torque = Vec3::from(SIGNS.map(|signs| signs.dot(&thrusts))).component_mul(&LEVERS);
        let momentum = INERTIA.component_mul(&self.angular_velocity);
        let gyroscopic = self.angular_velocity.cross(&momentum);
        let acceleration = self.attitude * Vec3::z() * (thrusts.sum() / MASS) + GRAVITY;

        self.position += (self.velocity + acceleration * (duration / 2.0)) * duration;
        self.velocity += acceleration * duration;
        self.angular_velocity += (torque - gyroscopic).component_div(&INERTIA) * duration;
        self.attitude *= UnitQuaternion::from_scaled_axis(self.angular_velocity * duration);
        self.attitude.renormalize_fast();
    }
}
