//! Chooses between the exact solver and the search, and how much work the search gets.

use super::costs::CostMatrix;
use super::precedence::Precedences;
use super::tuning::{CHAIN_WORK, COLD_WORK, FEW_LOOSE_NODES, FLIGHT_WORK, SOP_WORK, WARM_WORK};
use super::{exact, insertion, search};

/// The cheapest open path found from node 0 through all nodes. It is empty if the matrix is.
///
/// `warm_start` is an earlier order of some of the nodes, and may be empty. Each missing node is
/// inserted where it costs least, and the result is never worse than that. Node 0, repeats and
/// unknown nodes in it are skipped.
pub fn solve_atsp(costs: &CostMatrix, warm_start: &[usize], seed: u64) -> Vec<usize> {
    let size = costs.size();
    if size == 0 {
        return Vec::new();
    }
    let precedences = Precedences::new(size, &[]);
    if exact::is_affordable(&precedences) {
        return exact::solve(costs, &precedences);
    }

    let known = insertion::known_path(size, warm_start);
    let is_mostly_known = 2 * known.len() > size;
    let effort = if is_mostly_known {
        WARM_WORK
    } else {
        COLD_WORK
    };
    let start = insertion::complete(costs, &precedences, known);
    search::improve(costs, &precedences, start, effort.for_nodes(size), seed)
}

/// The cheapest open path found from node 0 through all nodes that keeps each `(before, after)`
/// pair. It is empty if the matrix is.
///
/// A pair that no path can keep is skipped: one that contradicts earlier pairs, puts a node before
/// node 0 or names an unknown node.
pub fn solve_sop(costs: &CostMatrix, precedences: &[(usize, usize)], seed: u64) -> Vec<usize> {
    let size = costs.size();
    if size == 0 {
        return Vec::new();
    }
    let precedences = Precedences::new(size, precedences);
    if exact::is_affordable(&precedences) {
        return exact::solve(costs, &precedences);
    }

    let work = if precedences.loose().len() <= FEW_LOOSE_NODES {
        CHAIN_WORK
    } else {
        SOP_WORK.for_nodes(size)
    };
    let start = insertion::complete(costs, &precedences, precedences.chain().to_vec());
    search::improve(costs, &precedences, start, work, seed)
}

/// A quick solve for a problem that changes a little from one iteration to the next, so that the
/// work adds up over them. The nodes of `chain` keep their order; without any it is an ATSP.
///
/// `warm_start` is as for [`solve_atsp`], and need not agree with `chain`. The matrix is not empty.
pub(crate) fn improve_order(
    costs: &CostMatrix,
    chain: &[usize],
    warm_start: &[usize],
    seed: u64,
) -> Vec<usize> {
    let size = costs.size();
    let pairs: Vec<_> = chain.windows(2).map(|pair| (pair[0], pair[1])).collect();
    let precedences = Precedences::new(size, &pairs);

    // A node that is out of the chain's order is inserted anew.
    let mut known = Vec::new();
    for node in insertion::known_path(size, warm_start) {
        let is_late = |earlier: &usize| precedences.precedes(node, *earlier);
        if !known.iter().any(is_late) {
            known.push(node);
        }
    }
    let is_mostly_known = 2 * known.len() > size;
    let effort = if is_mostly_known {
        FLIGHT_WORK
    } else {
        WARM_WORK
    };
    let start = insertion::complete(costs, &precedences, known);
    let work = effort.for_nodes(precedences.loose().len());
    search::improve(costs, &precedences, start, work, seed)
}
