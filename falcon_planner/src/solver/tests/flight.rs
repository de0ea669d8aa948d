//! Problems shaped like those met in flight.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::{checked_cost, mean};
use crate::solver::{CostMatrix, exact, insertion, precedence::Precedences, solve_atsp, solve_sop};

/// Nearly symmetric flight times between random points of a floor.
fn floor(size: usize, seed: u64) -> CostMatrix {
    let mut rng = Pcg64Mcg::seed_from_u64(seed);
    let points: Vec<[f64; 2]> = (0..size)
        .map(|_| [rng.random_range(0.0..40.0), rng.random_range(0.0..25.0)])
        .collect();
    CostMatrix::from_fn(size, |from, to| {
        let ([x0, y0], [x1, y1]) = (points[from], points[to]);
        (x1 - x0).hypot(y1 - y0) + rng.random_range(0.0..0.05)
    })
}

/// Precedences that fix a coverage path through all nodes but the `free` nearest to node 0.
fn coverage_chain(costs: &CostMatrix, free: usize) -> Vec<(usize, usize)> {
    let mut nodes: Vec<usize> = (1..costs.size()).collect();
    nodes.sort_by_key(|&node| costs.arc(0, node));
    let mut chain = solve_atsp(costs, &nodes, 0);
    chain.retain(|node| !nodes[..free].contains(node));
    chain.windows(2).map(|pair| (pair[0], pair[1])).collect()
}

#[test]
fn a_warm_start_is_never_made_worse() {
    for (seed, size) in (0..).zip([13, 20, 60, 200, 600]) {
        let costs = floor(size, seed);
        let mut earlier = solve_atsp(&costs, &[], seed);
        earlier.retain(|node| node % 10 != 0);
        let inserted = insertion::complete(
            &costs,
            &Precedences::new(size, &[]),
            [&[0], &earlier[..]].concat(),
        );
        let solved = solve_atsp(&costs, &earlier, seed);
        assert!(checked_cost(&costs, &[], &solved) <= checked_cost(&costs, &[], &inserted) + 1e-6);
    }
}

#[test]
fn warm_solves_add_up_to_a_good_path() {
    let costs = floor(100, 0);
    let poor: Vec<usize> = (0..100).collect();
    let path = (0..20).fold(poor, |path, seed| solve_atsp(&costs, &path[1..], seed));
    assert!(checked_cost(&costs, &[], &path) < 1.02 * costs.path_cost(&solve_atsp(&costs, &[], 0)));
}

#[test]
fn free_nodes_join_a_chain_almost_as_well_as_they_can() {
    let excess = |seed| {
        let costs = floor(40, seed);
        let pairs = coverage_chain(&costs, 10);
        let precedences = Precedences::new(costs.size(), &pairs);
        assert!(!exact::is_affordable(&precedences));
        let optimum = checked_cost(&costs, &pairs, &exact::solve(&costs, &precedences));
        checked_cost(&costs, &pairs, &solve_sop(&costs, &pairs, seed)) - optimum
    };
    let seconds_lost = mean(&(0..20).map(excess).collect::<Vec<_>>());
    assert!((-1e-6..0.05).contains(&seconds_lost), "{seconds_lost}");
}
