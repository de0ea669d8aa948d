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
use crate::geometry::{Vec3, wrap_angle};
use crate::map::LocalOccupancy;
use crate::planning::shared::Situation;
use crate::settings::VehicleSettings;
use crate::trajectory::Lookout;

/// Where the vehicle is when its sensor looks, and all that it has seen by then.
#[derive(Clone, Copy, Default)]
pub(super) struct Observation {
    pub state: RolloutState,
    pub seen: SeenSet,
    yaw: YawState,
    /// Yaw keeps to the clock, while the flight falls behind it with each wait.
    steps_flown: usize,
    /// The penalties so far, s.
    penalty: f64,
    /// The cost-to-go from here, s, at the observations where it is taken.
    time_left: f64,
}

pub(super) type Observations = [Observation; OBSERVATIONS];

#[derive(Clone)]
pub(super) struct ScoredRollout {
    pub rollout: Rollout,
    pub observations: Observations,
    /// The discounted mean of the cost-to-go along it, plus its penalties, s.
    pub cost: f64,
}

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
    /// The present, from which every rollout starts.
    initial: Observation,
}

impl<'a> Evaluator<'a> {
    pub fn new(
        situation: &'a Situation<'a>,
        tour: &'a FrontierTour,
        samples: &'a [SampleGroup],
        occupancy: &'a LocalOccupancy,
        faced_yaws: &[f64],
    ) -> Self {
        let vehicle = &situation.vehicle;
        let mut visibility = Visibility::new(situation, samples, occupancy, faced_yaws);
        let mut initial = Observation {
            state: RolloutState::initial(vehicle),
            yaw: YawState {
                angle: vehicle.yaw,
                rate: vehicle.yaw_rate,
            },
            ..Observation::default()
        };
        visibility.look(initial.state.camera, vehicle.yaw, &mut initial.seen);

        Self {
            situation,
            samples,
            occupancy,
            cost_to_go: CostToGo::new(situation, tour, samples),
            time_step: time_step(situation.settings),
            motion: MotionModel::new(situation, samples, occupancy),
            visibility,
            discounts: discounts(),
            initial,
        }
    }

    /// Brings a rollout's states up to date from time step `first` on.
    pub fn simulate(&mut self, rollout: &mut Rollout, first: usize) {
        self.motion.simulate(rollout, first);
        for observation in observation_of(first)..OBSERVATIONS {
            let state = &mut rollout.states[step_of(observation)];
            let is_far = observation >= NEAR_OBSERVATIONS;
            state.heading = rough_heading(&state.velocity);
            state.camera = self.visibility.camera_at(&state.position, is_far);
        }
    }

    pub fn scored(&mut self, rollout: Rollout) -> ScoredRollout {
        let mut scored = ScoredRollout {
            rollout,
            observations: Observations::default(),
            cost: 0.0,
        };
        self.score(&mut scored, None);
        scored
    }

    /// Brings a rollout's observations and cost up to date. Whatever it shares with its `parent`,
    /// of which it is a mutation, is not worked out again.
    pub fn score(&mut self, scored: &mut ScoredRollout, parent: Option<&ScoredRollout>) {
        let ScoredRollout {
            rollout,
            observations,
            cost,
        } = scored;
        let mut shared = 0;
        if let Some(parent) = parent {
            shared = shared_observations(rollout, &parent.rollout);
            observations[..shared].copy_from_slice(&parent.observations[..shared]);
        }
        self.observe(rollout, observations, shared);

        let mut weighted_sum = 0.0;
        let mut total_weight = 0.0;
        for index in
            (OBSERVATIONS_PER_COST_TO_GO - 1..OBSERVATIONS).step_by(OBSERVATIONS_PER_COST_TO_GO)
        {
            let observation = &mut observations[index];
            if index >= shared {
                let parents = parent.map(|parent| &parent.observations[index]);
                observation.time_left = match parents {
                    Some(parents) if observation.leaves_the_same_as(parents) => parents.time_left,
                    _ => self.time_left(observation),
                };
            }
            weighted_sum += self.discounts[index] * observation.time_left;
            total_weight += self.discounts[index];
        }
        let penalty = observations[OBSERVATIONS - 1].penalty + rollout.states[TIME_STEPS - 1].risk;
        *cost = weighted_sum / total_weight + penalty;
    }

    fn time_left(&mut self, Observation { state, seen, .. }: &Observation) -> f64 {
        let position = state.position + MOMENTUM_TIME * state.velocity;
        let camera_position = self.visibility.position(state.camera);
        self.cost_to_go
            .time(seen, state.camera, &camera_position, &position)
    }

    /// Turns and looks along a rollout from observation `first` on, waiting wherever the way is not
    /// yet seen or, among people, not in view.
    fn observe(&mut self, rollout: &Rollout, observations: &mut Observations, first: usize) {
        let settings = self.situation.settings;
        let limits = &settings.vehicle;
        let needs_yaw = !settings.sensor.is_all_round();

        let mut now = match first.checked_sub(1) {
            Some(before) => observations[before],
            None => self.initial,
        };
        for (index, observation) in observations.iter_mut().enumerate().skip(first) {
            let first_step = STEPS_PER_OBSERVATION * index;
            let ahead = &rollout.states[now.steps_flown..];
            let lookout = self.motion.lookout.as_ref();
            let way = lookout.and_then(|lookout| Way::to_face(lookout, &now.state, ahead));
            if needs_yaw {
                for &wanted in &rollout.yaws[first_step..][..STEPS_PER_OBSERVATION] {
                    let allowed = way.map_or(wanted, |way| way.lookout.facing(wanted, way.heading));
                    now.yaw.turn_towards(allowed, limits, self.time_step);
                    now.penalty += TURNING_COST * now.yaw.rate.abs() * self.time_step;
                }
            }

            let speed_share = now.state.speed / limits.max_speed;
            let is_facing = way.is_none_or(|way| way.is_in_view(now.yaw.angle));
            if is_facing && is_way_seen(ahead, &now.seen) {
                now.steps_flown += STEPS_PER_OBSERVATION;
                now.state = ahead[STEPS_PER_OBSERVATION - 1];
                if needs_yaw {
                    let aside = wrap_angle(now.yaw.angle - now.state.heading);
                    now.penalty += FACING_ASIDE_COST * speed_share * aside.abs();
                }
            } else {
                now.state.velocity = Vec3::zeros();
                now.state.speed = 0.0;
                now.penalty += STALL_COST * speed_share * self.discounts[first_step];
            }

            self.visibility
                .look(now.state.camera, now.yaw.angle, &mut now.seen);
            *observation = now;
        }
    }
}

impl Observation {
    /// Whether both have the same cost-to-go.
    #[inline]
    fn leaves_the_same_as(&self, other: &Self) -> bool {
        self.state.position == other.state.position
            && self.state.velocity == other.state.velocity
            && self.seen == other.seen
    }
}

/// How many observations two rollouts surely have in common.
#[inline]
fn shared_observations(one: &Rollout, other: &Rollout) -> usize {
    let states = || one.states.iter().zip(&other.states);
    let same_yaws = one.yaws.iter().zip(&other.yaws).position(|(a, b)| a != b);
    let same_motion =
        states().position(|(a, b)| a.position != b.position || a.velocity != b.velocity);
    let same_samples = states().position(|(a, b)| a.required_sample != b.required_sample);

    // An observation reads the way a step past its own end, and what must be seen farther on still.
    let steps = [
        same_yaws,
        same_motion.map(|steps| steps.saturating_sub(1)),
        same_samples.map(|steps| steps.saturating_sub(FORESIGHT_STEPS - STEPS_PER_OBSERVATION)),
    ];
    observation_of(steps.into_iter().flatten().min().unwrap_or(TIME_STEPS))
}

/// A way of flight that has to be kept in view.
#[derive(Clone, Copy)]
struct Way<'a> {
    lookout: &'a Lookout,
    heading: f64,
}

impl<'a> Way<'a> {
    /// The way from a state to where the sensor next looks, if it has a heading.
    #[inline]
    fn to_face(lookout: &'a Lookout, state: &RolloutState, ahead: &[RolloutState]) -> Option<Self> {
        let next = ahead.get(STEPS_PER_OBSERVATION).or(ahead.last())?;
        let way = next.position - state.position;
        Lookout::has_heading(&way).then(|| Self {
            lookout,
            heading: rough_heading(&way),
        })
    }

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

#[derive(Clone, Copy, Default)]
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
