//! What the controller is sent: the commands, turned into its own frame.

use falcon_msgs::msg;
use falcon_planner::{Pose, Setpoint, Vec3, heading, wrap_angle};

use super::stop::Stop;
use crate::convert;

#[derive(Clone)]
pub enum Guidance {
    /// No setpoint is known to be right.
    Nothing,
    /// The trajectory. Odometry's frame has this pose in the controller's.
    Trajectory(Pose),
    Stop(Stop),
}

impl Guidance {
    /// What the controller is to fly at the time of a command.
    pub fn target(&self, command: &Setpoint, now: f64) -> Option<Setpoint> {
        match self {
            Self::Nothing => None,
            Self::Trajectory(frame) => Some(Setpoint {
                position: frame.translation.vector + frame.rotation * command.position,
                velocity: frame.rotation * command.velocity,
                acceleration: frame.rotation * command.acceleration,
                jerk: frame.rotation * command.jerk,
                yaw: wrap_angle(command.yaw + yaw_of(frame)),
                ..*command
            }),
            Self::Stop(stop) => Some(stop.setpoint(now)),
        }
    }

    pub fn message(&self) -> msg::Alignment {
        let Self::Trajectory(frame) = self else {
            return msg::Alignment::default();
        };
        msg::Alignment {
            is_known: true,
            origin: convert::point(&frame.translation.vector),
            yaw: yaw_of(frame),
        }
    }

    pub fn read(message: &msg::Alignment) -> Self {
        match (convert::read_point(&message.origin), message.yaw) {
            (Ok(origin), yaw) if message.is_known && yaw.is_finite() => {
                Self::Trajectory(level(origin, yaw))
            }
            _ => Self::Nothing,
        }
    }
}

pub fn level(position: Vec3, yaw: f64) -> Pose {
    Pose::new(position, Vec3::z() * yaw)
}

pub fn yaw_of(pose: &Pose) -> f64 {
    heading(&(pose.rotation * Vec3::x()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_standby_turns_a_command_into_the_autopilots_frame() {
        let frame = level(Vec3::new(40.0, -7.0, 1.0), 2.5);
        let command = Setpoint {
            position: Vec3::new(112.0, 1.0, 1.5),
            velocity: Vec3::x(),
            ..Setpoint::default()
        };
        let heard = Guidance::read(&Guidance::Trajectory(frame).message());
        let sent = heard.target(&command, 0.0).unwrap();
        let place = frame * level(command.position, 0.0);
        assert!((sent.position - place.translation.vector).norm() < 1e-6);
        assert!((sent.velocity - frame * Vec3::x()).norm() < 1e-6 && (sent.yaw - 2.5).abs() < 1e-6);
    }
}
