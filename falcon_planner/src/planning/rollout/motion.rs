//! Predicts where a rollout's waypoints take the vehicle: a point mass that chases them, and slides
//! along obstacles.
//!
//! It may go on into unknown space. Only the part in space seen free is ever handed to the
//! trajectory stage.

use rustc_hash::FxHashMap;

use super::candidate::{Rollout, RolloutState, TIME_STEPS, discounts, time_step};
use super::seen_set::SampleId;
use super::tuning::{
    ACCELERATION_SHARE, ARRIVAL_SHARE, BOX_MARGIN_VOXELS, COLLISION_COST, CROWDING_COST,
    CROWDING_DISTANCE, MAX_BOX_MARGIN_SHARE, MAX_PREDICTION_TIME, MIN_FREE_CLEARANCE_SHARE,
    MIN_UNKNOWN_CLEARANCE_SHARE, PASSING_DISTANCE, PASSING_TIME, PUSH_COST, PUSH_MARGIN_VOXELS,
    REQUIRED_SAMPLE_REACH, UNKNOWN_STEP_COST,
};
use super::unknown_samples::{self, SampleGroup};
use crate::geometry::{Aabb, Vec3};
use crate::map::{LocalOccupancy, Sighting};
use crate::planning::shared::Situation;
use crate::trajectory::Lookout;

pub(super) struct MotionModel<'a> {
    situation: &'a Situation<'a>,
    samples: &'a [SampleGroup],
    occupancy: &'a LocalOccupancy,
    /// Where the vehicle's centre may be.
    bounds: Aabb,
    /// The clearance to which a position is pushed.
    pushed_clearance: f64,
    time_step: f64,
    discounts: [f64; TIME_STEPS],
    /// Only with `safety.people`.
    pub lookout: Option<Lookout>,
    people: Vec<Sighting>,
    /// What has to be seen before each node of the roadmap is entered.
    required_samples: FxHashMap<(i32, i32, i32), Option<SampleId>>,
}

/// A position that the vehicle can take, once it has seen the sample if there is one.
struct FeasiblePosition {
    position: Vec3,
    required_sample: Option<SampleId>,
}

impl FeasiblePosition {
    fn free(position: Vec3) -> Self {
        Self {
            position,
            required_sample: None,
        }
    }
}

impl<'a> MotionModel<'a> {
    pub fn new(
        situation: &'a Situation<'a>,
        samples: &'a [SampleGroup],
        occupancy: &'a LocalOccupancy,
    ) -> Self {
        let Situation {
            map,
            roadmap,
            settings,
            ..
        } = situation;
        let task_box = map.task_box();
        let margin = (BOX_MARGIN_VOXELS * map.voxel_size())
            .min(MAX_BOX_MARGIN_SHARE * task_box.size().min());
        let longest_flight = TIME_STEPS as f64 * time_step(settings) * settings.vehicle.max_speed;
        Self {
            situation,
            samples,
            occupancy,
            bounds: task_box.grown(-margin),
            pushed_clearance: roadmap.route_clearance + PUSH_MARGIN_VOXELS * map.voxel_size(),
            time_step: time_step(settings),
            discounts: discounts(),
            lookout: Lookout::new(settings),
            people: map.people_near(&situation.vehicle.position, longest_flight),
            required_samples: FxHashMap::default(),
        }
    }

    /// Works out a rollout's states from time step `first` on.
    pub fn simulate(&mut self, rollout: &mut Rollout, first: usize) {
        let mut state = match first.checked_sub(1) {
            Some(before) => rollout.states[before],
            None => RolloutState::initial(&self.situation.vehicle),
        };
        for step in first..TIME_STEPS {
            state.waypoint = chased_waypoint(&state, &rollout.waypoints);
            let velocity_change = self.steer(&state, &rollout.waypoints);
            let risk = self.advance(&mut state, &velocity_change);
            state.speed = state.velocity.norm();
            state.risk += self.discounts[step] * (risk + self.crowding(&state.position, step));
            rollout.states[step] = state;
        }
    }

    /// The cost of being near people at the end of a time step, at any height.
    #[inline]
    fn crowding(&self, position: &Vec3, step: usize) -> f64 {
        let (Some(lookout), false) = (&self.lookout, self.people.is_empty()) else {
            return 0.0;
        };
        let time = ((step + 1) as f64 * self.time_step).min(MAX_PREDICTION_TIME);
        let squared_distances = self.people.iter().map(|person| {
            let predicted = person.position + person.velocity.unwrap_or_default() * time;
            (predicted - position).xy().norm_squared()
        });
        let nearest = squared_distances.fold(f64::INFINITY, f64::min).sqrt();
        CROWDING_COST * (lookout.berth + CROWDING_DISTANCE - nearest).max(0.0)
    }

    /// The change of velocity in one time step towards the chased waypoint. The vehicle brakes for
    /// the last one.
    #[inline]
    fn steer(&self, state: &RolloutState, waypoints: &[Vec3]) -> Vec3 {
        let limits = &self.situation.settings.vehicle;
        let acceleration = ACCELERATION_SHARE * limits.max_acceleration;
        let aim = waypoints[state.waypoint] - state.position;
        let distance = aim.norm().max(1e-9);

        let mut speed = limits.max_speed;
        if state.waypoint == waypoints.len() - 1 {
            let stoppable_speed = (acceleration * distance).sqrt();
            let arriving_speed = ARRIVAL_SHARE * distance / self.time_step;
            speed = speed.min(stoppable_speed).min(arriving_speed);
        }

        if let Some(lookout) = &self.lookout {
            speed = speed.min(lookout.climbing_speed(&(aim / distance)));
        }

        let wanted_velocity = aim * (speed / distance);
        (wanted_velocity - state.velocity).cap_magnitude(acceleration * self.time_step)
    }

    /// Moves on by a time step, and returns the risk of that.
    fn advance(&mut self, state: &mut RolloutState, velocity_change: &Vec3) -> f64 {
        let wanted = state.position + (state.velocity + 0.5 * velocity_change) * self.time_step;
        let Some(reached) = self.feasible_near(self.bounds.clamp(&wanted)) else {
            let impact_speed = state.velocity.norm();
            state.velocity = Vec3::zeros();
            return COLLISION_COST * impact_speed / self.situation.settings.vehicle.max_speed;
        };
        state.position = reached.position;
        state.velocity += velocity_change;
        state.required_sample = reached.required_sample;

        let is_unknown = reached.required_sample.is_some();
        let unknown_cost = if is_unknown { UNKNOWN_STEP_COST } else { 0.0 };
        let push = reached.position - wanted;
        if push == Vec3::zeros() {
            return unknown_cost;
        }

        // Sliding along an obstacle loses the velocity into it.
        let into_obstacle = push.dot(&state.velocity).min(0.0) / push.norm_squared();
        state.velocity -= push * into_obstacle;
        unknown_cost + PUSH_COST * push.norm()
    }

    /// Where the vehicle ends up if it heads for a point. `None` if it collides.
    fn feasible_near(&mut self, wanted: Vec3) -> Option<FeasiblePosition> {
        if self.is_free(&wanted) {
            return Some(FeasiblePosition::free(wanted));
        }

        // Beside a known obstacle it slides: in free space if it can, and else in unknown space.
        let least_clearance = self.situation.roadmap.route_clearance;
        let mut position = wanted;
        if let Some(obstacle) = self.occupancy.nearest(&wanted, self.pushed_clearance) {
            if let Some(free) = self.pushed_into_free_space(&wanted) {
                return Some(free);
            }
            let away = wanted - obstacle;
            let distance = away.norm();
            if distance < MIN_UNKNOWN_CLEARANCE_SHARE * least_clearance {
                return None;
            }
            position += away * (least_clearance / distance - 1.0).max(0.0);
        }

        // Unknown space can be entered only near a sample, whose sighting would open it.
        let required_sample = self.required_sample(&position);
        if required_sample.is_none() {
            return self.pushed_into_free_space(&wanted);
        }
        Some(FeasiblePosition {
            position,
            required_sample,
        })
    }

    /// Whether the body fits at a point, in space seen free.
    #[inline]
    fn is_free(&self, point: &Vec3) -> bool {
        let Situation { map, roadmap, .. } = self.situation;
        roadmap.fits(map.distance_code(map.grid.voxel_at(point)))
    }

    /// A point moved up the distance field until the body fits, if that works.
    #[inline]
    fn pushed_into_free_space(&self, point: &Vec3) -> Option<FeasiblePosition> {
        let Situation { map, roadmap, .. } = self.situation;
        let (clearance, gradient) = map.clearance_slope(point);
        let is_shallow = clearance > MIN_FREE_CLEARANCE_SHARE * roadmap.route_clearance;
        if let Some((middle, in_doorway)) = map.nearest_doorway(point)
            && in_doorway >= clearance
        {
            return is_shallow.then_some(FeasiblePosition::free(middle));
        }
        let pushed = point + gradient * (self.pushed_clearance - clearance).max(0.0);
        (is_shallow && self.is_free(&pushed)).then_some(FeasiblePosition::free(pushed))
    }

    /// The first point that is asked about in a node of the roadmap answers for all of it.
    #[inline]
    fn required_sample(&mut self, point: &Vec3) -> Option<SampleId> {
        let node = self.situation.roadmap.node_at(point).coords();
        let key = (node.x, node.y, node.z);
        if let Some(&known) = self.required_samples.get(&key) {
            return known;
        }
        let nearest = unknown_samples::nearest(self.samples, point, REQUIRED_SAMPLE_REACH);
        self.required_samples.insert(key, nearest);
        nearest
    }
}

/// The index of the first waypoint that is not yet passed. The last one never is.
#[inline]
fn chased_waypoint(state: &RolloutState, waypoints: &[Vec3]) -> usize {
    let reach = PASSING_DISTANCE + PASSING_TIME * state.speed;
    let is_passed = |point: &&Vec3| (*point - state.position).norm_squared() < reach * reach;
    let passable = &waypoints[state.waypoint..waypoints.len() - 1];
    state.waypoint + passable.iter().take_while(is_passed).count()
}
