//! The random changes that the search tries on a rollout.

use std::f64::consts::PI;

use rand::Rng;
use rand_pcg::Pcg32;

use super::candidate::{Rollout, RolloutState, TIME_STEPS, observation_of};
use super::evaluation::{Evaluator, Observations};
use super::heading::rough_heading;
use super::seen_set::{SampleId, SeenSet};
use super::tuning::{self, OBSERVATIONS};
use crate::geometry::Vec3;

#[derive(Clone, Copy)]
enum YawMutation {
    FaceUnseen,
    Offset,
    Hold,
    Retime,
    Spin,
}

const YAW_MUTATIONS: [(YawMutation, i32); 5] = [
    (YawMutation::FaceUnseen, tuning::FACE_UNSEEN_WEIGHT),
    (YawMutation::Offset, tuning::OFFSET_YAWS_WEIGHT),
    (YawMutation::Hold, tuning::HOLD_YAW_WEIGHT),
    (YawMutation::Retime, tuning::RETIME_YAWS_WEIGHT),
    (YawMutation::Spin, tuning::SPIN_WEIGHT),
];

#[derive(Clone, Copy)]
enum WaypointMutation {
    Move,
    MoveRun,
    Remove,
    Insert,
}

const WAYPOINT_MUTATIONS: [(WaypointMutation, i32); 4] = [
    (WaypointMutation::Move, tuning::MOVE_WAYPOINT_WEIGHT),
    (WaypointMutation::MoveRun, tuning::MOVE_RUN_WEIGHT),
    (WaypointMutation::Remove, tuning::REMOVE_WAYPOINT_WEIGHT),
    (WaypointMutation::Insert, tuning::INSERT_WAYPOINT_WEIGHT),
];

/// Its methods take the `observations` of the rollout as it was before the change.
pub(super) struct Mutator<'a> {
    pub evaluator: Evaluator<'a>,
    pub random: &'a mut Pcg32,
}

// Yaw.
impl Mutator<'_> {
    /// Changes the yaws of a run of time steps.
    pub fn mutate_yaws(&mut self, rollout: &mut Rollout, observations: &Observations) {
        let last = self.random_step();
        let first = last.saturating_sub(self.random.random_range(0..tuning::MAX_YAW_RUN));
        let yaws = &mut rollout.yaws;

        match self.random_kind(&YAW_MUTATIONS) {
            YawMutation::FaceUnseen => {
                let later = self.random.random_range(observation_of(last)..OBSERVATIONS);
                let yaw =
                    self.yaw_to_unseen(&rollout.states[last].position, &observations[later].seen);
                yaws[first..=last].fill(yaw);
            }
            YawMutation::Offset => {
                let offset = self.random_offset(tuning::YAW_OFFSET);
                for yaw in &mut yaws[first..=last] {
                    *yaw += offset;
                }
            }
            YawMutation::Hold => {
                let holds_first: bool = self.random.random();
                let held = if holds_first { yaws[first] } else { yaws[last] };
                yaws[first..=last].fill(held);
            }
            YawMutation::Retime => self.retime(&mut yaws[first..]),
            YawMutation::Spin => self.spin(yaws, first),
        }
    }

    /// The yaw towards a random unseen sample in range, or any yaw if none turns up.
    fn yaw_to_unseen(&mut self, position: &Vec3, seen: &SeenSet) -> f64 {
        let groups = self.evaluator.samples;
        let range = self.evaluator.situation.settings.sensor.range;
        let draws = if groups.is_empty() {
            0
        } else {
            tuning::UNSEEN_SAMPLE_DRAWS
        };

        for _ in 0..draws {
            let group = self.random.random_range(0..groups.len());
            let index = self.random.random_range(0..groups[group].points.len());
            let offset = groups[group].points[index] - position;
            if !seen.contains(SampleId::new(group, index)) && offset.norm() < range {
                return rough_heading(&offset);
            }
        }
        self.random.random_range(-PI..PI)
    }

    /// Makes all of these turns a little sooner or later.
    fn retime(&mut self, yaws: &mut [f64]) {
        let count = yaws.len();
        let shift = self.random.random_range(tuning::RETIMING_STEPS).min(count);
        let is_sooner: bool = self.random.random();
        if is_sooner {
            yaws.copy_within(shift.., 0);
        } else {
            yaws.copy_within(..count - shift, shift);
        }
    }

    /// A steady turn from time step `first` on, which may go the long way round.
    fn spin(&mut self, yaws: &mut [f64; TIME_STEPS], first: usize) {
        let situation = self.evaluator.situation;
        let direction = self.random_offset(1.0);
        let total_steps = self.random.random_range(tuning::SPIN_STEPS);

        let top_rate = situation.settings.vehicle.max_yaw_rate;
        let turn_per_step = (top_rate * self.evaluator.time_step).copysign(direction);
        let start_yaw = match first.checked_sub(1) {
            Some(before) => yaws[before],
            None => situation.vehicle.yaw,
        };
        for (yaw, steps) in yaws[first..]
            .iter_mut()
            .zip(tuning::SPIN_LEAD_STEPS..total_steps)
        {
            *yaw = start_yaw + turn_per_step * f64::from(steps);
        }
    }
}

// The path.
impl Mutator<'_> {
    /// Changes the waypoints from some time step on, and simulates the rollout again.
    pub fn mutate_path(&mut self, rollout: &mut Rollout, observations: &Observations) {
        let step = self.random_step();
        let state = rollout.states[step];
        let first_changed = rollout.first_step_towards(state.waypoint);

        let reroutes = self.random.random_bool(tuning::REROUTE_SHARE);
        if reroutes {
            let next = (observation_of(step) + 1).min(OBSERVATIONS - 1);
            rollout.waypoints.truncate(state.waypoint);
            rollout.waypoints.push(state.position);
            self.extend_along_tour(
                &mut rollout.waypoints,
                &observations[next].seen,
                tuning::REROUTE_ACCEPTANCE,
            );
        } else {
            self.mutate_waypoint(&mut rollout.waypoints, &state);
        }
        self.evaluator.simulate(rollout, first_changed);

        // The old yaws may or may not suit a new end.
        if reroutes {
            let faces_ahead: bool = self.random.random();
            if faces_ahead {
                rollout.face_ahead(step, self.evaluator.situation.vehicle.yaw);
            }
        }
    }

    /// Moves or removes the waypoint that a state chases, or inserts one before it.
    fn mutate_waypoint(&mut self, waypoints: &mut Vec<Vec3>, state: &RolloutState) {
        let is_vertical = self.random.random_bool(tuning::VERTICAL_MOVE_SHARE);
        let z = if is_vertical {
            self.random_offset(tuning::VERTICAL_OFFSET)
        } else {
            0.0
        };
        let x = self.random_offset(tuning::HORIZONTAL_OFFSET);
        let y = self.random_offset(tuning::HORIZONTAL_OFFSET);
        let offset = Vec3::new(x, y, z);

        let chased = state.waypoint;
        let is_last = chased + 1 >= waypoints.len();
        match self.random_kind(&WAYPOINT_MUTATIONS) {
            WaypointMutation::Move => waypoints[chased] += offset,
            WaypointMutation::MoveRun => {
                for waypoint in waypoints[chased..].iter_mut().take(tuning::WAYPOINT_RUN) {
                    *waypoint += offset;
                }
            }
            WaypointMutation::Remove if !is_last => {
                waypoints.remove(chased);
            }
            WaypointMutation::Remove | WaypointMutation::Insert => {
                let detour = state.position + tuning::INSERTED_OFFSET_FACTOR * offset;
                waypoints.insert(chased, detour);
            }
        }
    }

    /// Adds the way on along the tour, for a vehicle that has seen these samples. It starts with
    /// each element in turn with the probability `acceptance`.
    pub fn extend_along_tour(
        &mut self,
        waypoints: &mut Vec<Vec3>,
        seen: &SeenSet,
        acceptance: f64,
    ) {
        let max_count = waypoints.len() + tuning::MAX_NEW_WAYPOINTS;

        for rank in self.next_ranks(seen, acceptance) {
            let path = self
                .evaluator
                .cost_to_go
                .path(&waypoints[waypoints.len() - 1], rank);
            for (index, corner) in path.iter().enumerate() {
                let last = waypoints[waypoints.len() - 1];
                let can_skip = path
                    .get(index + 1)
                    .is_some_and(|next| self.is_shortcut(&last, next));
                if !can_skip {
                    waypoints.push(self.levelled(corner, last.z));
                }
                if waypoints.len() >= max_count {
                    return;
                }
            }
        }
    }

    /// The ranks of the next few elements that are likely to need a visit, from the first that is
    /// accepted.
    fn next_ranks(&mut self, seen: &SeenSet, acceptance: f64) -> Vec<usize> {
        let mut likely = self.evaluator.cost_to_go.likely_ranks(seen);
        while let Some(first) = likely.next() {
            if self.random.random_bool(acceptance) {
                let ranks = std::iter::once(first).chain(likely);
                return ranks.take(tuning::MAX_NEW_ELEMENTS).collect();
            }
        }
        Vec::new()
    }

    /// Whether a straight flight is short, and has no known obstacle on either side of the body.
    fn is_shortcut(&self, from: &Vec3, to: &Vec3) -> bool {
        let occupancy = self.evaluator.occupancy;
        let is_clear_at = |offset: &Vec3| {
            let start = occupancy.grid_point(&(from + offset));
            let end = occupancy.grid_point(&(to + offset));
            start
                .zip(end)
                .is_some_and(|(start, end)| occupancy.is_in_sight(start, end))
        };

        let clearance = self.evaluator.situation.roadmap.route_clearance;
        let side = (to - from).cross(&Vec3::z()).cap_magnitude(clearance);
        (to - from).norm() < tuning::MAX_SHORTCUT && is_clear_at(&side) && is_clear_at(&-side)
    }

    /// A corner in unknown space is moved to `height`, if it is near that already.
    fn levelled(&self, corner: &Vec3, height: f64) -> Vec3 {
        let is_unknown = !self.evaluator.situation.map.is_open(corner);
        if is_unknown && (corner.z - height).abs() < tuning::SAME_HEIGHT {
            corner.xy().push(height)
        } else {
            *corner
        }
    }
}

// Random draws.
impl Mutator<'_> {
    /// A time step, more often an early one.
    fn random_step(&mut self) -> usize {
        let step = self.random.random_range(0..TIME_STEPS);
        let cap = self
            .random
            .random_range(0..TIME_STEPS + tuning::LATE_STEP_ALLOWANCE);
        step.min(cap)
    }

    /// A number around zero, mostly smaller than `size`.
    fn random_offset(&mut self, size: f64) -> f64 {
        let uniform = size * self.random.random_range(-1.0..1.0);
        uniform * self.random.random_range(tuning::MUTATION_SCALES)
    }

    /// One of the kinds, each as often as its weight says.
    #[inline]
    fn random_kind<Kind: Copy>(&mut self, weighted: &[(Kind, i32)]) -> Kind {
        let total: i32 = weighted.iter().map(|(_, weight)| weight).sum();
        let mut draw = self.random.random_range(0..total);
        let mut index = 0;
        while draw >= weighted[index].1 {
            draw -= weighted[index].1;
            index += 1;
        }
        weighted[index].0
    }
}
