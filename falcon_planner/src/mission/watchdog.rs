//! The faults that bring the vehicle to a hover.

use super::tuning::{BOX_TOLERANCE, JUMPED_BACK, SAME_PLACE, SETTLING_TIME};
use crate::geometry::Vec3;
use crate::map::Map;
use crate::sensing::Odometry;
use crate::settings::Settings;

#[derive(Default)]
pub(super) struct Watchdog {
    pub odometry: Option<Odometry>,
    /// The sum of odometry's jumps, until it jumps back or the operator accepts them.
    pub displacement: Option<Vec3>,
    /// When the last plan came, or when one was first needed.
    pub plan_time: Option<f64>,
    lost_track: Option<LostTrack>,
}

/// The last time that the vehicle lost its trajectory.
struct LostTrack {
    time: f64,
    error: f64,
    position: Vec3,
    /// How often in a row it has near `position`.
    count: u32,
}

impl Watchdog {
    /// Takes in odometry, and returns the jump that it made, if any.
    pub fn observe(&mut self, odometry: &Odometry, settings: &Settings) -> Option<Vec3> {
        let last = self.odometry.replace(*odometry)?;
        let interval = (odometry.stamp - last.stamp).max(0.0);
        let explained = (odometry.velocity + last.velocity) * (0.5 * interval);
        let jump = odometry.position() - last.position() - explained;

        // Across a gap the vehicle may have done anything that its limits allow.
        let unknown_motion = 0.5 * settings.vehicle.max_acceleration * interval * interval;
        let limit = settings.mission.max_pose_jump;
        if jump.norm() <= limit + unknown_motion {
            return None;
        }

        let total = self.displacement.unwrap_or_default() + jump;
        self.displacement = (total.norm() > JUMPED_BACK * limit).then_some(total);
        Some(jump)
    }

    /// Notes that the vehicle has lost its trajectory, and returns how often it has in this place.
    pub fn lose_track(&mut self, odometry: &Odometry, error: f64) -> u32 {
        let (position, count) = match &self.lost_track {
            Some(last) if (odometry.position() - last.position).norm() < SAME_PLACE => {
                (last.position, last.count + 1)
            }
            _ => (odometry.position(), 1),
        };
        self.lost_track = Some(LostTrack {
            time: odometry.stamp,
            error,
            position,
            count,
        });
        count
    }

    /// Why the vehicle must not fly on, if it must not.
    pub fn fault(
        &self,
        map: &Map,
        now: f64,
        needs_plans: bool,
        settings: &Settings,
    ) -> Option<String> {
        let limits = &settings.mission;
        let odometry = self.odometry.as_ref()?;

        if now - odometry.stamp > limits.odometry_timeout {
            return Some(format!(
                "no odometry for over {} s",
                limits.odometry_timeout
            ));
        }
        if let Some(displacement) = self.displacement {
            let distance = displacement.norm();
            return Some(format!(
                "odometry jumped by {distance:.1} m, so the map may not fit; start again to fly on"
            ));
        }
        if now - map.stamp() > limits.input_timeout {
            return Some(format!(
                "no depth has been mapped for over {} s",
                limits.input_timeout
            ));
        }
        if let Some(LostTrack { time, error, .. }) = self.lost_track
            && now - time < SETTLING_TIME
        {
            return Some(format!(
                "tracking error of {error:.1} m; starting again from odometry"
            ));
        }
        let outside = (map.task_box().clamp(&odometry.position()) - odometry.position()).norm();
        if outside > BOX_TOLERANCE {
            return Some(format!(
                "the vehicle is {outside:.1} m outside the task box"
            ));
        }
        let plan_age = self.plan_time.map_or(0.0, |time| now - time);
        if needs_plans && plan_age > limits.input_timeout + settings.planning.period {
            return Some(format!("no plan for over {} s", limits.input_timeout));
        }
        None
    }
}
