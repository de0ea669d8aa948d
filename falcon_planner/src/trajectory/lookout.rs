//! The rules of flight among people: where the sensor has to face, and how fast the vehicle may go.
//!
//! The trajectory stage keeps them, and the default planner predicts with them.

use super::limits::{usable_acceleration, usable_speed};
use super::tuning::{
    BERTH, BLIND_CORNER_STOP, BODY_VIEW_FADE, BRAKING_SHARE, CREEP_SPEED, FACING_MARGIN_SHARE,
    FREE_YAW_DISTANCE, MOST_BODY_SHARE, PREDICTION_TIME, REACTION_TIME, RECEDING_SPEED,
    VIEW_MARGIN_SHARE, WALKING_SPEED,
};
use crate::geometry::{Vec3, wrap_angle};
use crate::map::Sighting;
use crate::sensing::FieldOfView;
use crate::settings::Settings;

/// The numbers of those rules for one vehicle and sensor.
pub(crate) struct Lookout {
    /// The yaw is steered to within this of the way of flight, rad.
    pub cone: f64,
    /// The body's whole width is to be in view this far along the way, m. A way that is in view only
    /// with its middle would lead round someone who stands on the inside of a bend, and touch them.
    pub(super) preview: f64,
    /// It is, while that point of the way is within this of the yaw, rad.
    body_view: f64,
    /// The start of the way is kept within this of the yaw before all else, rad.
    pub(super) near_cone: f64,
    /// The vehicle flies on only while the way is within this of the yaw, rad.
    pub half_view: f64,
    /// The level distance that is kept from people, from the body's centre, m.
    pub berth: f64,
    top_speed: f64,
    deceleration: f64,
    field: FieldOfView,
}

impl Lookout {
    /// `None` without `safety.people`.
    pub fn new(settings: &Settings) -> Option<Self> {
        if !settings.safety.people {
            return None;
        }
        let vehicle = &settings.vehicle;
        let top_speed = usable_speed(vehicle);
        let deceleration = BRAKING_SHARE * usable_acceleration(vehicle);

        let half_fov = 0.5 * settings.sensor.horizontal_fov.to_radians();
        let least_preview = vehicle.radius / (MOST_BODY_SHARE * half_fov).sin();
        let preview = stopping_distance(top_speed, deceleration).max(least_preview);
        let body_share = (vehicle.radius / preview).asin() / half_fov;
        let share_of_view = |share: f64| {
            if settings.sensor.is_all_round() {
                f64::INFINITY
            } else {
                share * half_fov
            }
        };
        Some(Self {
            cone: share_of_view(1.0 - FACING_MARGIN_SHARE.max(body_share + VIEW_MARGIN_SHARE)),
            preview,
            body_view: share_of_view(1.0 - body_share),
            near_cone: share_of_view(1.0 - FACING_MARGIN_SHARE),
            half_view: share_of_view(1.0 - VIEW_MARGIN_SHARE),
            berth: vehicle.clearance() + BERTH,
            top_speed,
            deceleration,
            field: settings.sensor.field(0.0),
        })
    }

    /// Whether a way is long enough, on the level, for the sensor to have to face it.
    #[inline]
    pub fn has_heading(way: &Vec3) -> bool {
        way.xy().norm_squared() > FREE_YAW_DISTANCE * FREE_YAW_DISTANCE
    }

    /// The yaw nearest to the wanted one that lies in the cone about a heading.
    #[inline]
    pub fn facing(&self, wanted: f64, heading: f64) -> f64 {
        within_cone(wanted, heading, self.cone)
    }

    /// The top speed while the previewed point of the way is this far from the yaw.
    pub(super) fn speed_looking_aside(&self, aside: f64) -> f64 {
        if aside <= self.body_view {
            return f64::INFINITY;
        }
        self.top_speed * (1.0 - (aside - self.body_view) / BODY_VIEW_FADE).max(0.0)
    }

    /// The top speed along a unit vector: what it has above or below the view is flown at a creep.
    #[inline]
    pub fn climbing_speed(&self, direction: &Vec3) -> f64 {
        CREEP_SPEED / self.field.excess_height(direction).abs()
    }

    /// The time that a straight way takes for what it has above or below the view.
    pub fn creeping_time(&self, way: &Vec3) -> f64 {
        self.field.excess_height(way).abs() / CREEP_SPEED
    }

    /// How far the vehicle flies from top speed until it is at rest.
    pub(super) fn stopping_distance(&self) -> f64 {
        stopping_distance(self.top_speed, self.deceleration)
    }

    /// A walker who is farther off than this does not slow the vehicle.
    pub fn reach(&self) -> f64 {
        let stopping_time = REACTION_TIME + self.top_speed / self.deceleration;
        self.berth + self.stopping_distance() + WALKING_SPEED * stopping_time
    }

    /// The top speed from which the vehicle is at rest before it has closed a gap with something that comes
    /// towards it at `approach`. This solves gap = v t + v² / 2a + approach (t + v / a) for v.
    pub(super) fn stoppable_speed(&self, gap: f64, approach: f64) -> f64 {
        let left = (gap - approach * REACTION_TIME).max(0.0);
        let linear = self.deceleration * REACTION_TIME + approach;
        (linear * linear + 2.0 * self.deceleration * left).sqrt() - linear
    }

    /// The top speed at this distance from a place that may hide a walker.
    pub(super) fn speed_before_blind_spot(&self, distance: f64) -> f64 {
        let floor = self.stoppable_speed(BLIND_CORNER_STOP, 0.0);
        self.stoppable_speed(distance - self.berth, WALKING_SPEED)
            .max(floor)
    }

    /// The top speed at a position and in a direction, among these people. Zero means to wait.
    ///
    /// Only those whom the vehicle nears count, so one that is too close to someone can always leave.
    pub(super) fn speed_among(&self, people: &[Sighting], position: &Vec3, way: &Vec3) -> f64 {
        let level = position.xy().push(0.0);
        let speed_towards = |person: Vec3, approach: f64| {
            let offset = person - level;
            let is_overhead = offset.norm() < self.berth && way.z.abs() > way.xy().norm();
            if offset.dot(way) <= 0.0 && !is_overhead {
                return f64::INFINITY;
            }
            self.stoppable_speed(offset.norm() - self.berth, approach)
        };

        let mut speed = f64::INFINITY;
        for person in people {
            let Some(velocity) = person.velocity else {
                speed = speed.min(speed_towards(person.position, 0.0));
                continue;
            };
            let offset = person.position - level;
            let is_leaving = velocity.dot(&offset) > RECEDING_SPEED * offset.norm();
            let approach = if is_leaving { 0.0 } else { WALKING_SPEED };
            let predicted = person.position + velocity * PREDICTION_TIME;
            speed = speed
                .min(speed_towards(person.position, approach))
                .min(speed_towards(predicted, 0.0));
        }
        speed
    }
}

/// The yaw nearest to the wanted one that is within `cone` of a heading.
#[inline]
pub(super) fn within_cone(wanted: f64, heading: f64, cone: f64) -> f64 {
    heading + wrap_angle(wanted - heading).clamp(-cone, cone)
}

fn stopping_distance(speed: f64, deceleration: f64) -> f64 {
    speed * (REACTION_TIME + 0.5 * speed / deceleration)
}
