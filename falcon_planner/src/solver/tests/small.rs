//! Random problems small enough for brute force, and odd input.

use rand::{Rng, SeedableRng, seq::SliceRandom};
use rand_pcg::Pcg64Mcg;

use super::{checked_cost, keeps};
use crate::solver::{
    CostMatrix, exact, insertion, precedence::Precedences, search, solve_atsp, solve_sop,
};

/// Costs with no structure, and up to `pair_count` precedences that agree with a hidden order.
fn random_problem(size: usize, pair_count: usize, seed: u64) -> (CostMatrix, Vec<(usize, usize)>) {
    let mut rng = Pcg64Mcg::seed_from_u64(seed);
    let mut order: Vec<usize> = (0..size).collect();
    order[1..].shuffle(&mut rng);
    let positions = (0..pair_count).map(|_| (rng.random_range(0..size), rng.random_range(0..size)));
    let pairs = positions
        .filter(|(a, b)| a != b)
        .map(|(a, b)| (order[a.min(b)], order[a.max(b)]))
        .collect();
    (
        CostMatrix::from_fn(size, |_, _| rng.random_range(0.0..100.0)),
        pairs,
    )
}

fn brute_force(costs: &CostMatrix, pairs: &[(usize, usize)], path: &mut Vec<usize>) -> f64 {
    if path.len() == costs.size() {
        return if keeps(path, pairs) {
            costs.path_cost(path)
        } else {
            f64::INFINITY
        };
    }
    let mut least = f64::INFINITY;
    for node in 1..costs.size() {
        if !path.contains(&node) {
            path.push(node);
            least = least.min(brute_force(costs, pairs, path));
            path.pop();
        }
    }
    least
}

#[test]
fn both_solvers_equal_brute_force() {
    for seed in 0..240 {
        let (costs, pairs) = random_problem(1 + seed as usize % 8, seed as usize % 13, seed);
        let atsp = checked_cost(&costs, &[], &solve_atsp(&costs, &[], seed));
        assert!(
            (atsp - brute_force(&costs, &[], &mut vec![0])).abs() < 1e-6,
            "ATSP {seed}"
        );
        let sop = checked_cost(&costs, &pairs, &solve_sop(&costs, &pairs, seed));
        assert!(
            (sop - brute_force(&costs, &pairs, &mut vec![0])).abs() < 1e-6,
            "SOP {seed}"
        );
    }
}

#[test]
fn the_search_finds_what_the_exact_solver_does() {
    let misses = (0..60).filter(|&seed| {
        let (costs, pairs) = random_problem(14, seed as usize % 4 * 5, seed);
        let precedences = Precedences::new(costs.size(), &pairs);
        let optimum = checked_cost(&costs, &pairs, &exact::solve(&costs, &precedences));
        let start = insertion::complete(&costs, &precedences, vec![0]);
        let found = checked_cost(
            &costs,
            &pairs,
            &search::improve(&costs, &precedences, start, 100_000, seed),
        );
        assert!(found > optimum - 1e-6, "the exact solver lost on {seed}");
        found > optimum + 1e-6
    });
    let misses: Vec<u64> = misses.collect();
    assert!(misses.len() <= 3, "{misses:?}");
}

#[test]
fn a_seed_repeats_exactly() {
    let (costs, pairs) = random_problem(80, 40, 0);
    assert_eq!(solve_atsp(&costs, &[], 1), solve_atsp(&costs, &[], 1));
    assert_eq!(solve_sop(&costs, &pairs, 1), solve_sop(&costs, &pairs, 1));
}

#[test]
fn odd_costs_and_warm_starts_still_give_a_path() {
    for size in [2, 9, 30] {
        for odd in [0.0, -1.0, f64::NAN, f64::INFINITY] {
            let costs = CostMatrix::from_fn(size, |_, _| odd);
            assert!(checked_cost(&costs, &[], &solve_atsp(&costs, &[1, 0, 1, 99], 0)).is_finite());
        }
        let one_way = CostMatrix::from_fn(size, |from, to| {
            if to + 1 == from || from == 0 {
                1.0
            } else {
                f64::NAN
            }
        });
        assert_eq!(
            one_way.path_cost(&solve_atsp(&one_way, &[], 0)),
            (size - 1) as f64
        );
    }
    let empty = CostMatrix::from_fn(0, |_, _| 0.0);
    assert!(solve_atsp(&empty, &[], 0).is_empty() && solve_sop(&empty, &[], 0).is_empty());
}

#[test]
fn pairs_that_cannot_be_kept_are_skipped() {
    for size in [6, 30] {
        let (costs, _) = random_problem(size, 0, 0);
        let pairs = [(3, 2), (2, 1), (1, 3), (4, 4), (5, 0), (1, 99)];
        checked_cost(&costs, &pairs[..2], &solve_sop(&costs, &pairs, 0));
    }
}
