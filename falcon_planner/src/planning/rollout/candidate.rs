//! A rollout: the next few seconds of flight and yaw, in a form that small mutations can improve.

use super::heading::rough_heading;
use super::seen_set::SampleId;
use super::tuning::{
    DISCOUNT, FACING_LOOKAHEAD_STEPS, MAX_FLIGHT_PER_OBSERVATION, MAX_TURN_PER_OBSERVATION,
    MIN_FACING_DISTANCE_SQUARED, OBSERVATIONS, SPARE_WAYPOINTS,
};
use super::visibility::VEHICLE_CAMERA;
use crate::geometry::Vec3;
use crate::messages::Setpoint;
use crate::settings::Settings;

/// The sensor looks once after this many time steps of motion.
pub(super) const STEPS_PER_OBSERVATION: usize = 2;
/// The time steps of a rollout.
pub(super) const TIME_STEPS: usize = STEPS_PER_OBSERVATION * OBSERVATIONS;

#[derive(Clone)]
pub(super) struct Rollout {
    /// The points that the vehicle chases, one after another. There is at least one.
    pub waypoints: Vec<Vec3>,
    /// For each time step, the yaw to turn to.
    pub yaws: [f64; TIME_STEPS],
    /// The motion at the end of each time step, which follows from the waypoints.
    pub states: [RolloutState; TIME_STEPS],
}

#[derive(Clone, Copy, Default)]
pub(super) struct RolloutState {
    pub position: Vec3,
    pub velocity: Vec3,
    pub speed: f64,
    /// That of the velocity. Like `camera`, it is set only where the sensor looks.
    pub heading: f64,
    /// The index of the waypoint that is being chased.
    pub waypoint: usize,
    /// What has to be seen first, if the position is not known to be safe.
    pub required_sample: Option<SampleId>,
    /// The camera position that stands for this one. It is set only where the sensor looks.
    pub camera: usize,
    /// What brushes with obstacles and flight in unknown space have cost so far, s.
    pub risk: f64,
}

impl RolloutState {
    /// The state before the first time step.
    #[inline]
    pub fn initial(vehicle: &Setpoint) -> Self {
        Self {
            position: vehicle.position,
            velocity: vehicle.velocity,
            speed: vehicle.velocity.norm(),
            camera: VEHICLE_CAMERA,
            ..Self::default()
        }
    }
}

impl Rollout {
    /// It has yet to be simulated.
    pub fn through(waypoints: Vec<Vec3>) -> Self {
        Self {
            waypoints,
            yaws: [0.0; TIME_STEPS],
            states: [RolloutState::default(); TIME_STEPS],
        }
    }

    /// What is left after some time steps. It has to be simulated again.
    pub fn after(mut self, steps: usize) -> Self {
        let last_chased = self.states[TIME_STEPS - 1].waypoint;
        self.waypoints.truncate(last_chased + 1 + SPARE_WAYPOINTS);
        self.waypoints.drain(..self.states[steps].waypoint);
        self.yaws.copy_within(steps.., 0);
        self
    }

    /// The first time step that a change to a waypoint affects.
    pub fn first_step_towards(&self, waypoint: usize) -> usize {
        self.states
            .partition_point(|state| state.waypoint < waypoint)
    }

    /// Faces the way ahead from time step `first` on, and `yaw` until there is one.
    pub fn face_ahead(&mut self, first: usize, mut yaw: f64) {
        for step in first..TIME_STEPS {
            let later = (step + FACING_LOOKAHEAD_STEPS).min(TIME_STEPS - 1);
            let ahead = self.states[later].position - self.states[step].position;
            if ahead.xy().norm_squared() > MIN_FACING_DISTANCE_SQUARED {
                yaw = rough_heading(&ahead);
            }
            self.yaws[step] = yaw;
        }
    }
}

/// The time step at whose end an observation is made.
#[inline]
pub(super) fn step_of(observation: usize) -> usize {
    STEPS_PER_OBSERVATION * (observation + 1) - 1
}

/// The first observation that a time step affects.
#[inline]
pub(super) fn observation_of(step: usize) -> usize {
    step / STEPS_PER_OBSERVATION
}

/// The length of a time step, s.
pub(super) fn time_step(settings: &Settings) -> f64 {
    let flight_time = MAX_FLIGHT_PER_OBSERVATION / settings.vehicle.max_speed;
    let turn_time = if settings.sensor.is_all_round() {
        f64::INFINITY
    } else {
        MAX_TURN_PER_OBSERVATION / settings.vehicle.max_yaw_rate
    };
    flight_time.min(turn_time) / STEPS_PER_OBSERVATION as f64
}

/// The weight of what happens after each count of time steps, or of observations.
pub(super) fn discounts() -> [f64; TIME_STEPS] {
    std::array::from_fn(|count| DISCOUNT.powi(count as i32))
}
