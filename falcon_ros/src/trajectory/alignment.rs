//! Finds the frame of an autopilot that flies by another estimate than the map's.
//!
//! The autopilot takes setpoints in its own frame, which has its own origin and heading. Two poses of one instant
//! give the offset and the yaw between the frames. Slow drift is followed. If the estimates part faster, one of
//! them is wrong.

use falcon_planner::input::PoseHistory;
use falcon_planner::{Odometry, Pose, Vec3, wrap_angle};

use super::guidance::{level, yaw_of};
use super::tuning::{
    ALIGNMENT_TIME, MOST_DISAGREEMENT, MOST_TILT_DISAGREEMENT, MOST_YAW_DISAGREEMENT,
};

/// The pose of odometry's frame in the autopilot's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fit {
    Unknown,
    Aligned(Pose),
    /// The estimates disagree. This is the last pose on which they agreed.
    Parted(Pose),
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
    has_jumped: bool,
    jumped_at: f64,
    compared_at: f64,
    fit: Fit,
    problem: Option<String>,
}

impl Alignment {
    pub fn new() -> Self {
        Self {
            estimator: Track::default(),
            autopilot: Track::default(),
            has_jumped: false,
            jumped_at: f64::NEG_INFINITY,
            compared_at: f64::NEG_INFINITY,
            fit: Fit::Unknown,
            problem: None,
        }
    }

    pub fn fit(&self) -> Fit {
        self.fit
    }

    /// The autopilot's newest estimate.
    pub fn autopilot(&self) -> Option<Odometry> {
        self.autopilot.newest
    }

    /// Whether the autopilot's estimate has jumped since the last update.
    pub fn has_jumped(&self) -> bool {
        self.has_jumped
    }

    /// Why the trajectory cannot be sent, other than for a lack of odometry.
    pub fn problem(&self) -> Option<String> {
        self.problem.clone()
    }

    pub fn has_parted(&self) -> bool {
        matches!(self.fit, Fit::Parted(_))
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
            match self.fit {
                Fit::Aligned(_) if !is_flown => self.fit = Fit::Unknown,
                Fit::Unknown => {}
                _ => self.part("the autopilot's estimate jumped"),
            }
        }
        let Some((stamp, ours, theirs)) = self.newest_pair() else {
            return;
        };
        let interval = (stamp - self.compared_at).abs();
        self.compared_at = stamp;

        match self.fit {
            Fit::Parted(_) => {}
            Fit::Aligned(frame) if is_flown => self.follow(&frame, &ours, &theirs, interval),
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
                self.fit = Fit::Unknown;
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
            return self.part(&format!(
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
        self.fit = Fit::Aligned(level(in_theirs - turned, yaw));
    }

    /// Trusts odometry no more, until [`realign`](Self::realign).
    pub fn part(&mut self, cause: &str) {
        if let Fit::Aligned(frame) | Fit::Parted(frame) = self.fit {
            self.fit = Fit::Parted(frame);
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
        let mut alignment = Alignment::new();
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

    /// How far the frame is off, for a vehicle that odometry has at `ours`, and that is at `truth`.
    fn error(found: Pose, ours: Vec3, truth: Vec3) -> f64 {
        let (ours, truth) = (found * level(ours, 0.0), frame() * level(truth, 0.0));
        (ours.to_homogeneous() - truth.to_homogeneous()).norm()
    }

    #[test]
    fn the_frame_is_found_and_slow_drift_is_followed() {
        for (drift, tolerance) in [(0.0, 1e-6), (0.05, 0.11)] {
            let Fit::Aligned(found) = fly(|now| level(Vec3::y() * drift * now, 0.0)).fit() else {
                panic!("the alignment is lost");
            };
            let truth = Vec3::new(110.0, 0.0, 1.0);
            assert!(error(found, truth + Vec3::y() * 10.0 * drift, truth) < tolerance);
        }
    }

    #[test]
    fn an_estimator_that_runs_away_leaves_the_last_good_frame_until_it_is_realigned() {
        let mut alignment = fly(|now| level(Vec3::y() * (now - 5.0).max(0.0), 0.0));
        assert!(alignment.problem().unwrap().contains("parted"));
        let Fit::Parted(found) = alignment.fit() else {
            panic!("they have not parted");
        };
        let place = Vec3::new(105.4, 0.0, 1.0);
        assert!(error(found, place, place) < 0.05);
        alignment.realign();
        assert!(!alignment.has_parted() && alignment.problem().is_none());
    }

    #[test]
    fn a_tilted_world_is_never_aligned() {
        let alignment = fly(|_| Pose::rotation(Vec3::y() * 0.35));
        assert_eq!(alignment.fit(), Fit::Unknown);
        assert!(alignment.problem().unwrap().contains("20 degrees"));
    }
}
