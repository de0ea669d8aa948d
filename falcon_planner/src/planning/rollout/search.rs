//! Stochastic hill climbing over rollouts. The last iteration's competes with a fresh one along the
//! tour.

use rand::Rng;

use super::candidate::Rollout;
use super::evaluation::{Observations, ScoredRollout};
use super::mutation::Mutator;
use super::seen_set::SeenSet;
use super::tuning::{
    CARRIED_OVER_TRIALS, DOUBLE_MUTATION_SHARE, FINAL_ROUND_TRIALS, FRESH_TRIALS, LEAST_PROGRESS,
    OBSERVATIONS, PATH_MUTATION_SHARE, PATIENCE,
};
use super::unknown_samples::SampleGroup;
use crate::geometry::Vec3;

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
    let mut best = improved(mutator, fresh, FRESH_TRIALS);

    if let Some(mut rollout) = carried_over {
        mutator.evaluator.simulate(&mut rollout, 0);
        let rival = improved(mutator, rollout, CARRIED_OVER_TRIALS);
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
    let mut best = Box::new(mutator.evaluator.scored(rollout));
    let mut trial = best.clone();

    let mut failures = 0;
    for _ in 0..trials {
        if failures >= PATIENCE {
            break;
        }
        failures += 1;

        // Field by field, which reuses the waypoints' memory.
        trial.rollout.waypoints.clone_from(&best.rollout.waypoints);
        trial.rollout.yaws = best.rollout.yaws;
        trial.rollout.states = best.rollout.states;

        let has_changed = mutate(mutator, &mut trial.rollout, &best.observations);
        if !has_changed {
            continue;
        }

        mutator.evaluator.score(&mut trial, Some(&best));
        if trial.cost < best.cost - LEAST_PROGRESS {
            failures = 0;
        }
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
