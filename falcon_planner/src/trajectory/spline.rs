//! Uniform cubic B-splines for position and yaw.

use super::tuning::{KNOT_SPAN, LATENCY};
use crate::geometry::{Vec3, wrap_angle};
use crate::messages::Setpoint;

/// What the vehicle is to do from now on. It ends at rest, and holds that pose for ever after.
#[derive(Clone, Debug, PartialEq)]
pub struct Trajectory {
    id: u64,
    start_time: f64,
    knot_span: f64,
    positions: Vec<Vec3>,
    yaws: Vec<f64>,
}

impl Trajectory {
    /// A spline from its control points; yaws are not wrapped. `None` unless there are equally many
    /// of each, at least four, and all numbers are finite.
    pub fn new(
        id: u64,
        start_time: f64,
        knot_span: f64,
        positions: Vec<Vec3>,
        yaws: Vec<f64>,
    ) -> Option<Self> {
        // One sum shows whether every number is finite.
        let coordinates = positions.iter().map(Vec3::sum).chain(yaws.iter().copied());
        let total = start_time + knot_span + coordinates.sum::<f64>();

        let is_valid = positions.len() >= 4
            && positions.len() == yaws.len()
            && knot_span > 0.0
            && total.is_finite();
        is_valid.then_some(Self {
            id,
            start_time,
            knot_span,
            positions,
            yaws,
        })
    }

    /// A spline on the mission's grid of knots, from control points that are known to be valid.
    pub(super) fn from_control_points(
        id: u64,
        start_time: f64,
        positions: Vec<Vec3>,
        yaws: Vec<f64>,
    ) -> Self {
        Self {
            id,
            start_time,
            knot_span: KNOT_SPAN,
            positions,
            yaws,
        }
    }

    /// Holds a pose.
    pub(crate) fn hover(id: u64, now: f64, position: Vec3, yaw: f64) -> Self {
        let start_time = now + LATENCY - KNOT_SPAN;
        Self::from_control_points(id, start_time, vec![position; 4], vec![yaw; 4])
    }

    /// Greater than that of the trajectory before it.
    pub fn id(&self) -> u64 {
        self.id
    }

    /// The time of the first knot.
    pub fn start_time(&self) -> f64 {
        self.start_time
    }

    /// The time between knots.
    pub fn knot_span(&self) -> f64 {
        self.knot_span
    }

    /// The control points of position.
    pub fn positions(&self) -> &[Vec3] {
        &self.positions
    }

    /// The control points of yaw.
    pub fn yaws(&self) -> &[f64] {
        &self.yaws
    }

    /// When the vehicle comes to rest.
    pub fn end_time(&self) -> f64 {
        self.start_time + (self.positions.len() - 3) as f64 * self.knot_span
    }

    /// The command for an instant.
    pub fn setpoint(&self, time: f64) -> Setpoint {
        let span_count = self.positions.len() - 3;
        let knots = (time - self.start_time) / self.knot_span;
        let span = (knots as usize).min(span_count - 1);
        let weights = basis((knots - span as f64).clamp(0.0, 1.0));

        // Offsets from one control point keep derivatives exact far from the origin.
        let base_position = self.positions[span];
        let base_yaw = self.yaws[span];
        let per_second = |order: usize| self.knot_span.powi(-(order as i32));
        let linear = |order: usize| {
            let terms =
                (1..4).map(|i| (self.positions[span + i] - base_position) * weights[order][i]);
            terms.sum::<Vec3>() * per_second(order)
        };
        let angular = |order: usize| {
            let terms = (1..4).map(|i| (self.yaws[span + i] - base_yaw) * weights[order][i]);
            terms.sum::<f64>() * per_second(order)
        };

        let is_under_way = knots < span_count as f64;
        Setpoint {
            position: base_position + linear(0),
            velocity: linear(1),
            acceleration: linear(2),
            jerk: if is_under_way {
                linear(3)
            } else {
                Vec3::zeros()
            },
            yaw: wrap_angle(base_yaw + angular(0)),
            yaw_rate: angular(1),
            yaw_acceleration: angular(2),
        }
    }

    /// The first control point of the first span that a trajectory made at `now` may change.
    pub(super) fn switch_index(&self, now: f64) -> usize {
        let knots = (now + LATENCY - self.start_time) / self.knot_span;
        (knots - 1e-3).ceil() as usize
    }

    /// The same motion in a frame that has jumped: moved by `offset`, and then turned about `pivot`.
    pub(crate) fn shifted(&self, offset: &Vec3, turn: f64, pivot: &Vec3) -> Self {
        let rotation = nalgebra::Rotation3::new(Vec3::z() * turn);
        let moved = |point: &Vec3| pivot + rotation * (point + offset - pivot);
        Self {
            id: self.id + 1,
            positions: self.positions.iter().map(moved).collect(),
            yaws: self.yaws.iter().map(|yaw| yaw + turn).collect(),
            ..*self
        }
    }

    /// The same motion on a clock that has stepped.
    pub(crate) fn retimed(&self, step: f64) -> Self {
        Self {
            id: self.id + 1,
            start_time: self.start_time + step,
            ..self.clone()
        }
    }
}

/// The weights of a span's four control points, for the value and its first three derivatives. `u`
/// goes from 0 to 1 over the span.
pub(super) fn basis(u: f64) -> [[f64; 4]; 4] {
    let v = 1.0 - u;
    let u2 = u * u;
    let u3 = u * u * u;

    let sixfold_value = [
        v * v * v,
        3.0 * u3 - 6.0 * u2 + 4.0,
        -3.0 * u3 + 3.0 * u2 + 3.0 * u + 1.0,
        u3,
    ];
    let value = sixfold_value.map(|weight| weight / 6.0);
    let velocity = [
        -0.5 * v * v,
        1.5 * u2 - 2.0 * u,
        -1.5 * u2 + u + 0.5,
        0.5 * u2,
    ];
    let acceleration = [v, 3.0 * u - 2.0, 1.0 - 3.0 * u, u];
    let jerk = [-1.0, 3.0, -3.0, 1.0];
    [value, velocity, acceleration, jerk]
}
