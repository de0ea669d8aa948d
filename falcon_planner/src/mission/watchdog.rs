//! The faults that bring the vehicle to a hover.

use std::fmt;

use super::estimate::{Estimate, Jump};
use super::tracking::Tracking;
use super::tuning::{BOX_TOLERANCE, CLOCK_JITTER};
use crate::map::Map;
use crate::settings::Settings;

/// Why the vehicle must not fly on. Times are in s, and lengths in m.
#[derive(Clone, Copy, Debug)]
pub(super) enum Fault {
    NoOdometry {
        timeout: f64,
    },
    Displaced(Jump),
    ClockSetBack,
    NoDepth {
        timeout: f64,
    },
    /// Frames come, but too little is read in them.
    Blind,
    LostTrack {
        error: f64,
    },
    OutsideBox {
        distance: f64,
    },
    NoPlan {
        timeout: f64,
    },
    NoSafeStop,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoOdometry { timeout } => write!(f, "no odometry for over {timeout} s"),
            Self::Displaced(jump) => write!(
                f,
                "odometry jumped by {:.2} m and {:.0} degrees, so the map may not fit; start again to fly on",
                jump.offset.norm(),
                jump.yaw.abs().to_degrees()
            ),
            Self::ClockSetBack => write!(f, "the clock was set back; waiting for depth"),
            Self::NoDepth { timeout } => write!(f, "no depth has been mapped for over {timeout} s"),
            Self::Blind => write!(f, "the sensor gets no returns"),
            Self::LostTrack { error } => write!(
                f,
                "tracking error of {error:.1} m; starting again from odometry"
            ),
            Self::OutsideBox { distance } => {
                write!(f, "the vehicle is {distance:.1} m outside the task box")
            }
            Self::NoPlan { timeout } => write!(f, "no plan for over {timeout} s"),
            Self::NoSafeStop => write!(
                f,
                "no stop keeps the margin to the obstacles; braking as clear as can be"
            ),
        }
    }
}

#[derive(Default)]
pub(super) struct Watchdog {
    pub estimate: Estimate,
    pub tracking: Tracking,
    /// When the last plan came, or when one was first needed.
    pub plan_time: Option<f64>,
    /// The time of the last check.
    clock: Option<f64>,
    /// The sequence number and the stamp of the map at the last check.
    checked_map: Option<(u64, f64)>,
    /// When a frame with too few readings came, if no better one has since.
    blind_frame_at: Option<f64>,
    /// The map's stamp when the clock was set back. It says nothing of the map's age.
    void_stamp: Option<f64>,
}

impl Watchdog {
    /// Takes in the time and the newest map. Returns the step, if the clock was set back.
    pub fn observe(&mut self, map: &Map, now: f64) -> Option<f64> {
        // A frame with too few readings makes a delta, but leaves the map's stamp as it was.
        if let Some((sequence, stamp)) = self.checked_map
            && sequence != map.sequence()
        {
            self.blind_frame_at = (stamp == map.stamp()).then_some(now);
        }
        self.checked_map = Some((map.sequence(), map.stamp()));

        let step = now - self.clock.replace(now)?;
        if step >= -CLOCK_JITTER {
            return None;
        }
        self.void_stamp = (map.stamp() > now + CLOCK_JITTER).then_some(map.stamp());
        self.plan_time = None;
        if let Some(odometry) = &mut self.estimate.odometry {
            odometry.stamp = odometry.stamp.min(now);
        }
        Some(step)
    }

    /// The gravest fault, if there is any.
    pub fn fault(
        &self,
        map: &Map,
        now: f64,
        needs_plans: bool,
        settings: &Settings,
    ) -> Option<Fault> {
        let limits = &settings.mission;
        let timeout = limits.input_timeout;
        let odometry = self.estimate.odometry.as_ref()?;

        if now - odometry.stamp > limits.odometry_timeout {
            return Some(Fault::NoOdometry {
                timeout: limits.odometry_timeout,
            });
        }
        if let Some(displacement) = self.estimate.displacement {
            return Some(Fault::Displaced(displacement));
        }
        if self.void_stamp == Some(map.stamp()) {
            return Some(Fault::ClockSetBack);
        }
        if now - map.stamp() > timeout {
            let has_blind_frames = self.blind_frame_at.is_some_and(|time| now - time < timeout);
            return Some(if has_blind_frames {
                Fault::Blind
            } else {
                Fault::NoDepth { timeout }
            });
        }
        if let Some(error) = self.tracking.unsettled_by(now) {
            return Some(Fault::LostTrack { error });
        }
        let distance = (map.task_box().clamp(&odometry.position()) - odometry.position()).norm();
        if distance > BOX_TOLERANCE {
            return Some(Fault::OutsideBox { distance });
        }
        let plan_age = self.plan_time.map_or(0.0, |time| now - time);
        if needs_plans && plan_age > timeout + settings.planning.period {
            return Some(Fault::NoPlan { timeout });
        }
        None
    }
}
