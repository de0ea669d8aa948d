//! How well the vehicle follows its commands, and what margin that calls for.

use super::tuning::{CRUISING_SPEED, ERROR_MEMORY, ERROR_SMOOTHING, SAME_PLACE, SETTLING_TIME};
use crate::geometry::Vec3;
use crate::messages::Setpoint;
use crate::sensing::Odometry;

#[derive(Default)]
pub(super) struct Tracking {
    /// The smoothed error across the way of flight. Lag along it stays on a verified path.
    error: Vec3,
    /// The greatest such error of late, m.
    pub recent_error: f64,
    stamp: Option<f64>,
    last_loss: Option<Loss>,
}

/// A time that the vehicle lost its trajectory.
struct Loss {
    time: f64,
    error: f64,
    position: Vec3,
    /// How often in a row it has near `position`.
    count: u32,
}

impl Tracking {
    pub fn observe(&mut self, odometry: &Odometry, command: &Setpoint) {
        let interval = self
            .stamp
            .map_or(0.0, |last| (odometry.stamp - last).max(0.0));
        self.stamp = Some(odometry.stamp);

        let error = odometry.position() - command.position;
        let way = command
            .velocity
            .try_normalize(CRUISING_SPEED)
            .unwrap_or_default();
        let across = error - way * error.dot(&way);
        self.error = self
            .error
            .lerp(&across, (interval / ERROR_SMOOTHING).min(1.0));

        let remembered = self.recent_error * (-interval / ERROR_MEMORY).exp();
        self.recent_error = remembered.max(self.error.norm());
    }

    /// Notes that the vehicle has lost its trajectory, and returns how often it has in this place.
    pub fn lose_track(&mut self, odometry: &Odometry, error: f64) -> u32 {
        let (position, count) = match &self.last_loss {
            Some(last) if (odometry.position() - last.position).norm() < SAME_PLACE => {
                (last.position, last.count + 1)
            }
            _ => (odometry.position(), 1),
        };
        let loss = Loss {
            time: odometry.stamp,
            error,
            position,
            count,
        };
        *self = Self {
            last_loss: Some(loss),
            ..Self::default()
        };
        count
    }

    /// The error with which the trajectory was lost, while the vehicle is still to settle.
    pub fn unsettled_by(&self, now: f64) -> Option<f64> {
        let loss = self.last_loss.as_ref()?;
        ((now - loss.time).abs() < SETTLING_TIME).then_some(loss.error)
    }
}
