//! Minimises a spline's cost by damped Gauss-Newton steps. It counts steps, not time, so a seed
//! repeats.

use super::normal_equations::{NormalEquations, Step, Sum};
use super::tuning::{
    DAMPING_FACTOR, INITIAL_DAMPING, LEAST_GAIN, MAX_MOVE, MAX_SPAN_CHANGE, MAX_STEPS, STEP_SHARES,
};
use super::variables::Spline;

pub(super) trait Objective<const D: usize> {
    /// Whether the knot span is optimised too.
    const FREES_SPAN: bool;

    fn add_terms(&self, spline: &Spline<D>, sum: &mut impl Sum<D>);

    fn cost(&self, spline: &Spline<D>) -> f64 {
        let mut cost = 0.0;
        self.add_terms(spline, &mut cost);
        cost
    }
}

/// A spline that costs no more than the given one.
pub(super) fn minimise<const D: usize, O: Objective<D>>(
    objective: &O,
    mut spline: Spline<D>,
) -> Spline<D> {
    let mut cost = objective.cost(&spline);
    let mut damping = INITIAL_DAMPING;
    for _ in 0..MAX_STEPS {
        let span_damping = if O::FREES_SPAN {
            damping / spline.span.powi(2)
        } else {
            f64::INFINITY
        };
        let mut equations = NormalEquations::new(spline.points.len(), damping, span_damping);
        objective.add_terms(&spline, &mut equations);
        let Some(step) = equations.solve() else {
            break;
        };

        // The clearance's gradient holds only nearby, and a long move could jump a wall.
        let longest = step
            .points
            .iter()
            .map(|point| point.norm())
            .fold(0.0, f64::max);
        let whole = (MAX_MOVE / longest)
            .min(MAX_SPAN_CHANGE * spline.span / step.span.abs())
            .min(1.0);

        // A step overshoots where it runs into a limit that was not yet felt.
        let better = STEP_SHARES.into_iter().find_map(|share| {
            let moved = moved(&spline, &step, whole * share);
            let moved_cost = objective.cost(&moved);
            (moved_cost < cost).then_some((moved, moved_cost, share))
        });
        let Some((moved, moved_cost, share)) = better else {
            damping *= DAMPING_FACTOR * DAMPING_FACTOR;
            continue;
        };
        let gain = cost - moved_cost;
        (spline, cost) = (moved, moved_cost);
        if share < 1.0 {
            damping *= DAMPING_FACTOR;
        } else if gain < LEAST_GAIN {
            break;
        } else {
            damping /= DAMPING_FACTOR;
        }
    }
    spline
}

fn moved<const D: usize>(spline: &Spline<D>, step: &Step<D>, share: f64) -> Spline<D> {
    let mut moved = spline.clone();
    moved.set_span(spline.span + share * step.span);
    for (point, change) in moved.free_points().iter_mut().zip(&step.points) {
        *point += change * share;
    }
    moved
}
