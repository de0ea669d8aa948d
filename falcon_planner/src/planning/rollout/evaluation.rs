//! Scores a rollout: what the sensor would see along it, and how much of the mission that would
//! leave.

use super::candidate::{
    Rollout, RolloutState, STEPS_PER_OBSERVATION, TIME_STEPS, discounts, observation_of, step_of,
    time_step,
};
use super::cost_to_go::CostToGo;
use super::heading::rough_heading;
use super::motion::MotionModel;
use super::seen_set::SeenSet;
use super::tour::FrontierTour;
use super::tuning::{
    FACING_ASIDE_COST, FORESIGHT_STEPS, MOMENTUM_TIME, NEAR_OBSERVATIONS, OBSERVATIONS,
    OBSERVATIONS_PER_COST_TO_GO, STALL_COST, TURNING_COST,
};
use super::unknown_samples::SampleGroup;
use super::visibility::Visibility;
use crate::geometry::wrap_angle;
use crate::map::LocalOccupancy;
use crate::planning::shared::Situation;
use crate::settings::VehicleSettings;
use crate::trajectory::Lookout;

/// Where the vehicle is when its sensor looks, and all that it has seen by then.
#[derive(Default)]
pub(super) struct Observation {
    pub state: RolloutState,
    pub seen: SeenSet,
}

pub(super) type Observations = [Observation; OBSERVATIONS];

/// The models that simulate and score the rollouts of one iteration.
pub(super) struct Evaluator<'a> {
    pub situation: &'a Situation<'a>,
    pub samples: &'a [SampleGroup],
    pub occupancy: &'a LocalOccupancy,
    pub cost_to_go: CostToGo<'a>,
    pub time_step: f64,
    motion: MotionModel<'a>,
    visibility: Visibility<'a>,
    discounts: [f64; TIME_STEPS],
}

impl<'a> Evaluator<'a> {
    pub fn new(
        situation: &'a Situation<'a>,
        tour: &'a FrontierTour,
        samples: &'a [SampleGroup],
        occupancy: &'a LocalOccupancy,
    ) -> Self {
        Self {
            situation,
            samples,
            occupancy,
            cost_to_go: CostToGo::new(situation, tour, samples),
            time_step: time_step(situation.settings),
            motion: MotionModel::new(situation, samples, occupancy),
            visibility: Visibility::new(situation, samples, occupancy),
            discounts: discounts(),
        }
    }

    /// Brings a rollout's states up to date from time step `first` on.
    pub fn simulate(&mut self, rollout: &mut Rollout, first: usize) {
        self.motion.simulate(rollout, first);
        for observation in observation_of(first)..OBSERVATIONS {
            let state = &mut rollout.states[step_of(observation)];
            let is_far = observation >= NEAR_OBSERVATIONS;
            state.camera = self.visibility.camera_at(&state.position, is_far);
        }
    }

    /// The discounted mean of the cost-to-go along a rollout, plus its penalties, s. Fills in
    /// `observations`.
    pub fn cost(&mut self, rollout: &Rollout, observations: &mut Observations) -> f64 {
        let penalty = self.observe(rollout, observations) + rollout.states[TIME_STEPS - 1].risk;

        let mut weighted_sum = 0.0;
        let mut total_weight = 0.0;
        for index in
            (OBSERVATIONS_PER_COST_TO_GO - 1..OBSERVATIONS).step_by(OBSERVATIONS_PER_COST_TO_GO)
        {
            let Observation { state, seen } = &observations[index];
            let position = state.position + MOMENTUM_TIME * state.velocity;
            let camera_position = self.visibility.position(state.camera);
            let time_left = self
                .cost_to_go
                .time(seen, state.camera, &camera_position, &position);

            weighted_sum += self.discounts[index] * time_left;
            total_weight += self.discounts[index];
        }
        weighted_sum / total_weight + penalty
    }

    /// Turns and looks along a rollout, waiting wherever the way on is not yet seen or, among
    /// people, not in view. Returns the penalties.
    fn observe(&self, rollout: &Rollout, observations: &mut Observations) -> f64 {
        let Situation {
            vehicle, settings, ..
        } = self.situation;
        let limits = &settings.vehicle;
        let aside_cost = if settings.sensor.is_all_round() {
            0.0
        } else {
            FACING_ASIDE_COST
        };

        let mut state = RolloutState::initial(vehicle);
        let mut yaw = YawState {
            angle: vehicle.yaw,
            rate: vehicle.yaw_rate,
        };
        let mut seen = SeenSet::default();
        self.visibility.look(state.camera, yaw.angle, &mut seen);

        // Yaw keeps to the clock, while the flight falls behind it with each wait.
        let mut steps_flown = 0;
        let mut penalty = 0.0;
        for (index, observation) in observations.iter_mut().enumerate() {
            let first_step = STEPS_PER_OBSERVATION * index;
            let way = self.way_to_face(&state, &rollout.states[steps_flown..]);
            for &wanted in &rollout.yaws[first_step..][..STEPS_PER_OBSERVATION] {
                let allowed = way.map_or(wanted, |way| way.lookout.facing(wanted, way.heading));
                yaw.turn_towards(allowed, limits, self.time_step);
                penalty += TURNING_COST * yaw.rate.abs() * self.time_step;
            }

            let speed_share = state.velocity.norm() / limits.max_speed;
            let is_facing = way.is_none_or(|way| way.is_in_view(yaw.angle));
            if is_facing && is_way_seen(&rollout.states[steps_flown..], &seen) {
                steps_flown += STEPS_PER_OBSERVATION;
                state = rollout.states[steps_flown - 1];
                let aside = wrap_angle(yaw.angle - rough_heading(&state.velocity)).abs();
                penalty += aside_cost * speed_share * aside;
            } else {
                state.velocity.fill(0.0);
                penalty += STALL_COST * speed_share * self.discounts[first_step];
            }

            self.visibility.look(state.camera, yaw.angle, &mut seen);
            *observation = Observation { state, seen };
        }
        penalty
    }

    /// Among people, the way from a state to where the sensor next looks, if a camera has to face it.
    #[inline]
    fn way_to_face(&self, state: &RolloutState, ahead: &[RolloutState]) -> Option<Way<'_>> {
        let lookout = self.motion.lookout.as_ref()?;
        let next = ahead.get(STEPS_PER_OBSERVATION).or(ahead.last())?;
        let way = next.position - state.position;
        Lookout::has_heading(&way).then(|| Way {
            lookout,
            heading: rough_heading(&way),
        })
    }
}

/// A way of flight that has to be kept in view.
#[derive(Clone, Copy)]
struct Way<'a> {
    lookout: &'a Lookout,
    heading: f64,
}

impl Way<'_> {
    fn is_in_view(&self, yaw: f64) -> bool {
        wrap_angle(yaw - self.heading).abs() <= self.lookout.half_view
    }
}

/// Whether the first of these states are all in space that is known, or has been seen by now.
#[inline]
fn is_way_seen(ahead: &[RolloutState], seen: &SeenSet) -> bool {
    let is_open = |state: &RolloutState| {
        state
            .required_sample
            .is_none_or(|sample| seen.contains(sample))
    };
    ahead.iter().take(FORESIGHT_STEPS).all(is_open)
}

struct YawState {
    angle: f64,
    rate: f64,
}

impl YawState {
    /// A time step of the quickest turn, the short way round, that ends at rest on a yaw.
    #[inline]
    fn turn_towards(&mut self, wanted: f64, limits: &VehicleSettings, time_step: f64) {
        let acceleration = limits.max_yaw_acceleration;
        let max_change = acceleration * time_step;
        let error = wrap_angle(wanted - self.angle);

        let stoppable_rate =
            (2.0 * acceleration * error.abs() + max_change * max_change).sqrt() - max_change;
        let wanted_rate = stoppable_rate.min(limits.max_yaw_rate).copysign(error);
        let rate = wanted_rate
            .max(self.rate - max_change)
            .min(self.rate + max_change);

        self.angle = wrap_angle(self.angle + 0.5 * (self.rate + rate) * time_step);
        self.rate = rate;
    }
}
