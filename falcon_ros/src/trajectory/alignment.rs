//! Puts commands into the frame of an autopilot that flies by another estimate than the map's.
//!
//! The autopilot takes setpoints in its own frame, which has its own origin and heading. Two poses of one instant
//! give the offset and the yaw between the frames. Slow drift is followed. If the estimates part faster, one of
//! them is wrong, and the vehicle is stopped by the autopilot's.

use falcon_msgs::msg;
use falcon_planner::input::PoseHistory;
use falcon_planner::{Odometry, Pose, Setpoint, Vec3, heading, wrap_angle};

use super::tuning::{
    ALIGNMENT_TIME, MOST_DISAGREEMENT, MOST_TILT_DISAGREEMENT, MOST_YAW_DISAGREEMENT,
};
use crate::convert;

/// What the controller is sent.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Guidance {
    /// No setpoint is known to be right.
    Nothing,
    /// The trajectory. Odometry's frame has this pose in the controller's.
    Trajectory(Pose),
    Stop(Stop),
}

/// Even braking along a straight line, in the autopilot's frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stop {
    from: Odometry,
    deceleration: f64,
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
}

pub fn read_alignment(message: &msg::Alignment) -> Guidance {
    match (convert::read_point(&message.origin), message.yaw) {
        (Ok(origin), yaw) if message.is_known && yaw.is_finite() => {
            Guidance::Trajectory(level(origin, yaw))
        }
        _ => Guidance::Nothing,
    }
}

impl Stop {
    fn setpoint(&self, now: f64) -> Setpoint {
        let speed = self.from.velocity.norm();
        let way = self.from.velocity.try_normalize(1e-9).unwrap_or_default();
        let duration = speed / self.deceleration;
        let time = (now - self.from.stamp).clamp(0.0, duration);
        let braking = if time < duration {
            self.deceleration
        } else {
            0.0
        };
        Setpoint {
            position: self.from.position() + way * (speed - 0.5 * self.deceleration * time) * time,
            velocity: way * braking * (duration - time),
            acceleration: -way * braking,
            yaw: self.from.yaw(),
            ..Setpoint::default()
        }
    }
}

fn level(position: Vec3, yaw: f64) -> Pose {
    Pose::new(position, Vec3::z() * yaw)
}

fn yaw_of(pose: &Pose) -> f64 {
    heading(&(pose.rotation * Vec3::x()))
}

/// One of the two estimates.
#[derive(Default)]
struct Track {
    history: PoseHistory,
    newest: Option<Odometry>,
}

impl Track {
    fn push(&mut self, odometry: &Odometry) -> Option<Odometry> {
        self.history.push(odometry);
        self.newest.replace(*odometry)
    }
}

pub struct Alignment {
    estimator: Track,
    autopilot: Track,
    /// Whether the autopilot's estimate has jumped since the last update.
    has_jumped: bool,
    jumped_at: f64,
    compared_at: f64,
    guidance: Guidance,
    problem: Option<String>,
    /// That of a stop, m/s².
    pub deceleration: f64,
}

impl Alignment {
    pub fn new(deceleration: f64) -> Self {
        Self {
            estimator: Track::default(),
            autopilot: Track::default(),
            has_jumped: false,
            jumped_at: f64::NEG_INFINITY,
            compared_at: f64::NEG_INFINITY,
            guidance: Guidance::Nothing,
            problem: None,
            deceleration,
        }
    }

    pub fn guidance(&self) -> Guidance {
        self.guidance
    }

    /// Why the trajectory cannot be sent, other than for a lack of odometry.
    pub fn problem(&self) -> Option<String> {
        self.problem.clone()
    }

    pub fn has_parted(&self) -> bool {
        matches!(self.guidance, Guidance::Stop(_))
    }

    /// The stamp of the newest poses that were compared.
    pub fn compared_at(&self) -> f64 {
        self.compared_at
    }

    pub fn estimator_odometry(&mut self, odometry: &Odometry) {
        self.estimator.push(odometry);
    }

    pub fn autopilot_odometry(&mut self, odometry: &Odometry, is_reset: bool) {
        let Some(last) = self.autopilot.push(odometry) else {
            return;
        };
        let flown = (odometry.velocity + last.velocity) * 0.5 * (odometry.stamp - last.stamp);
        let step = odometry.position() - last.position() - flown;
        if is_reset || step.norm() > MOST_DISAGREEMENT {
            self.has_jumped = true;
            self.jumped_at = odometry.stamp;
        }
    }

    /// Takes the estimates as they are now, if both have come since any jump.
    pub fn realign(&mut self) {
        if self.has_parted()
            && let Some((_, ours, theirs)) = self.newest_pair()
        {
            self.align(&ours, &theirs);
        }
    }

    /// Call it after new odometry. `is_flown` says whether the autopilot flies what it is sent.
    pub fn update(&mut self, is_flown: bool) {
        if std::mem::take(&mut self.has_jumped) {
            match self.guidance {
                Guidance::Trajectory(_) if !is_flown => self.guidance = Guidance::Nothing,
                Guidance::Nothing => {}
                _ => self.stop("the autopilot's estimate jumped"),
            }
        }
        let Some((stamp, ours, theirs)) = self.newest_pair() else {
            return;
        };
        let interval = (stamp - self.compared_at).abs();
        self.compared_at = stamp;

        match self.guidance {
            Guidance::Stop(_) => {}
            Guidance::Trajectory(frame) if is_flown => {
                self.follow(&frame, &ours, &theirs, interval)
            }
            _ => self.align(&ours, &theirs),
        }
    }

    /// The newest instant that both estimates have reached, and the body's pose in each.
    fn newest_pair(&self) -> Option<(f64, Pose, Pose)> {
        let stamp = self
            .estimator
            .newest?
            .stamp
            .min(self.autopilot.newest?.stamp);
        // A jump that lies ahead of the autopilot's newest stamp was before the clock was set back.
        if stamp < self.jumped_at && self.jumped_at <= self.autopilot.newest?.stamp {
            return None;
        }
        Some((
            stamp,
            self.estimator.history.at(stamp).ok()?,
            self.autopilot.history.at(stamp).ok()?,
        ))
    }

    fn align(&mut self, ours: &Pose, theirs: &Pose) {
        let vertical = |pose: &Pose| pose.rotation.inverse() * Vec3::z();
        let tilt = vertical(ours).angle(&vertical(theirs));
        if tilt > MOST_TILT_DISAGREEMENT {
            // A stop that is being flown goes on.
            if !self.has_parted() {
                self.guidance = Guidance::Nothing;
            }
            self.problem = Some(format!(
                "odometry and the autopilot differ by {:.0} degrees on which way is up: check `odometry_mount` and \
                 `odometry_origin`",
                tilt.to_degrees()
            ));
            return;
        }
        let yaw = yaw_of(theirs) - yaw_of(ours);
        self.place(ours, theirs.translation.vector, yaw);
        self.problem = None;
    }

    fn follow(&mut self, frame: &Pose, ours: &Pose, theirs: &Pose, interval: f64) {
        let expected = frame * ours;
        let offset = theirs.translation.vector - expected.translation.vector;
        let turn = wrap_angle(yaw_of(theirs) - yaw_of(&expected));
        if offset.norm() > MOST_DISAGREEMENT || turn.abs() > MOST_YAW_DISAGREEMENT {
            return self.stop(&format!(
                "odometry and the autopilot's estimate parted by {:.2} m and {:.0} degrees",
                offset.norm(),
                turn.abs().to_degrees()
            ));
        }
        let share = (interval / ALIGNMENT_TIME).min(1.0);
        self.place(
            ours,
            expected.translation.vector + offset * share,
            yaw_of(frame) + turn * share,
        );
    }

    /// Turns the frame about the vehicle, so that an error in yaw does not grow with the distance from the origin.
    fn place(&mut self, ours: &Pose, in_theirs: Vec3, yaw: f64) {
        let turned = level(Vec3::zeros(), yaw) * ours.translation.vector;
        self.guidance = Guidance::Trajectory(level(in_theirs - turned, yaw));
    }

    /// Brakes by the autopilot's estimate, until [`realign`](Self::realign).
    pub fn stop(&mut self, cause: &str) {
        if let Some(from) = self.autopilot.newest {
            self.guidance = Guidance::Stop(Stop {
                from,
                deceleration: self.deceleration,
            });
            self.problem = Some(format!("{cause}; start again to fly on"));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The autopilot's frame, far from the estimator's.
    fn frame() -> Pose {
        level(Vec3::new(40.0, -7.0, 1.0), 2.5)
    }

    /// Flies along x at 1 m/s for 10 s. The estimator is 80 ms late, and off by `error`.
    fn fly(error: impl Fn(f64) -> Pose) -> Alignment {
        let truth = |stamp: f64, frame: Pose| Odometry {
            stamp,
            pose: frame * level(Vec3::new(100.0 + stamp, 0.0, 1.0), 0.3 * stamp),
            velocity: frame * Vec3::x(),
        };
        let mut alignment = Alignment::new(1.0);
        for step in 0..=1000 {
            let now = f64::from(step) / 100.0;
            alignment.autopilot_odometry(&truth(now, frame()), false);
            if step % 10 == 8 {
                alignment.estimator_odometry(&truth(now - 0.08, error(now)));
            }
            alignment.update(now > 0.5);
        }
        alignment
    }

    fn target(alignment: &Alignment, position: Vec3, now: f64) -> Setpoint {
        let command = Setpoint {
            position,
            velocity: Vec3::x(),
            ..Setpoint::default()
        };
        alignment.guidance().target(&command, now).unwrap()
    }

    #[test]
    fn commands_land_on_the_same_place_in_the_autopilots_frame() {
        let alignment = fly(|_| Pose::identity());
        let place = Vec3::new(112.0, 1.0, 1.5);
        let sent = target(&alignment, place, 10.0);
        assert!((sent.position - (frame() * level(place, 0.0)).translation.vector).norm() < 1e-6);
        assert!(
            (sent.velocity - frame() * Vec3::x()).norm() < 1e-6 && (sent.yaw - 2.5).abs() < 1e-6
        );
        let Guidance::Trajectory(read) = read_alignment(&alignment.guidance().message()) else {
            panic!("the alignment is lost");
        };
        assert!((read.to_homogeneous() - frame().to_homogeneous()).norm() < 1e-6);
    }

    #[test]
    fn slow_drift_is_followed() {
        let alignment = fly(|now| level(Vec3::y() * 0.05 * now, 0.0));
        let sent = target(&alignment, Vec3::new(110.0, 0.5, 1.0), 10.0);
        let truth = frame() * level(Vec3::new(110.0, 0.0, 1.0), 0.0);
        assert!((sent.position - truth.translation.vector).norm() < 0.11);
    }

    #[test]
    fn an_estimator_that_runs_away_leaves_the_vehicle_at_rest_until_it_is_realigned() {
        let mut alignment = fly(|now| level(Vec3::y() * (now - 5.0).max(0.0), 0.0));
        assert!(alignment.problem().unwrap().contains("parted"));
        let sent = target(&alignment, Vec3::zeros(), 10.0);
        let rest = frame().inverse() * level(sent.position, 0.0);
        assert!((rest.translation.vector - Vec3::new(105.9, 0.0, 1.0)).norm() < 0.15);
        assert_eq!(sent.velocity, Vec3::zeros());
        alignment.realign();
        assert!(!alignment.has_parted() && alignment.problem().is_none());
    }

    #[test]
    fn a_tilted_world_is_never_aligned() {
        let alignment = fly(|_| Pose::rotation(Vec3::y() * 0.35));
        assert_eq!(alignment.guidance(), Guidance::Nothing);
        assert!(alignment.problem().unwrap().contains("20 degrees"));
    }
}
