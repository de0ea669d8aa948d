//! Uniform cubic B-splines for position and yaw.

use crate::geometry::{Vec3, wrap_angle};
use crate::messages::Setpoint;

/// The time between knots, s. All of a mission's trajectories share one grid of knots.
pub(crate) const KNOT_SPAN: f64 = 0.1;
/// A new trajectory departs from the old one no sooner than this after it is made, s.
pub(crate) const LATENCY: f64 = 0.05;

/// What the vehicle is to do from now on. It ends at rest, and holds that pose for ever after.
#[derive(Clone, Debug, PartialEq)]
pub struct Trajectory {
    id: u64,
    start_time: f64,
    knot_span: f64,
    positions: Vec<Vec3>,
    yaws: Vec<f64>,
}

/// The control points that a new trajectory takes over from the old one. They fix the motion up to the
/// switch, and with it position, velocity and acceleration there.
#[derive(Clone)]
pub(super) struct Stub {
    pub id: u64,
    pub start_time: f64,
    pub positions: Vec<Vec3>,
    pub yaws: Vec<f64>,
}

impl Trajectory {
    /// A spline from its control points; yaws are not wrapped. `None` unless there are equally many of
    /// each, at least four, and all numbers are finite.
    pub fn new(
        id: u64,
        start_time: f64,
        knot_span: f64,
        positions: Vec<Vec3>,
        yaws: Vec<f64>,
    ) -> Option<Self> {
        let total = start_time
            + knot_span
            + positions
                .iter()
                .map(Vec3::sum)
                .chain(yaws.iter().copied())
                .sum::<f64>();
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

    pub(crate) fn hover(id: u64, now: f64, position: Vec3, yaw: f64) -> Self {
        let start_time = now + LATENCY - KNOT_SPAN;
        Self {
            id,
            start_time,
            knot_span: KNOT_SPAN,
            positions: vec![position; 4],
            yaws: vec![yaw; 4],
        }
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
        let spans = self.positions.len() - 3;
        let knots = (time - self.start_time) / self.knot_span;
        let span = (knots as usize).min(spans - 1);
        let weights = basis((knots - span as f64).clamp(0.0, 1.0));
        let scale = |order: usize| self.knot_span.powi(-(order as i32));
        // Offsets from one control point keep derivatives exact far from the origin.
        let (origin, facing) = (self.positions[span], self.yaws[span]);
        let linear = |order: usize| {
            (1..4)
                .map(|i| (self.positions[span + i] - origin) * weights[order][i])
                .sum::<Vec3>()
                * scale(order)
        };
        let angular = |order: usize| {
            (1..4)
                .map(|i| (self.yaws[span + i] - facing) * weights[order][i])
                .sum::<f64>()
                * scale(order)
        };
        Setpoint {
            position: origin + linear(0),
            velocity: linear(1),
            acceleration: linear(2),
            jerk: if knots < spans as f64 {
                linear(3)
            } else {
                Vec3::zeros()
            },
            yaw: wrap_angle(facing + angular(0)),
            yaw_rate: angular(1),
            yaw_acceleration: angular(2),
        }
    }

    /// The first control point of the first span that a trajectory made at `now` may change.
    pub(super) fn switch_index(&self, now: f64) -> usize {
        ((now + LATENCY - self.start_time) / self.knot_span - 1e-3).ceil() as usize
    }

    pub(super) fn stub(&self, now: f64) -> Stub {
        let first = (((now - self.start_time) / self.knot_span) as usize).saturating_sub(1);
        let kept = (first..self.switch_index(now).max(first) + 3)
            .map(|index| index.min(self.positions.len() - 1));
        Stub {
            id: self.id + 1,
            start_time: self.start_time + first as f64 * self.knot_span,
            positions: kept.clone().map(|index| self.positions[index]).collect(),
            yaws: kept.map(|index| self.yaws[index]).collect(),
        }
    }

    /// The same motion in a frame whose origin has jumped.
    pub(crate) fn shifted(&self, offset: &Vec3) -> Self {
        Self {
            id: self.id + 1,
            positions: self.positions.iter().map(|point| point + offset).collect(),
            ..self.clone()
        }
    }
}

impl Stub {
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

    pub fn yaw(&self) -> f64 {
        self.yaws[self.yaws.len() - 1]
    }

    pub fn yaw_rate(&self) -> f64 {
        (self.yaw() - self.yaws[self.yaws.len() - 2]) / KNOT_SPAN
    }

    /// The trajectory that goes on through these control points, the last of each held.
    pub fn continued(mut self, positions: &[Vec3], yaws: &[f64]) -> Trajectory {
        let count = self.positions.len() + positions.len().max(yaws.len()) + 2;
        self.positions.extend(positions);
        self.yaws.extend(yaws);
        self.positions.resize(count, self.position());
        self.yaws.resize(count, self.yaw());
        let Self {
            id,
            start_time,
            positions,
            yaws,
        } = self;
        Trajectory {
            id,
            start_time,
            knot_span: KNOT_SPAN,
            positions,
            yaws,
        }
    }
}

/// The weights of a span's four control points, for the value and its first three derivatives.
pub(super) fn basis(u: f64) -> [[f64; 4]; 4] {
    let (v, u2, u3) = (1.0 - u, u * u, u * u * u);
    [
        [
            v * v * v,
            3.0 * u3 - 6.0 * u2 + 4.0,
            -3.0 * u3 + 3.0 * u2 + 3.0 * u + 1.0,
            u3,
        ]
        .map(|weight| weight / 6.0),
        [
            -0.5 * v * v,
            1.5 * u2 - 2.0 * u,
            -1.5 * u2 + u + 0.5,
            0.5 * u2,
        ],
        [v, 3.0 * u - 2.0, 1.0 - 3.0 * u, u],
        [-1.0, 3.0, -3.0, 1.0],
    ]
}
