//! Iterated local search: kick, descend, then keep the result or go back.

use rand::{Rng, SeedableRng, seq::IndexedRandom};
use rand_pcg::Pcg64Mcg;

use super::{
    CostMatrix, costs::Millis, descent::Descent, kick::kick, neighbours::Neighbours,
    precedence::Precedences, tour::Tour,
};

/// Saving or restoring this many nodes takes about one step of work.
const COPIES_PER_STEP: usize = 12;

/// The best path met within `work` steps from `start`, which it returns unless another is strictly cheaper.
pub(super) fn improve(
    costs: &CostMatrix,
    precedences: &Precedences,
    start: Vec<usize>,
    work: usize,
    seed: u64,
) -> Vec<usize> {
    let size = costs.size();
    // Listing the neighbours reads the whole matrix. That counts, but must leave something for the search.
    let work = work - (size * size).min(work / 2);
    let neighbours = Neighbours::new(costs, precedences);
    let mut descent = Descent::new(costs, precedences, &neighbours, Tour::new(costs, start));
    descent.run(work);

    let mut rng = Pcg64Mcg::seed_from_u64(seed);
    let (mut best, mut kept) = (descent.tour.clone(), descent.tour.clone());
    let first_slack = upper_quartile_arc(costs, &best) as f64;
    while descent.work < work
        && let Some(&node) = precedences.loose().choose(&mut rng)
    {
        // Slightly worse paths are kept too, less and less so as the work runs out.
        let slack = first_slack * (1.0 - descent.work as f64 / work as f64) * rng.random::<f64>();
        kick(&mut descent, node, &mut rng);
        descent.run(work);
        descent.work += size / COPIES_PER_STEP;
        if descent.tour.cost() < best.cost() {
            best.copy_from(&descent.tour);
        }
        if descent.tour.cost() <= kept.cost() + slack as Millis {
            kept.copy_from(&descent.tour);
        } else {
            descent.tour.copy_from(&kept);
        }
    }
    best.into_path()
}

/// The scale of the costs. Unlike the mean, it is not swayed by a few penalised arcs.
fn upper_quartile_arc(costs: &CostMatrix, tour: &Tour) -> Millis {
    let mut arcs: Vec<Millis> = (0..tour.size())
        .map(|cut| tour.cut_cost(costs, cut))
        .collect();
    *arcs.select_nth_unstable(tour.size() * 3 / 4).1
}
