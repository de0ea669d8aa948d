//! The few arcs out of each node that the search tries to add.

use super::costs::{CostMatrix, Millis};
use super::precedence::Precedences;
use super::tuning::NEIGHBOURS;

/// For each node, its cheapest allowed arcs, cheapest first.
pub(super) struct Neighbours(Vec<Vec<Neighbour>>);

#[derive(Clone, Copy)]
pub(super) struct Neighbour {
    pub cost: Millis,
    pub node: usize,
}

impl Neighbours {
    pub(super) fn new(costs: &CostMatrix, precedences: &Precedences) -> Self {
        let arcs_from = |from| cheapest_arcs(costs, precedences, from);
        Self((0..costs.size()).map(arcs_from).collect())
    }

    pub(super) fn of(&self, node: usize) -> &[Neighbour] {
        &self.0[node]
    }

    /// The neighbours of `node` that cost less than `limit` to reach.
    #[inline]
    pub(super) fn under(&self, node: usize, limit: Millis) -> impl Iterator<Item = &Neighbour> {
        self.of(node)
            .iter()
            .take_while(move |next| next.cost < limit)
    }
}

fn cheapest_arcs(costs: &CostMatrix, precedences: &Precedences, from: usize) -> Vec<Neighbour> {
    let mut arcs: Vec<Neighbour> = Vec::with_capacity(NEIGHBOURS + 1);
    let mut limit = Millis::MAX;
    // Starting at the node itself spreads ties over all nodes.
    for node in (from..costs.size()).chain((0..from).rev()) {
        let cost = costs.arc(from, node);
        if cost >= limit || !precedences.allows_arc(from, node) {
            continue;
        }

        let rank = arcs.partition_point(|other| other.cost <= cost);
        arcs.insert(rank, Neighbour { cost, node });
        arcs.truncate(NEIGHBOURS);
        if let Some(dearest) = arcs.get(NEIGHBOURS - 1) {
            limit = dearest.cost;
        }
    }
    arcs
}
