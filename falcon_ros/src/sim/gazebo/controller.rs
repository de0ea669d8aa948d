//! The position loop. Gazebo's multicopter controller takes only a velocity and a yaw rate, in the body's frame.

use anyhow::Result;
use falcon_planner::input::checked_pose;
use falcon_planner::{Pose, Setpoint, Vec3, heading, wrap_angle};
use geometry_msgs::msg::Twist;
use nav_msgs::msg::Odometry;

use super::topics::VELOCITY;
use super::tuning::{
    COMMAND_LEAD, COMMAND_LIFE, MAX_CORRECTION, POSITION_GAIN, TILT_LAG, VELOCITY_GAIN, YAW_GAIN,
    YAW_LAG,
};
use crate::convert::{self, mission, seconds};
use crate::runtime::{Node, Worker};
use crate::topics;

struct Controller {
    /// Of the newest command.
    stamp: f64,
    setpoint: Setpoint,
}

/// Answers each odometry message with a velocity, on a thread of its own. It holds `start` until the mission begins.
pub fn spawn(node: &Node, start: &Pose) -> Result<()> {
    let mut controller = Controller {
        stamp: f64::NEG_INFINITY,
        setpoint: Setpoint::default(),
    };
    controller.setpoint.position = start.translation.vector;
    controller.setpoint.yaw = yaw_of(start);

    let velocities = node.ros.create_publisher::<Twist>(VELOCITY)?;
    let health = node.health.clone();
    let worker = Worker::new(node, controller);
    worker.on(topics::COMMAND, |controller, message| {
        let stamp = seconds(&message.header.stamp);
        if let Ok(setpoint) = mission::read_command(&message)
            && stamp > controller.stamp
        {
            *controller = Controller { stamp, setpoint };
        }
    })?;
    worker.on(topics::ODOMETRY, move |controller, odometry| {
        if let Ok(pose) = pose_of(&odometry) {
            let twist = controller.twist(seconds(&odometry.header.stamp), &pose);
            health.count_failure("failed sends", velocities.publish(twist));
        }
    })?;
    Ok(())
}

pub fn pose_of(odometry: &Odometry) -> Result<Pose> {
    let (at, turn) = (
        &odometry.pose.pose.position,
        &odometry.pose.pose.orientation,
    );
    Ok(checked_pose(
        [at.x, at.y, at.z],
        [turn.x, turn.y, turn.z, turn.w],
    )?)
}

fn yaw_of(pose: &Pose) -> f64 {
    heading(&(pose.rotation * Vec3::x()))
}

impl Controller {
    fn twist(&self, now: f64, pose: &Pose) -> Twist {
        let mut wanted = Setpoint {
            position: self.setpoint.position,
            yaw: self.setpoint.yaw,
            ..Setpoint::default()
        };
        let mut age = 0.0;
        // Gazebo keeps a velocity for ever, so one from a node that has died must not stand.
        if now - self.stamp < COMMAND_LIFE {
            (wanted, age) = (self.setpoint, now - self.stamp);
        }

        let ahead = age + COMMAND_LEAD;
        let error = wanted.position + wanted.velocity * age - pose.translation.vector;
        // The velocity loop turns this much excess velocity into the wanted acceleration.
        let excess = (wanted.acceleration + wanted.jerk * (ahead + TILT_LAG)) / VELOCITY_GAIN;
        let correction = (POSITION_GAIN * error).cap_magnitude(MAX_CORRECTION);
        let velocity = wanted.velocity + wanted.acceleration * ahead + excess + correction;

        let yaw_error = wrap_angle(wanted.yaw + wanted.yaw_rate * (age - YAW_LAG) - yaw_of(pose));
        Twist {
            linear: convert::vector(&pose.inverse_transform_vector(&velocity)),
            angular: convert::vector(&(Vec3::z() * (wanted.yaw_rate + YAW_GAIN * yaw_error))),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::FRAC_PI_2;

    use super::*;

    #[test]
    fn the_velocity_is_in_the_frame_of_the_body_and_ends_with_the_commands() {
        let controller = Controller {
            stamp: 5.0,
            setpoint: Setpoint {
                velocity: Vec3::x(),
                yaw: FRAC_PI_2,
                ..Setpoint::default()
            },
        };
        let facing_left = Pose::rotation(Vec3::z() * FRAC_PI_2);
        let flying = controller.twist(5.0, &facing_left);
        assert!((flying.linear.y + 1.0).abs() < 1e-9 && flying.linear.x.abs() < 1e-9);
        assert!(controller.twist(6.0, &facing_left).linear.y.abs() < 1e-9);
    }
}
