//! Improves a sortie by trial and error. The last iteration's competes with a fresh one along the coverage path.

use rand::Rng;

use super::changes::Changes;
use super::rollout::Sightings;
use super::sortie::Sortie;
use super::targets::Marks;
use crate::geometry::Vec3;

/// The changes that are tried on each of the two, and then on the better one.
const HEAT_TRIALS: usize = 130;
const FINAL_TRIALS: usize = 220;
/// The share of changes that are to the path, and of the others that are two at once.
const PATH_SHARE: f64 = 0.5;
const DOUBLE_SHARE: f64 = 0.3;

struct Candidate {
    sortie: Sortie,
    sightings: Sightings,
    cost: f64,
}

/// `route` is a way towards the first stop that is known to fit, and has at least one point.
/// `None` if the best shows nothing of any stop: nothing then keeps it from coming to rest in a dead end.
pub(super) fn best_sortie(
    changes: &mut Changes<'_>,
    last: Option<Sortie>,
    route: Vec<Vec3>,
) -> Option<Sortie> {
    let mut fresh = Sortie::through(route);
    changes.head_on(&mut fresh.waypoints, &Marks::default(), 1.0);
    changes.rollout.fly(&mut fresh, 0);
    fresh.face_ahead(0, changes.rollout.situation.vehicle.yaw);
    let mut best = improved(changes, fresh, HEAT_TRIALS);
    if let Some(mut last) = last {
        changes.rollout.fly(&mut last, 0);
        best = std::cmp::min_by(improved(changes, last, HEAT_TRIALS), best, |a, b| {
            a.cost.total_cmp(&b.cost)
        });
    }
    let Candidate {
        sortie,
        sightings: [.., (_, seen)],
        ..
    } = improved(changes, best.sortie, FINAL_TRIALS);
    let mut sighted = changes
        .rollout
        .targets
        .iter()
        .zip(seen)
        .filter(|(_, points)| *points != 0);
    sighted
        .any(|(target, _)| target.stop.is_some())
        .then_some(sortie)
}

fn improved(changes: &mut Changes<'_>, sortie: Sortie, trials: usize) -> Candidate {
    let situation = changes.rollout.situation;
    let (turns, sweeps) = (
        !situation.settings.sensor.is_all_round(),
        situation.settings.planning.yaw_sweep,
    );
    let [mut best, mut next] = [sortie.clone(), sortie].map(|sortie| {
        Box::new(Candidate {
            sortie,
            sightings: Default::default(),
            cost: 0.0,
        })
    });
    best.cost = changes.rollout.cost(&best.sortie, &mut best.sightings);
    for _ in 0..trials {
        next.sortie.waypoints.clone_from(&best.sortie.waypoints);
        (next.sortie.yaws, next.sortie.track) = (best.sortie.yaws, best.sortie.track);
        if changes.random.random_bool(PATH_SHARE) {
            changes.change_path(&mut next.sortie, &best.sightings);
            if !sweeps {
                next.sortie.face_ahead(0, situation.vehicle.yaw);
            }
        } else if turns && sweeps {
            for _ in 0..if changes.random.random_bool(DOUBLE_SHARE) {
                2
            } else {
                1
            } {
                changes.change_yaws(&mut next.sortie, &best.sightings);
            }
        } else {
            continue;
        }
        next.cost = changes.rollout.cost(&next.sortie, &mut next.sightings);
        if next.cost < best.cost {
            std::mem::swap(&mut best, &mut next);
        }
    }
    *best
}
