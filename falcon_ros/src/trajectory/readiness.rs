//! Finds, before the start, odometry that is too slow or too late to fly on.

use std::collections::VecDeque;

use falcon_planner::input::OdometryPreset;
use falcon_planner::{Odometry, Settings};

use super::tuning::{JUDGED_MESSAGES, MESSAGES_PER_TIMEOUT};
use crate::odometry::Estimator;

/// The newest few of a kind of time, s.
#[derive(Default)]
struct Recent(VecDeque<f64>);

impl Recent {
    fn push(&mut self, time: f64) {
        self.0.push_front(time);
        self.0.truncate(JUDGED_MESSAGES);
    }

    /// The least, if that is over `limit`.
    fn all_over(&self, limit: f64) -> Option<f64> {
        self.0
            .iter()
            .copied()
            .reduce(f64::min)
            .filter(|least| *least > limit)
    }
}

pub struct Readiness {
    timeout: f64,
    /// MAVROS joins each position to the last attitude, however old.
    is_mavros: bool,
    last: Option<Odometry>,
    turned_at: Option<f64>,
    intervals: Recent,
    attitude_intervals: Recent,
    ages: Recent,
}

impl Readiness {
    pub fn new(settings: &Settings, estimator: Estimator) -> Self {
        Self {
            timeout: settings.mission.odometry_timeout,
            is_mavros: estimator == Estimator::Ros(OdometryPreset::Mavros),
            last: None,
            turned_at: None,
            intervals: Recent::default(),
            attitude_intervals: Recent::default(),
            ages: Recent::default(),
        }
    }

    pub fn observe(&mut self, odometry: &Odometry, now: f64) {
        self.ages.push(now - odometry.stamp);
        let Some(last) = self.last.replace(*odometry) else {
            return;
        };
        self.intervals.push(odometry.stamp - last.stamp);
        if self.is_mavros
            && odometry.pose.rotation != last.pose.rotation
            && let Some(turned_at) = self.turned_at.replace(odometry.stamp)
        {
            self.attitude_intervals.push(odometry.stamp - turned_at);
        }
    }

    pub fn problem(&self, topic: &str) -> Option<String> {
        let longest = self.timeout / MESSAGES_PER_TIMEOUT;
        let too_slow = |what: &str, interval: f64, stream: &str| {
            let advice = if self.is_mavros {
                format!(": raise the rate of {stream}")
            } else {
                String::new()
            };
            format!(
                "{what} on {topic} comes at {:.1} Hz, and {:.0} Hz is the least{advice}",
                interval.recip(),
                longest.recip().ceil()
            )
        };
        if let Some(age) = self.ages.all_over(self.timeout) {
            return Some(format!(
                "odometry on {topic} is stamped {age:.1} s behind this node's clock"
            ));
        }
        if let Some(interval) = self.intervals.all_over(longest) {
            return Some(too_slow("odometry", interval, "LOCAL_POSITION_NED"));
        }
        // A simulated attitude may stand still, and then change once.
        let is_judged = self.attitude_intervals.0.len() == JUDGED_MESSAGES;
        let interval = self
            .attitude_intervals
            .all_over(longest)
            .filter(|_| is_judged)?;
        Some(too_slow("the attitude", interval, "ATTITUDE"))
    }
}

#[cfg(test)]
mod tests {
    use falcon_planner::{Pose, Vec3};

    use super::*;

    fn problem(rate: u32, attitude_rate: u32, age: f64) -> String {
        let mut readiness =
            Readiness::new(&Settings::default(), Estimator::Ros(OdometryPreset::Mavros));
        for count in 0..10 * rate {
            let stamp = f64::from(count) / f64::from(rate);
            let pose = Pose::rotation(Vec3::z() * 1e-3 * f64::from(count * attitude_rate / rate));
            readiness.observe(
                &Odometry {
                    stamp,
                    pose,
                    velocity: Vec3::zeros(),
                },
                stamp + age,
            );
        }
        readiness.problem("odom").unwrap_or_default()
    }

    #[test]
    fn slow_streams_and_another_clock_are_told_apart() {
        assert_eq!(problem(10, 10, 0.1), "");
        assert_eq!(problem(30, 0, 0.0), "");
        assert!(
            problem(1, 50, 0.0).contains("odometry on odom comes at 1.0 Hz, and 7 Hz is the least")
        );
        assert!(problem(30, 2, 0.0).contains("attitude on odom comes at 2.0 Hz"));
        assert!(problem(30, 30, 900.0).contains("900.0 s behind"));
    }
}
