//! A cost's gradient and Gauss-Newton matrix, and the step that they give.
//!
//! The matrix is block-banded, with one more row and column for the knot span.

use super::penalties::{Block, Penalty};
use super::variables::{Combination, FIXED, Point};

/// What a cost's terms are added to.
pub(super) trait Sum<const D: usize> {
    fn add(&mut self, of: &Combination<D>, penalty: Penalty<D>);

    /// Adds the spline's duration.
    fn add_duration(&mut self, span_count: usize, span: f64);
}

/// The cost alone.
impl<const D: usize> Sum<D> for f64 {
    #[inline(always)]
    fn add(&mut self, _: &Combination<D>, penalty: Penalty<D>) {
        *self += penalty.cost;
    }

    fn add_duration(&mut self, span_count: usize, span: f64) {
        *self += span_count as f64 * span;
    }
}

pub(super) struct NormalEquations<const D: usize> {
    /// One for each control point, the fixed ones too.
    pub rows: Vec<Row<D>>,
    pub span_gradient: f64,
    pub span_curvature: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Row<const D: usize> {
    pub gradient: Point<D>,
    /// The blocks for this control point and the next three.
    pub band: [Block<D>; 4],
    /// The entries in the span's column.
    pub border: Point<D>,
}

/// A change of the free control points and of the span.
pub(super) struct Step<const D: usize> {
    pub points: Vec<Point<D>>,
    pub span: f64,
}

impl<const D: usize> Sum<D> for NormalEquations<D> {
    #[inline(always)]
    fn add(&mut self, of: &Combination<D>, penalty: Penalty<D>) {
        let with_span = penalty.curvature * of.by_span;
        self.span_gradient += penalty.gradient.dot(&of.by_span);
        self.span_curvature += with_span.dot(&of.by_span);

        for (i, row) in self.rows[of.first..of.first + 4].iter_mut().enumerate() {
            let weight = of.weights[i];
            if weight == 0.0 {
                continue;
            }
            row.gradient += penalty.gradient * weight;
            row.border += with_span * weight;
            for (block, other) in row.band.iter_mut().zip(&of.weights[i..]) {
                *block += penalty.curvature * (weight * other);
            }
        }
    }

    fn add_duration(&mut self, span_count: usize, _: f64) {
        self.span_gradient += span_count as f64;
    }
}

impl<const D: usize> NormalEquations<D> {
    /// `damping` is the stiffness that holds each control point where it is, and `span_damping` the
    /// span. An infinite one fixes the span.
    pub fn new(point_count: usize, damping: f64, span_damping: f64) -> Self {
        let mut band = [Block::<D>::zeros(); 4];
        band[0].fill_diagonal(damping);
        let row = Row {
            gradient: Point::zeros(),
            band,
            border: Point::zeros(),
        };
        Self {
            rows: vec![row; point_count],
            span_gradient: 0.0,
            span_curvature: span_damping,
        }
    }

    /// The step to the least of the quadratic model, by block Gaussian elimination. `None` if the
    /// matrix is singular.
    pub fn solve(mut self) -> Option<Step<D>> {
        let end = self.rows.len() - FIXED;
        let rows = &mut self.rows[FIXED..end];

        // Each row is divided by its diagonal block, and taken from the rows below and the span's.
        for i in 0..rows.len() {
            let row = rows[i];
            let inverse = row.band[0].try_inverse()?;
            let mut divided = Row {
                gradient: inverse * row.gradient,
                border: inverse * row.border,
                ..row
            };
            for block in &mut divided.band[1..] {
                *block = inverse * *block;
            }
            self.span_gradient -= row.border.dot(&divided.gradient);
            self.span_curvature -= row.border.dot(&divided.border);

            for (offset, below) in (1..4).zip(&mut rows[i + 1..]) {
                let factor = row.band[offset].transpose();
                below.gradient -= factor * divided.gradient;
                below.border -= factor * divided.border;
                for (block, above) in below.band.iter_mut().zip(&divided.band[offset..]) {
                    *block -= factor * above;
                }
            }
            rows[i] = divided;
        }

        let span = -self.span_gradient / self.span_curvature;
        let mut points = vec![Point::zeros(); rows.len()];
        for (i, row) in rows.iter().enumerate().rev() {
            let mut point = -row.gradient - row.border * span;
            for (block, later) in row.band[1..].iter().zip(&points[i + 1..]) {
                point -= block * later;
            }
            points[i] = point;
        }
        Some(Step { points, span })
    }
}
