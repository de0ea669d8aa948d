//! The part of the old trajectory that a new one has to keep.

use super::spline::Trajectory;
use super::tuning::KNOT_SPAN;
use crate::geometry::Vec3;

/// The control points that a new trajectory takes over from the old one, three or more of each
/// kind. They fix the motion up to the switch, and with it position, velocity and acceleration
/// there.
pub(super) struct CommittedPrefix {
    /// That of the new trajectory.
    pub id: u64,
    pub start_time: f64,
    pub positions: Vec<Vec3>,
    pub yaws: Vec<f64>,
}

impl CommittedPrefix {
    /// What a trajectory that is made at `now` keeps of `previous`.
    pub fn of(previous: &Trajectory, now: f64) -> Self {
        let current_span = ((now - previous.start_time()) / previous.knot_span()) as usize;
        let first = current_span.saturating_sub(1);
        let end = previous.switch_index(now).max(first) + 3;

        // Past its end, a trajectory holds its last control point.
        let last = previous.positions().len() - 1;
        let kept = (first..end).map(|index| index.min(last));
        Self {
            id: previous.id() + 1,
            start_time: previous.start_time() + first as f64 * previous.knot_span(),
            positions: kept
                .clone()
                .map(|index| previous.positions()[index])
                .collect(),
            yaws: kept.map(|index| previous.yaws()[index]).collect(),
        }
    }

    /// When the vehicle passes the newest control point.
    pub fn time(&self) -> f64 {
        self.start_time + (self.positions.len() as f64 - 2.0) * KNOT_SPAN
    }

    pub fn position(&self) -> Vec3 {
        self.positions[self.positions.len() - 1]
    }

    pub fn velocity(&self) -> Vec3 {
        (self.position() - self.positions[self.positions.len() - 2]) / KNOT_SPAN
    }

    pub fn acceleration(&self) -> Vec3 {
        let last = self.last_three();
        ((last[2] - last[1]) - (last[1] - last[0])) / KNOT_SPAN.powi(2)
    }

    pub fn yaw(&self) -> f64 {
        self.yaws[self.yaws.len() - 1]
    }

    pub fn yaw_rate(&self) -> f64 {
        (self.yaw() - self.yaws[self.yaws.len() - 2]) / KNOT_SPAN
    }

    fn last_three(&self) -> &[Vec3] {
        &self.positions[self.positions.len() - 3..]
    }

    /// The control points that shape the spline after the switch, if it goes on through these.
    pub fn after_switch(&self, positions: &[Vec3]) -> Vec<Vec3> {
        [self.last_three(), positions].concat()
    }

    /// The trajectory that goes on through these control points, and comes to rest on the last of
    /// each.
    pub fn continued(&self, positions: &[Vec3], yaws: &[f64]) -> Trajectory {
        // A cubic B-spline rests where a control point comes three times.
        let count = self.positions.len() + positions.len().max(yaws.len()) + 2;
        let positions = padded(&self.positions, positions, count);
        let yaws = padded(&self.yaws, yaws, count);
        Trajectory::from_control_points(self.id, self.start_time, positions, yaws)
    }
}

/// `head` and then `tail`, with the last value repeated to make `count`.
fn padded<T: Copy>(head: &[T], tail: &[T], count: usize) -> Vec<T> {
    let mut values = Vec::with_capacity(count);
    values.extend_from_slice(head);
    values.extend_from_slice(tail);
    values.resize(count, values[values.len() - 1]);
    values
}
