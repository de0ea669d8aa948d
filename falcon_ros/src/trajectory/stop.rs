//! The stop that is flown by the autopilot's estimate alone, once odometry has parted from it.

use std::sync::Arc;

use falcon_planner::{Odometry, Pose, Setpoint, Trajectory};

#[derive(Clone)]
pub struct Stop {
    /// In the map's frame, where it was checked.
    trajectory: Arc<Trajectory>,
    /// The map's frame in the autopilot's.
    frame: Pose,
    /// It is held, since a heading may be what the estimates disagree on.
    yaw: f64,
}

impl Stop {
    /// `frame` is the last on which both estimates agreed.
    pub fn new(trajectory: Trajectory, frame: Pose, yaw: f64) -> Self {
        Self {
            trajectory: trajectory.into(),
            frame,
            yaw,
        }
    }

    /// Moves the rest of the stop to where the autopilot has the vehicle, so that a jump in its estimate is not flown.
    pub fn lay_from(&mut self, vehicle: &Odometry, now: f64) {
        let position = vehicle.position() + vehicle.velocity * (now - vehicle.stamp);
        let shift = position - self.setpoint(now).position;
        self.frame.translation.vector += shift;
        self.yaw = vehicle.yaw();
    }

    pub fn setpoint(&self, now: f64) -> Setpoint {
        let (command, turn) = (self.trajectory.setpoint(now), self.frame.rotation);
        Setpoint {
            position: self.frame.translation.vector + turn * command.position,
            velocity: turn * command.velocity,
            acceleration: turn * command.acceleration,
            jerk: turn * command.jerk,
            yaw: self.yaw,
            ..Setpoint::default()
        }
    }
}

#[cfg(test)]
mod tests {
    use falcon_planner::Vec3;

    use super::*;

    #[test]
    fn a_stop_keeps_its_shape_through_a_jump_in_the_autopilots_estimate() {
        let bend = (0..14).map(|knot| {
            let angle = 0.1 * f64::from(knot.min(10));
            Vec3::new(angle.sin(), 1.0 - angle.cos(), 1.0)
        });
        let checked = Trajectory::new(1, 5.0, 0.1, bend.collect(), vec![0.0; 14]).unwrap();
        let frame = Pose::new(Vec3::new(40.0, -7.0, 1.0), Vec3::z() * 2.5);
        let truth = |now| frame.translation.vector + frame * checked.setpoint(now).position;

        let mut stop = Stop::new(checked.clone(), frame, 0.0);
        assert!((stop.setpoint(5.5).position - truth(5.5)).norm() < 1e-9);

        let jump = Vec3::new(3.0, -1.0, 0.5);
        let vehicle = Odometry {
            stamp: 5.28,
            pose: Pose::new(truth(5.28) + jump, Vec3::z()),
            velocity: frame * checked.setpoint(5.28).velocity,
        };
        stop.lay_from(&vehicle, 5.3);
        let rest = stop.setpoint(9.0);
        assert!((rest.position - truth(9.0) - jump).norm() < 1e-3);
        assert!(rest.velocity.norm() < 1e-9 && (rest.yaw - 1.0).abs() < 1e-9);
    }
}
