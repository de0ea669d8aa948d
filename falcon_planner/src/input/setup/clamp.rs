//! Depth that is clamped to a greatest value, which maps as a wall that follows the camera.

use super::tuning::{CLAMP_MARGIN, CLAMP_TURN, CLAMPED_SHARE, LEAST_FRAMES};
use crate::geometry::wrap_angle;

#[derive(Debug, Default)]
pub(super) struct Clamp {
    /// The greatest depth so far.
    depth: f32,
    /// How many frames were full of it, and the heading of the first.
    frames: u32,
    first_yaw: f64,
    has_turned: bool,
}

impl Clamp {
    pub fn observe(&mut self, depths: &[f32], yaw: f64) {
        let greatest = depths
            .iter()
            .copied()
            .filter(|depth| depth.is_finite())
            .fold(0.0, f32::max);
        if greatest > self.depth {
            *self = Self {
                depth: greatest,
                ..Self::default()
            };
        }

        let count = depths.iter().filter(|depth| **depth == self.depth).count();
        if self.depth == 0.0 || (count as f64) < CLAMPED_SHARE * depths.len() as f64 {
            return;
        }
        if self.frames == 0 {
            self.first_yaw = yaw;
        }
        self.frames = self.frames.saturating_add(1);
        self.has_turned |= wrap_angle(yaw - self.first_yaw).abs() > CLAMP_TURN;
    }

    /// A clamp beyond the mapped range does no harm.
    pub fn warning(&self, range: f64) -> Option<String> {
        let depth = f64::from(self.depth);
        let safe_range = depth - CLAMP_MARGIN;
        let is_clamped = self.frames >= LEAST_FRAMES && self.has_turned;
        let advised = (10.0 * safe_range + 1e-3).floor() / 10.0;
        (is_clamped && range > safe_range + 1e-3).then(|| {
            format!("depth is clamped at {depth:.2} m, which maps as false walls; turn the driver's clamp off, or set `sensor.range={advised:.1}`")
        })
    }
}
