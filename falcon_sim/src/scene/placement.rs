//! The task box, start and scale that a user gives, and their limits.

use falcon_planner::{Aabb, Vec3};

use super::tuning::{MAX_BOX_COORDINATE, MAX_BOX_SIDE, SCALES};
use crate::error::Parsed;

/// What overrides a scene's own values, or stands in for the YAML of a bare mesh or cloud.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Placement {
    /// The space to explore.
    pub task_box: Option<Aabb>,
    /// Where the vehicle hovers at first.
    pub start: Option<Vec3>,
    /// The model's units per metre: 1000 for millimetres.
    pub scale: Option<f64>,
}

/// `prefix` goes before `min_x` and its like in the message.
pub(super) fn check_box(area: &Aabb, prefix: &str) -> Parsed<()> {
    for (index, axis) in "xyz".chars().enumerate() {
        let (min, max) = (area.min[index], area.max[index]);
        let ends = format!("{prefix}min_{axis} is {min} and {prefix}max_{axis} is {max}");

        let is_within_limit = min.abs() <= MAX_BOX_COORDINATE && max.abs() <= MAX_BOX_COORDINATE;
        if !is_within_limit {
            return Err(format!("{ends}, but the limit is ±{MAX_BOX_COORDINATE} m"));
        }
        if min >= max {
            return Err(format!("{ends}, but min must be below max"));
        }
        if max - min > MAX_BOX_SIDE {
            return Err(format!(
                "{ends}, but the limit on a side is {MAX_BOX_SIDE} m"
            ));
        }
    }
    Ok(())
}

pub(super) fn checked_scale(scale: f64) -> Parsed<f64> {
    if !SCALES.contains(&scale) {
        return Err(format!(
            "`scale` is {scale}, but must be the model's units per metre, from {:e} to {:e}",
            SCALES.start(),
            SCALES.end()
        ));
    }
    Ok(scale)
}
