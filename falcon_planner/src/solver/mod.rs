//! Open-path solvers: the ATSP of the coverage path and the sequential ordering problem (SOP) of the local order.
//!
//! Small problems are solved exactly and others by iterated local search. Effort is counted in steps of work, never
//! read from a clock, so a seed repeats exactly.

mod costs;
mod descent;
mod exact;
mod insertion;
mod kick;
mod neighbours;
mod precedence;
mod search;
#[cfg(test)]
mod tests;
mod tour;

pub use costs::CostMatrix;
use precedence::Precedences;

/// Steps of work for a path built from nothing.
const COLD_WORK: Effort = Effort {
    per_node: 20_000,
    most: 900_000,
};
/// Steps of work for a path that earlier solves have already improved.
const WARM_WORK: Effort = Effort {
    per_node: 800,
    most: 120_000,
};
/// Steps of work for an SOP in which only a few nodes are off the longest chain, as in flight.
const CHAIN_WORK: usize = 85_000;
/// The most nodes off the longest chain that count as a few.
const FEW_LOOSE_NODES: usize = 16;
/// Steps of work for any other SOP.
const SOP_WORK: Effort = Effort {
    per_node: 70_000,
    most: 2_200_000,
};

struct Effort {
    per_node: usize,
    most: usize,
}

impl Effort {
    fn for_nodes(&self, count: usize) -> usize {
        (self.per_node * count).min(self.most)
    }
}

/// The cheapest open path found from node 0 through all nodes.
///
/// `warm_start` is an earlier order of some of the nodes, and may be empty. Each missing node is inserted at its
/// cheapest place, and the result is never worse than that. Node 0, repeats and unknown nodes in it are skipped.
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
    let effort = if 2 * known.len() > size {
        WARM_WORK
    } else {
        COLD_WORK
    };
    let start = insertion::complete(costs, &precedences, known);
    search::improve(costs, &precedences, start, effort.for_nodes(size), seed)
}

/// The cheapest open path found from node 0 through all nodes that keeps each `(before, after)` pair.
///
/// A pair that no path can keep is skipped: one that contradicts earlier pairs, puts a node before node 0 or names an
/// unknown node.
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
