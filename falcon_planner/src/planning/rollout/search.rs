//! Stochastic hill climbing over rollouts. The last iteration's competes with a fresh one along the
//! tour.

use rand::Rng;

use super::candidate::Rollout;
use super::evaluation::Observations;
use super::mutation::Mutator;
use super::seen_set::SeenSet;
use super::tuning::{
    DOUBLE_MUTATION_SHARE, FINAL_ROUND_TRIALS, FIRST_ROUND_TRIALS, OBSERVATIONS,
    PATH_MUTATION_SHARE,
};
use super::unknown_samples::SampleGroup;
use crate::geometry::Vec3;

struct ScoredRollout {
    rollout: Rollout,
    observations: Observations,
    cost: f64,
}

/// `route` is a way towards the tour's first element that is known to fit, and has at least one
/// point.
///
/// `None` if the best sees nothing of any element: nothing then keeps it from coming to rest in a
/// dead end.
pub(super) fn best_rollout(
    mutator: &mut Mutator<'_>,
    carried_over: Option<Rollout>,
    route: Vec<Vec3>,
) -> Option<Rollout> {
    let fresh = along_tour(mutator, route);
    let mut best = improved(mutator, fresh, FIRST_ROUND_TRIALS);

    if let Some(mut rollout) = carried_over {
        mutator.evaluator.simulate(&mut rollout, 0);
        let rival = improved(mutator, rollout, FIRST_ROUND_TRIALS);
        if rival.cost.total_cmp(&best.cost).is_le() {
            best = rival;
        }
    }

    let best = improved(mutator, best.rollout, FINAL_ROUND_TRIALS);
    let seen = &best.observations[OBSERVATIONS - 1].seen;
    sees_an_element(mutator.evaluator.samples, seen).then_some(best.rollout)
}

/// The rollout that follows a route and then the tour, facing the way of flight.
fn along_tour(mutator: &mut Mutator<'_>, route: Vec<Vec3>) -> Rollout {
    let mut rollout = Rollout::through(route);
    mutator.extend_along_tour(&mut rollout.waypoints, &SeenSet::default(), 1.0);
    mutator.evaluator.simulate(&mut rollout, 0);
    rollout.face_ahead(0, mutator.evaluator.situation.vehicle.yaw);
    rollout
}

/// Tries mutations one after another, and keeps each that lowers the cost.
fn improved(mutator: &mut Mutator<'_>, rollout: Rollout, trials: usize) -> ScoredRollout {
    // Boxed, so that keeping a trial swaps two pointers.
    let unscored = |rollout| {
        Box::new(ScoredRollout {
            rollout,
            observations: Observations::default(),
            cost: 0.0,
        })
    };
    let mut best = unscored(rollout.clone());
    let mut trial = unscored(rollout);
    best.cost = mutator
        .evaluator
        .cost(&best.rollout, &mut best.observations);

    for _ in 0..trials {
        // Field by field, which reuses the waypoints' memory.
        trial.rollout.waypoints.clone_from(&best.rollout.waypoints);
        trial.rollout.yaws = best.rollout.yaws;
        trial.rollout.states = best.rollout.states;

        let has_changed = mutate(mutator, &mut trial.rollout, &best.observations);
        if !has_changed {
            continue;
        }

        trial.cost = mutator
            .evaluator
            .cost(&trial.rollout, &mut trial.observations);
        if trial.cost < best.cost {
            std::mem::swap(&mut best, &mut trial);
        }
    }
    *best
}

/// Changes the path or the yaws. Returns false if it drew the yaws, and those are not searched
/// over.
#[inline]
fn mutate(mutator: &mut Mutator<'_>, rollout: &mut Rollout, observations: &Observations) -> bool {
    let situation = mutator.evaluator.situation;
    let sweeps = situation.settings.planning.yaw_sweep;

    if mutator.random.random_bool(PATH_MUTATION_SHARE) {
        mutator.mutate_path(rollout, observations);
        if !sweeps {
            rollout.face_ahead(0, situation.vehicle.yaw);
        }
        return true;
    }

    if !sweeps || situation.settings.sensor.is_all_round() {
        return false;
    }
    let is_double = mutator.random.random_bool(DOUBLE_MUTATION_SHARE);
    let count = if is_double { 2 } else { 1 };
    for _ in 0..count {
        mutator.mutate_yaws(rollout, observations);
    }
    true
}

/// Whether any sample of a tour element is seen. Those of small frontiers do not count.
fn sees_an_element(groups: &[SampleGroup], seen: &SeenSet) -> bool {
    groups
        .iter()
        .zip(seen.words)
        .any(|(group, word)| group.rank.is_some() && word != 0)
}
