//! The faults that bring the vehicle to a hover.

use crate::geometry::Vec3;
use crate::map::Map;
use crate::sensing::Odometry;
use crate::settings::Settings;

/// After a large tracking error the vehicle hovers for at least this long, s.
const SETTLING_TIME: f64 = 1.0;
/// The vehicle finds its own way back from this far outside the task box, m.
const BOX_TOLERANCE: f64 = 0.4;

#[derive(Default)]
pub(super) struct Watchdog {
    pub odometry: Option<Odometry>,
    /// The sum of odometry's jumps, until it jumps back or the operator accepts them.
    pub displacement: Option<Vec3>,
    /// When the last plan came, or when one was first needed.
    pub plan_time: Option<f64>,
    /// When the vehicle last lost its trajectory, and by how far.
    pub lost_track: Option<(f64, f64)>,
}

impl Watchdog {
    /// Takes in odometry, and returns the jump that it made, if any.
    pub fn observe(&mut self, odometry: &Odometry, settings: &Settings) -> Option<Vec3> {
        let last = self.odometry.replace(*odometry)?;
        let interval = (odometry.stamp - last.stamp).max(0.0);
        let jump = odometry.position()
            - last.position()
            - (odometry.velocity + last.velocity) * (0.5 * interval);
        // Across a gap the vehicle may have done anything that its limits allow.
        let unknown_motion = 0.5 * settings.vehicle.max_acceleration * interval * interval;
        if jump.norm() <= settings.mission.max_pose_jump + unknown_motion {
            return None;
        }
        let total = self.displacement.unwrap_or_default() + jump;
        self.displacement = (total.norm() > 0.5 * settings.mission.max_pose_jump).then_some(total);
        Some(jump)
    }

    /// Why the vehicle must not fly on, if it must not.
    pub fn fault(
        &self,
        map: &Map,
        now: f64,
        needs_plans: bool,
        settings: &Settings,
    ) -> Option<String> {
        let (limits, odometry) = (&settings.mission, self.odometry.as_ref()?);
        let outside = (map.task_box().clamp(&odometry.position()) - odometry.position()).norm();
        let plan_age = self
            .plan_time
            .filter(|_| needs_plans)
            .map_or(0.0, |time| now - time);
        if now - odometry.stamp > limits.odometry_timeout {
            Some(format!(
                "no odometry for over {} s",
                limits.odometry_timeout
            ))
        } else if let Some(displacement) = self.displacement {
            Some(format!(
                "odometry jumped by {:.1} m, so the map may not fit; start again to fly on",
                displacement.norm()
            ))
        } else if now - map.stamp() > limits.input_timeout {
            Some(format!(
                "no depth has been mapped for over {} s",
                limits.input_timeout
            ))
        } else if let Some((_, error)) = self
            .lost_track
            .filter(|(time, _)| now - time < SETTLING_TIME)
        {
            Some(format!(
                "tracking error of {error:.1} m; starting again from odometry"
            ))
        } else if outside > BOX_TOLERANCE {
            Some(format!(
                "the vehicle is {outside:.1} m outside the task box"
            ))
        } else if plan_age > limits.input_timeout + settings.planning.period {
            Some(format!("no plan for over {} s", limits.input_timeout))
        } else {
            None
        }
    }
}
