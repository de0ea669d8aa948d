//! Lays control points along a guide as fast as the limits allow.
//!
//! A B-spline's velocity and acceleration are averages of its control points' differences, so bounding
//! the differences here bounds the commands exactly.

use super::guide::Guide;
use super::spline::{KNOT_SPAN, Stub};
use super::yaw::turn_time;
use crate::geometry::Vec3;
use crate::settings::VehicleSettings;

/// Limits are used to this share, so that rounding never takes a command past one.
const USED: f64 = 0.998;
/// The shares of the acceleration limit planned for turning and braking; the rest corrects errors.
const TURNING: f64 = 0.9;
const BRAKING: f64 = 0.85;
/// The rest of the jerk limit is for when the speed limit cuts in.
const JERK_USED: f64 = 0.92;
/// The slowest that a guide is followed, m/s.
const CREEP: f64 = 0.08;
/// A viewpoint's yaw may be reached this far past it, m.
const VIEW_OVERRUN: f64 = 0.15;
const PROJECTIONS: usize = 20;
const MOST_POINTS: usize = 120;

/// The controller's corrections add this much to the commanded acceleration (m/s²), and the flown one may
/// pass its limit by this factor.
const CORRECTIONS: f64 = 0.3;
const FLOWN_ALLOWANCE: f64 = 1.15;

/// A gentle limit has to leave room for corrections, which do not shrink with it.
fn usable_acceleration(vehicle: &VehicleSettings) -> f64 {
    let limit = vehicle.max_acceleration;
    (FLOWN_ALLOWANCE * limit - CORRECTIONS).clamp(0.7 * limit, USED * limit)
}

/// The same for speed: noisy odometry has the controller add this much (m/s), and the flown speed may pass its
/// limit by this factor.
const SPEED_CORRECTIONS: f64 = 0.07;
const FLOWN_SPEED_ALLOWANCE: f64 = 1.05;

pub(super) fn usable_speed(vehicle: &VehicleSettings) -> f64 {
    let limit = vehicle.max_speed;
    (FLOWN_SPEED_ALLOWANCE * limit - SPEED_CORRECTIONS).clamp(0.8 * limit, USED * limit)
}

/// A guide, with the top speed at each of its points.
pub(super) struct Course<'a> {
    pub guide: &'a Guide,
    speeds: Vec<f64>,
    vehicle: &'a VehicleSettings,
}

/// Control points, each with how far along the guide it is.
#[derive(Default)]
pub(super) struct Run {
    pub positions: Vec<Vec3>,
    pub arcs: Vec<f64>,
}

impl<'a> Course<'a> {
    /// Slow enough to take each bend.
    pub fn new(guide: &'a Guide, vehicle: &'a VehicleSettings) -> Self {
        let mut speeds = vec![usable_speed(vehicle); guide.points.len()];
        for (i, corner) in guide.points.windows(3).enumerate() {
            let bend = (corner[1] - corner[0])
                .angle(&(corner[2] - corner[1]))
                .max(1e-6);
            let radius = 0.5 * (guide.arcs[i + 2] - guide.arcs[i]) / bend;
            speeds[i + 1] =
                speeds[i + 1].min((TURNING * usable_acceleration(vehicle) * radius).sqrt());
        }
        Self {
            guide,
            speeds,
            vehicle,
        }
    }

    /// Slow enough to have turned by each of the first `count` viewpoints.
    pub fn wait_for_turns(&mut self, stub: &Stub, count: usize) {
        let guide = self.guide;
        let (mut from, mut yaw, mut rate, mut overrun) =
            (0, stub.yaw(), stub.yaw_rate(), VIEW_OVERRUN);
        for view in guide
            .views
            .iter()
            .take(count)
            .filter(|view| view.point + 1 < guide.points.len())
        {
            let length = guide.arcs[view.point] - guide.arcs[from] + std::mem::take(&mut overrun);
            let pace =
                length.max(VIEW_OVERRUN) / turn_time(view.yaw - yaw, rate, self.vehicle).max(1e-6);
            self.speeds[from..=view.point]
                .iter_mut()
                .for_each(|speed| *speed = speed.min(pace));
            (from, yaw, rate) = (view.point, view.yaw, 0.0);
        }
    }

    /// Goes slower around an arc at which the spline strayed from the guide.
    pub fn slow_down_at(&mut self, arc: f64) {
        let (first, last) = (
            self.guide.locate(arc - 0.5).0,
            self.guide.locate(arc + 0.2).1,
        );
        let slowest = self.speeds[first..=last]
            .iter()
            .copied()
            .fold(f64::INFINITY, f64::min);
        self.speeds[first..=last].fill(0.6 * slowest);
    }

    /// Pure pursuit of the guide, to rest at the arc `end`.
    pub fn run(&self, stub: &Stub, end: f64) -> Run {
        let (guide, braking) = (self.guide, BRAKING * usable_acceleration(self.vehicle));
        let mut squared: Vec<f64> = self
            .speeds
            .iter()
            .map(|speed| speed.max(CREEP).powi(2))
            .collect();
        for i in (1..squared.len()).rev() {
            squared[i - 1] = squared[i - 1]
                .min(squared[i] + 2.0 * braking * (guide.arcs[i] - guide.arcs[i - 1]));
        }
        let top_speed = |arc: f64| {
            let (before, after, share) = guide.locate(arc);
            (squared[before] + (squared[after] - squared[before]) * share)
                .min(2.0 * braking * (end - arc))
                .max(0.0)
                .sqrt()
        };

        let mut body = Body::new(stub, self.vehicle);
        let (mut run, mut arc) = (Run::default(), 0.0);
        while end - arc > 0.02 && run.positions.len() < MOST_POINTS {
            let speed = body.velocity.norm();
            // At this distance, pursuit of a circle stays on it.
            let lead = (speed * (2.0 * body.response - KNOT_SPAN)).max(0.08);
            let aim = guide.point_at((arc + lead).min(end)) - body.position;
            let wanted = top_speed(arc + speed * body.response)
                .min(top_speed(arc + 0.5 * speed * body.response) + 0.3);
            body.steer(&(aim.try_normalize(1e-9).unwrap_or_default() * wanted));
            arc = guide.nearest_arc(
                &body.position,
                arc,
                (arc + lead + speed * KNOT_SPAN).min(end),
            );
            run.positions.push(body.position);
            run.arcs.push(arc);
        }
        body.stop(&mut run.positions);
        run.arcs.resize(run.positions.len(), arc);
        run
    }
}

/// The control points of the quickest stop in a straight line.
pub(super) fn stop(stub: &Stub, vehicle: &VehicleSettings) -> Vec<Vec3> {
    let mut positions = Vec::new();
    Body::new(stub, vehicle).stop(&mut positions);
    positions
}

/// The newest control point, and its differences.
struct Body<'a> {
    position: Vec3,
    velocity: Vec3,
    acceleration: Vec3,
    /// The time constant with which velocity follows what is wanted of it.
    response: f64,
    vehicle: &'a VehicleSettings,
}

impl<'a> Body<'a> {
    fn new(stub: &Stub, vehicle: &'a VehicleSettings) -> Self {
        let last = &stub.positions[stub.positions.len() - 3..];
        Self {
            position: stub.position(),
            velocity: stub.velocity(),
            acceleration: ((last[2] - last[1]) - (last[1] - last[0])) / KNOT_SPAN.powi(2),
            response: (vehicle.max_acceleration / vehicle.max_jerk).max(0.2),
            vehicle,
        }
    }

    fn steer(&mut self, wanted: &Vec3) {
        self.accelerate(&((wanted - self.velocity) / self.response));
    }

    fn accelerate(&mut self, wanted: &Vec3) {
        let (most, top) = (
            usable_acceleration(self.vehicle),
            usable_speed(self.vehicle),
        );
        let within_limits = |acceleration: Vec3| {
            ((self.velocity + acceleration.cap_magnitude(most) * KNOT_SPAN).cap_magnitude(top)
                - self.velocity)
                / KNOT_SPAN
        };
        // The limits on speed and acceleration come first; projecting in turn finds what also keeps that on jerk.
        let mut acceleration = within_limits(*wanted);
        for _ in 0..PROJECTIONS {
            let change = acceleration - self.acceleration;
            if change.norm() <= self.vehicle.max_jerk * KNOT_SPAN * USED {
                break;
            }
            acceleration =
                within_limits(self.acceleration + change.cap_magnitude(self.most_change()));
        }
        let velocity = self.velocity + acceleration * KNOT_SPAN;
        self.acceleration = (velocity - self.velocity) / KNOT_SPAN;
        self.velocity = velocity;
        self.position += velocity * KNOT_SPAN;
    }

    /// How much acceleration may change from one control point to the next.
    fn most_change(&self) -> f64 {
        JERK_USED * self.vehicle.max_jerk * KNOT_SPAN
    }

    /// Whether holding the newest control point would keep the limits.
    fn can_halt(&self) -> bool {
        let braking = -self.velocity / KNOT_SPAN;
        braking.norm() <= self.most_change().min(usable_acceleration(self.vehicle))
            && (braking - self.acceleration).norm() <= self.most_change()
    }

    fn stop(&mut self, positions: &mut Vec<Vec3>) {
        while !self.can_halt() {
            self.accelerate(&(-self.velocity / (0.75 * self.response)));
            positions.push(self.position);
        }
    }
}
