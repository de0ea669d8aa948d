//! Watches odometry for jumps, after which the map no longer fits.

use super::tuning::{
    FASTEST_TURN, LEAST_JUMP, NOISE_DEVIATIONS, NOISE_STEPS, NOISE_TIME, TRUSTED_JUMP, YAW_JUMP,
};
use crate::geometry::{Vec3, wrap_angle};
use crate::sensing::Odometry;
use crate::settings::Settings;

/// A change in odometry that no motion explains.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Jump {
    pub offset: Vec3,
    pub yaw: f64,
}

#[derive(Default)]
pub(super) struct Estimate {
    pub odometry: Option<Odometry>,
    /// The sum of the jumps, until odometry jumps back or the operator accepts them.
    pub displacement: Option<Jump>,
    /// Whether the estimator has said that its next step is a reset.
    pub was_reset: bool,
    /// The mean square of the unexplained steps that were no jumps, m².
    squared_noise: f64,
    /// How many steps went into that.
    steps: u32,
}

impl Estimate {
    /// Takes in odometry, and returns the jump that it made, if any.
    pub fn observe(&mut self, odometry: &Odometry, settings: &Settings) -> Option<Jump> {
        let was_reset = std::mem::take(&mut self.was_reset);
        let last = self.odometry.replace(*odometry)?;
        let interval = (odometry.stamp - last.stamp).max(0.0);
        let explained = (odometry.velocity + last.velocity) * (0.5 * interval);
        let offset = odometry.position() - last.position() - explained;
        let turn = wrap_angle(odometry.yaw() - last.yaw());

        // Across a gap the vehicle may have done anything that its limits allow.
        let unknown_motion = 0.5 * settings.vehicle.max_acceleration * interval * interval;
        let (limit, fastest_turn) = if was_reset {
            (LEAST_JUMP, settings.vehicle.max_yaw_rate)
        } else {
            (self.jump_limit(settings), FASTEST_TURN)
        };
        let has_moved = offset.norm() > limit + unknown_motion;
        let has_turned = turn.abs() > YAW_JUMP + fastest_turn * interval;
        if !has_moved && !has_turned {
            self.learn_noise((offset.norm() - unknown_motion).max(0.0), interval);
            return None;
        }

        let jump = Jump {
            offset: if has_moved { offset } else { Vec3::zeros() },
            yaw: if has_turned { turn } else { 0.0 },
        };
        let before = self.displacement.unwrap_or_default();
        let total = Jump {
            offset: before.offset + jump.offset,
            yaw: wrap_angle(before.yaw + jump.yaw),
        };
        let is_back = total.offset.norm() <= limit && total.yaw.abs() <= YAW_JUMP;
        self.displacement = (!is_back).then_some(total);
        Some(jump)
    }

    /// A jump moves the body against the map, so it may be no more than the tracking margin,
    /// beyond what noise hides.
    fn jump_limit(&self, settings: &Settings) -> f64 {
        let most = settings.mission.max_pose_jump;
        if most > TRUSTED_JUMP || self.steps < NOISE_STEPS {
            return most;
        }
        let margin = settings.vehicle.tracking_margin.max(LEAST_JUMP);
        most.min(margin + NOISE_DEVIATIONS * self.squared_noise.sqrt())
    }

    fn learn_noise(&mut self, step: f64, interval: f64) {
        self.steps = self.steps.saturating_add(1);
        let weight = (interval / NOISE_TIME).clamp(1.0 / f64::from(self.steps), 1.0);
        self.squared_noise += weight * (step * step - self.squared_noise);
    }
}
