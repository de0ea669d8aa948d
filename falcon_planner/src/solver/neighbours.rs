//! The few arcs out of each node that the search tries to add.

use super::{CostMatrix, costs::Millis, precedence::Precedences};

const NEIGHBOURS: usize = 8;

/// For each node, its cheapest allowed arcs as `(cost, to)`, cheapest first.
pub(super) struct Neighbours(Vec<Vec<(Millis, usize)>>);

impl Neighbours {
    pub(super) fn new(costs: &CostMatrix, precedences: &Precedences) -> Self {
        Self(
            (0..costs.size())
                .map(|from| cheapest_arcs(costs, precedences, from))
                .collect(),
        )
    }

    pub(super) fn of(&self, node: usize) -> &[(Millis, usize)] {
        &self.0[node]
    }
}

fn cheapest_arcs(
    costs: &CostMatrix,
    precedences: &Precedences,
    from: usize,
) -> Vec<(Millis, usize)> {
    let mut arcs = Vec::with_capacity(NEIGHBOURS + 1);
    let mut limit = Millis::MAX;
    // Starting at the node itself spreads ties over all nodes.
    for to in (from..costs.size()).chain((0..from).rev()) {
        let cost = costs.arc(from, to);
        if cost < limit && precedences.allows_arc(from, to) {
            arcs.insert(
                arcs.partition_point(|&(other, _)| other <= cost),
                (cost, to),
            );
            arcs.truncate(NEIGHBOURS);
            limit = arcs.get(NEIGHBOURS - 1).map_or(limit, |&(cost, _)| cost);
        }
    }
    arcs
}
