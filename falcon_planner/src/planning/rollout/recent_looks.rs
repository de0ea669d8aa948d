//! Where the sensor has lately faced from the vehicle's present position.
//!
//! A sample that was in view then, and is still unknown, will not be revealed by turning back to it: it gives no
//! reading, or something too fine for the rollouts hides it. Without this, a vehicle at rest turns to and fro.

use super::tuning::{LOOK_DELAY, LOOK_MEMORY, SAME_POSITION, SAME_YAW};
use crate::geometry::{Vec3, wrap_angle};
use crate::planning::shared::Situation;

#[derive(Default)]
pub(super) struct RecentLooks(Vec<Look>);

struct Look {
    time: f64,
    position: Vec3,
    yaw: f64,
}

impl RecentLooks {
    /// Notes the vehicle's pose, and returns the yaws of the earlier looks from there that the map has taken in.
    pub fn update(&mut self, situation: &Situation<'_>) -> Vec<f64> {
        let (now, vehicle) = (situation.start, &situation.vehicle);
        self.0.retain(|look| {
            (0.0..LOOK_MEMORY).contains(&(now - look.time))
                && (look.position - vehicle.position).norm() < SAME_POSITION
        });
        let is_repeat = |look: &Look| wrap_angle(look.yaw - vehicle.yaw).abs() < SAME_YAW;
        if !self.0.iter().any(is_repeat) {
            self.0.push(Look {
                time: now,
                position: vehicle.position,
                yaw: vehicle.yaw,
            });
        }

        let mapped = self.0.iter().filter(|look| now - look.time > LOOK_DELAY);
        mapped.map(|look| look.yaw).collect()
    }
}
