//! Turning within the yaw limits.

use std::f64::consts::TAU;

use super::guide::Guide;
use super::pursuit::Run;
use super::spline::{KNOT_SPAN, Stub};
use crate::geometry::{heading, wrap_angle};
use crate::messages::TimedYaw;
use crate::settings::VehicleSettings;

/// Yaw limits are used to this share: a tilted body's heading strays a little from its command.
const USED: f64 = 0.99;
/// A viewpoint's yaw counts as reached within this, rad.
const TOLERANCE: f64 = 0.1;
/// The most control points that cues make, however far ahead they reach.
const MOST_CUED: usize = 200;

/// The time in which the yaw can first pass through an angle, whichever way round is quicker.
pub(crate) fn turn_time(angle: f64, rate: f64, vehicle: &VehicleSettings) -> f64 {
    quickest_turn(angle, rate, vehicle).1
}

fn quickest_turn(angle: f64, rate: f64, vehicle: &VehicleSettings) -> (f64, f64) {
    let (top, acceleration) = (vehicle.max_yaw_rate, vehicle.max_yaw_acceleration);
    let time = |angle: f64| {
        let (distance, rate) = (angle.abs(), (rate * angle.signum()).min(top));
        let run_up = (top * top - rate * rate) / (2.0 * acceleration);
        if distance < TOLERANCE {
            0.0
        } else if distance < run_up {
            ((rate * rate + 2.0 * acceleration * distance).sqrt() - rate) / acceleration
        } else {
            (top - rate) / acceleration + (distance - run_up) / top
        }
    };
    let short = wrap_angle(angle);
    let long = short - TAU * short.signum();
    let (short_time, long_time) = (time(short), time(long));
    if short_time <= long_time {
        (short, short_time)
    } else {
        (long, long_time)
    }
}

/// The newest yaw control point, and its difference.
#[derive(Clone, Copy)]
pub(super) struct Turn {
    pub yaw: f64,
    pub rate: f64,
}

impl Turn {
    pub fn new(stub: &Stub) -> Self {
        Self {
            yaw: stub.yaw(),
            rate: stub.yaw_rate(),
        }
    }

    /// Adds a control point, with a rate as near to the wanted one as the limits allow.
    #[inline]
    pub fn step(&mut self, wanted_rate: f64, vehicle: &VehicleSettings) -> f64 {
        let (top, change) = (
            USED * vehicle.max_yaw_rate,
            USED * vehicle.max_yaw_acceleration * KNOT_SPAN,
        );
        self.rate = wanted_rate
            .clamp(-top, top)
            .clamp(self.rate - change, self.rate + change);
        self.yaw += self.rate * KNOT_SPAN;
        self.yaw
    }

    /// A step of the quickest turn that ends at rest on a yaw.
    fn step_towards(&mut self, yaw: f64, vehicle: &VehicleSettings) -> f64 {
        self.step_through(quickest_turn(yaw - self.yaw, self.rate, vehicle).0, vehicle)
    }

    /// A step of the quickest turn through an angle that ends at rest.
    fn step_through(&mut self, error: f64, vehicle: &VehicleSettings) -> f64 {
        let (acceleration, half_step) = (USED * vehicle.max_yaw_acceleration, 0.5 * KNOT_SPAN);
        let rate = (2.0 * acceleration * error.abs() + (acceleration * half_step).powi(2)).sqrt()
            - acceleration * half_step;
        self.step(rate.min(error.abs() / KNOT_SPAN).copysign(error), vehicle)
    }

    pub fn stop(mut self, yaws: &mut Vec<f64>, vehicle: &VehicleSettings) {
        while self.rate != 0.0 {
            yaws.push(self.step(0.0, vehicle));
        }
    }
}

/// Turns as the cues say.
pub(super) fn cued(stub: &Stub, cues: &[TimedYaw], vehicle: &VehicleSettings) -> Vec<f64> {
    let (mut turn, mut yaws) = (Turn::new(stub), Vec::new());
    for cue in cues {
        while stub.time() + (yaws.len() as f64 + 0.1) * KNOT_SPAN < cue.until
            && yaws.len() < MOST_CUED
        {
            yaws.push(turn.step_through(wrap_angle(cue.yaw - turn.yaw), vehicle));
        }
    }
    turn.stop(&mut yaws, vehicle);
    yaws
}

/// Turns at once to each viewpoint's yaw, and after the last one faces the way of flight.
pub(super) fn direct(stub: &Stub, guide: &Guide, run: &Run, vehicle: &VehicleSettings) -> Vec<f64> {
    let (mut turn, mut yaws) = (Turn::new(stub), Vec::new());
    let arc_at = |step: usize| run.arcs.get(step).copied().unwrap_or(f64::INFINITY);
    let most_steps = run.arcs.len() + (2.0 * TAU / vehicle.max_yaw_rate / KNOT_SPAN) as usize + 20;
    for view in &guide.views {
        let is_last = view.point + 1 == guide.points.len();
        while yaws.len() < most_steps {
            let error = wrap_angle(view.yaw - turn.yaw).abs();
            let has_turned = if is_last {
                error + turn.rate.abs() < 1e-3
            } else {
                error < TOLERANCE
            };
            if has_turned && arc_at(yaws.len()) >= guide.arcs[view.point] {
                break;
            }
            yaws.push(turn.step_towards(view.yaw, vehicle));
        }
    }
    for &arc in run.arcs.iter().skip(yaws.len()) {
        let ahead = guide.point_at(arc + 2.0) - guide.point_at(arc);
        yaws.push(if ahead.xy().norm() > 0.3 {
            turn.step_towards(heading(&ahead), vehicle)
        } else {
            turn.step(0.0, vehicle)
        });
    }
    turn.stop(&mut yaws, vehicle);
    yaws
}
