//! The yaw spline: close to the quickest turns, with smoothness and feasibility as costs.

use super::normal_equations::Sum;
use super::penalties::Penalty;
use super::solver::{Objective, minimise};
use super::tuning::{
    MAX_SETTLING_POINTS, SETTLED_YAW, YAW_FEASIBILITY_WEIGHT, YAW_GAIN, YAW_SMOOTHNESS_WEIGHT,
    YAW_WAYPOINT_WEIGHT,
};
use super::variables::{FIXED, Point, Spline};
use crate::settings::VehicleSettings;
use crate::trajectory::committed_prefix::CommittedPrefix;
use crate::trajectory::tuning::{KNOT_SPAN, YAW_LIMIT_SHARE};
use crate::trajectory::yaw::YawPoints;

/// Control points of yaw that follow the `quickest` ones with less jerk, and end on the same yaw.
/// They keep the yaw limits exactly.
pub(in crate::trajectory) fn smooth_yaw(
    quickest: &[f64],
    prefix: &CommittedPrefix,
    vehicle: &VehicleSettings,
) -> Vec<f64> {
    let Some(&end) = quickest.last() else {
        return Vec::new();
    };
    let cost = YawCost { quickest, vehicle };
    let spline = minimise(&cost, initial_spline(quickest, end, prefix));

    let mut points = YawPoints::new(prefix, vehicle);
    for pair in spline.points[FIXED - 1..=FIXED + quickest.len()].windows(2) {
        let rate = (pair[1].x - pair[0].x) / KNOT_SPAN;
        points.step_at(rate + (pair[0].x - points.yaw) * YAW_GAIN);
    }
    for _ in 0..MAX_SETTLING_POINTS {
        if (end - points.yaw).abs() < SETTLED_YAW {
            break;
        }
        points.step_through(end - points.yaw);
    }
    points.finish()
}

pub(super) fn initial_spline(quickest: &[f64], end: f64, prefix: &CommittedPrefix) -> Spline<1> {
    let committed = &prefix.yaws[prefix.yaws.len() - FIXED..];
    let committed = std::array::from_fn(|i| Point::<1>::new(committed[i]));
    let free = quickest.iter().map(|yaw| Point::<1>::new(*yaw));
    Spline::new(committed, free, Point::<1>::new(end), KNOT_SPAN)
}

pub(super) struct YawCost<'a> {
    /// One for each free control point.
    pub quickest: &'a [f64],
    pub vehicle: &'a VehicleSettings,
}

impl Objective<1> for YawCost<'_> {
    /// The yaw shares the position's knots.
    const FREES_SPAN: bool = false;

    fn add_terms(&self, spline: &Spline<1>, sum: &mut impl Sum<1>) {
        let limits = [self.vehicle.max_yaw_rate, self.vehicle.max_yaw_acceleration];
        for span in 0..spline.span_count() {
            if let Some(wanted) = self.quickest.get(span) {
                let point = spline.combination(span, [0.0, 0.0, 0.0, 1.0]);
                let miss = point.value.add_scalar(-wanted);
                sum.add(&point, Penalty::square(&miss, YAW_WAYPOINT_WEIGHT));
            }

            let jerk = spline.derivative(span, 3, 1.0);
            sum.add(&jerk, Penalty::square(&jerk.value, YAW_SMOOTHNESS_WEIGHT));

            for (order, limit) in (1..).zip(limits) {
                let share = spline.derivative(span, order, limit);
                if let Some(excess) =
                    Penalty::beyond(&share.value, YAW_LIMIT_SHARE, YAW_FEASIBILITY_WEIGHT)
                {
                    sum.add(&share, excess);
                }
            }
        }
    }
}
