//! The shapes of the cost's terms, each with its derivatives.

use nalgebra::SMatrix;

use super::variables::Point;

pub(super) type Block<const D: usize> = SMatrix<f64, D, D>;

/// A term's value at a vector, and its derivatives by that vector.
pub(super) struct Penalty<const D: usize> {
    pub cost: f64,
    pub gradient: Point<D>,
    /// The second derivative, or a positive semi-definite stand-in for it.
    pub curvature: Block<D>,
}

impl<const D: usize> Penalty<D> {
    /// The squared length of a vector.
    #[inline(always)]
    pub fn square(vector: &Point<D>, weight: f64) -> Self {
        Self {
            cost: weight * vector.norm_squared(),
            gradient: vector * (2.0 * weight),
            curvature: Block::identity() * (2.0 * weight),
        }
    }

    /// The square of the length that a vector has beyond `limit`, if it has any.
    #[inline(always)]
    pub fn beyond(vector: &Point<D>, limit: f64, weight: f64) -> Option<Self> {
        Self::yielding(vector, limit, weight, f64::INFINITY)
    }

    /// As [`beyond`](Self::beyond), but past an excess of `knee` it grows only linearly (Huber's
    /// loss), and so gives way to the other terms.
    #[inline(always)]
    pub fn yielding(vector: &Point<D>, limit: f64, weight: f64, knee: f64) -> Option<Self> {
        if vector.norm_squared() <= limit * limit {
            return None;
        }
        let length = vector.norm();
        let direction = vector / length;
        let excess = (length - limit).max(f64::MIN_POSITIVE);
        let squared_part = excess.min(knee);

        let slope = 2.0 * weight * squared_part;
        let (along, across) = (slope / excess, slope / length);
        Some(Self {
            cost: weight * squared_part * (2.0 * excess - squared_part),
            gradient: direction * slope,
            curvature: Block::identity() * across
                + direction * direction.transpose() * (along - across),
        })
    }

    /// The weighted squares of how far a field falls short of each of some levels, given as
    /// `(level, weight)`. `slope` is the field's gradient.
    #[inline(always)]
    pub fn short_of(levels: &[(f64, f64)], field: f64, slope: &Point<D>) -> Option<Self> {
        let (mut cost, mut push, mut stiffness) = (0.0, 0.0, 0.0);
        for &(level, weight) in levels {
            if field < level {
                cost += weight * (level - field).powi(2);
                push += 2.0 * weight * (level - field);
                stiffness += 2.0 * weight;
            }
        }
        (stiffness > 0.0).then(|| Self {
            cost,
            gradient: slope * -push,
            curvature: slope * slope.transpose() * stiffness,
        })
    }
}
