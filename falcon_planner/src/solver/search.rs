//! Iterated local search: kick, descend, then keep the result or go back.

use rand::{Rng, SeedableRng, seq::IndexedRandom};
use rand_pcg::Pcg64Mcg;

use super::costs::{CostMatrix, Millis};
use super::cycle::Cycle;
use super::descent::Descent;
use super::kick::kick;
use super::neighbours::Neighbours;
use super::precedence::Precedences;
use super::tuning::COPIES_PER_STEP;

/// The best path met within `work` steps from `start`, which it returns unless another is strictly
/// cheaper.
pub(super) fn improve(
    costs: &CostMatrix,
    precedences: &Precedences,
    start: Vec<usize>,
    work: usize,
    seed: u64,
) -> Vec<usize> {
    let size = costs.size();
    // Listing the neighbours reads the whole matrix. That counts, but must leave work for the search.
    let work = work - (size * size).min(work / 2);
    let neighbours = Neighbours::new(costs, precedences);
    let mut descent = Descent::new(costs, precedences, &neighbours, Cycle::new(costs, start));
    descent.run(work);

    let mut rng = Pcg64Mcg::seed_from_u64(seed);
    let mut best = descent.cycle.clone();
    let mut kept = descent.cycle.clone();
    let first_slack = upper_quartile_arc(costs, &best) as f64;
    while descent.work < work
        && let Some(&node) = precedences.loose().choose(&mut rng)
    {
        // Slightly worse paths are kept too, less and less so as the work runs out.
        let share_left = 1.0 - descent.work as f64 / work as f64;
        let slack = first_slack * share_left * rng.random::<f64>();

        kick(&mut descent, node, &mut rng);
        descent.run(work);
        descent.work += size / COPIES_PER_STEP;

        if descent.cycle.cost() < best.cost() {
            best.copy_from(&descent.cycle);
        }
        if descent.cycle.cost() <= kept.cost() + slack as Millis {
            kept.copy_from(&descent.cycle);
        } else {
            descent.cycle.copy_from(&kept);
        }
    }
    best.into_path()
}

/// The scale of the costs. Unlike the mean, it is not swayed by a few penalised arcs.
fn upper_quartile_arc(costs: &CostMatrix, cycle: &Cycle) -> Millis {
    let mut arcs: Vec<Millis> = (0..cycle.size())
        .map(|cut| cycle.cut_cost(costs, cut))
        .collect();
    let (_, quartile, _) = arcs.select_nth_unstable(cycle.size() * 3 / 4);
    *quartile
}
