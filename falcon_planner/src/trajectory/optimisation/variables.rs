//! The spline that is optimised, in `D` dimensions: its free control points and its knot span.

use nalgebra::SVector;

use crate::trajectory::spline::basis;
use crate::trajectory::tuning::KNOT_SPAN;

pub(super) type Point<const D: usize> = SVector<f64, D>;

/// So many control points at each end are not free: they give the start's position, velocity and
/// acceleration, and the rest at the end.
pub(super) const FIXED: usize = 3;

/// A uniform cubic B-spline that starts with a given motion, whatever its span, and ends at rest.
#[derive(Clone)]
pub(super) struct Spline<const D: usize> {
    pub points: Vec<Point<D>>,
    pub span: f64,
    position: Point<D>,
    velocity: Point<D>,
    acceleration: Point<D>,
}

/// A weighted sum of four neighbouring control points, such as a point of the spline.
pub(super) struct Combination<const D: usize> {
    pub first: usize,
    pub weights: [f64; 4],
    pub value: Point<D>,
    /// The value's derivative by the span.
    pub by_span: Point<D>,
}

impl<const D: usize> Spline<D> {
    /// `committed` are the last control points of the old trajectory, on the mission's knots.
    pub fn new(
        committed: [Point<D>; FIXED],
        free: impl Iterator<Item = Point<D>>,
        end: Point<D>,
        span: f64,
    ) -> Self {
        let [before, middle, after] = committed;
        let bend = (after - middle) - (middle - before);
        let mut spline = Self {
            points: committed
                .into_iter()
                .chain(free)
                .chain([end; FIXED])
                .collect(),
            span,
            position: middle + bend / 6.0,
            velocity: (after - before) / (2.0 * KNOT_SPAN),
            acceleration: bend / KNOT_SPAN.powi(2),
        };
        spline.set_span(span);
        spline
    }

    /// Moves the first control points so that the start's motion stays the same.
    pub fn set_span(&mut self, span: f64) {
        self.span = span;
        for (index, [linear, square]) in START_FACTORS.into_iter().enumerate() {
            self.points[index] = self.position
                + self.velocity * (linear * span)
                + self.acceleration * (square * span * span);
        }
    }

    pub fn span_count(&self) -> usize {
        self.points.len() - 3
    }

    pub fn duration(&self) -> f64 {
        self.span_count() as f64 * self.span
    }

    pub fn free_points(&mut self) -> &mut [Point<D>] {
        let end = self.points.len() - FIXED;
        &mut self.points[FIXED..end]
    }

    #[inline(always)]
    pub fn combination(&self, first: usize, weights: [f64; 4]) -> Combination<D> {
        let points = &self.points[first..first + 4];
        let value = points[0] * weights[0]
            + points[1] * weights[1]
            + points[2] * weights[2]
            + points[3] * weights[3];

        let mut by_span = Point::zeros();
        for ([linear, square], weight) in START_FACTORS.iter().skip(first).zip(weights) {
            by_span += self.velocity * (weight * linear)
                + self.acceleration * (weight * 2.0 * square * self.span);
        }
        Combination {
            first,
            weights,
            value,
            by_span,
        }
    }

    /// The last control point of a span's velocity, acceleration or jerk (`order` 1, 2 or 3), as a
    /// share of `limit`. The derivative stays within the hull of these.
    #[inline(always)]
    pub fn derivative(&self, span: usize, order: usize, limit: f64) -> Combination<D> {
        const DIFFERENCES: [[f64; 4]; 3] = [
            [0.0, 0.0, -1.0, 1.0],
            [0.0, 1.0, -2.0, 1.0],
            [-1.0, 3.0, -3.0, 1.0],
        ];
        let scale = (limit * self.span.powi(order as i32)).recip();
        let [a, b, c, d] = DIFFERENCES[order - 1];
        let mut share = self.combination(span, [a * scale, b * scale, c * scale, d * scale]);
        share.by_span -= share.value * (order as f64 / self.span);
        share
    }

    /// Position, velocity and acceleration at a time from the start.
    pub fn motion(&self, time: f64) -> [Point<D>; 3] {
        let knots = time / self.span;
        let span = (knots as usize).min(self.span_count() - 1);
        let weights = basis((knots - span as f64).min(1.0));
        [0, 1, 2].map(|order| {
            self.combination(span, weights[order]).value / self.span.powi(order as i32)
        })
    }
}

/// The first control points are the start's position, plus these times its velocity by the span
/// and its acceleration by the span squared.
const START_FACTORS: [[f64; 2]; FIXED] = [[-1.0, 1.0 / 3.0], [0.0, -1.0 / 6.0], [1.0, 1.0 / 3.0]];
