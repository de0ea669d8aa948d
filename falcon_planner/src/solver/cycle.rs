//! A path under search, and the two ways to rearrange it.

use std::ops::Range;

use super::costs::{CostMatrix, Millis};
use super::precedence::Precedences;

/// An open path seen as a cycle: node 0 stays in position 0 and is repeated at the end.
///
/// Cut `i` is the arc from position `i` to position `i + 1`.
#[derive(Clone)]
pub(super) struct Cycle {
    nodes: Vec<usize>,
    positions: Vec<usize>,
    cost: Millis,
}

impl Cycle {
    pub(super) fn new(costs: &CostMatrix, mut nodes: Vec<usize>) -> Self {
        let size = nodes.len();
        nodes.push(0);
        let cost = nodes
            .windows(2)
            .map(|pair| costs.arc(pair[0], pair[1]))
            .sum();
        let mut cycle = Self {
            nodes,
            positions: vec![0; size],
            cost,
        };
        cycle.renumber(1..size);
        cycle
    }

    pub(super) fn into_path(mut self) -> Vec<usize> {
        self.nodes.pop();
        self.nodes
    }

    pub(super) fn copy_from(&mut self, other: &Self) {
        self.nodes.copy_from_slice(&other.nodes);
        self.positions.copy_from_slice(&other.positions);
        self.cost = other.cost;
    }

    pub(super) fn size(&self) -> usize {
        self.positions.len()
    }

    pub(super) fn cost(&self) -> Millis {
        self.cost
    }

    pub(super) fn node(&self, position: usize) -> usize {
        self.nodes[position]
    }

    /// The position of `node`, which is also the cut that leaves it.
    pub(super) fn position(&self, node: usize) -> usize {
        self.positions[node]
    }

    /// The cut that arrives at `node`.
    pub(super) fn cut_into(&self, node: usize) -> usize {
        if node == 0 {
            self.size() - 1
        } else {
            self.positions[node] - 1
        }
    }

    pub(super) fn cut_cost(&self, costs: &CostMatrix, cut: usize) -> Millis {
        costs.arc(self.nodes[cut], self.nodes[cut + 1])
    }

    /// Whether any node in the positions `early` is a direct predecessor of one in `late`.
    ///
    /// For ranges that touch or overlap this finds indirect precedences too, as those pass through
    /// the ranges.
    pub(super) fn is_bound(
        &self,
        precedences: &Precedences,
        early: Range<usize>,
        late: Range<usize>,
    ) -> bool {
        let any_in = |nodes: &[usize], range: &Range<usize>| {
            nodes.iter().any(|&n| range.contains(&self.positions[n]))
        };
        if precedences.is_empty() {
            false
        } else if early.len() < late.len() {
            self.nodes[early]
                .iter()
                .rev()
                .any(|&node| any_in(precedences.successors(node), &late))
        } else {
            self.nodes[late]
                .iter()
                .any(|&node| any_in(precedences.predecessors(node), &early))
        }
    }

    /// Swaps the two segments between three rising cuts: the one 3-opt move that reverses nothing.
    pub(super) fn swap(&mut self, costs: &CostMatrix, [first, middle, last]: [usize; 3]) {
        self.cost -= self.cost_of(costs, [first, middle, last]);
        self.nodes[first + 1..=last].rotate_left(middle - first);
        self.cost += self.cost_of(costs, [first, first + last - middle, last]);
        self.renumber(first + 1..last + 1);
    }

    /// Reverses the segment between two rising cuts: a 2-opt move.
    pub(super) fn reverse(&mut self, costs: &CostMatrix, [first, last]: [usize; 2]) {
        self.cost -= self.cost_of(costs, first..=last);
        self.nodes[first + 1..=last].reverse();
        self.cost += self.cost_of(costs, first..=last);
        self.renumber(first + 1..last + 1);
    }

    fn cost_of(&self, costs: &CostMatrix, cuts: impl IntoIterator<Item = usize>) -> Millis {
        cuts.into_iter().map(|cut| self.cut_cost(costs, cut)).sum()
    }

    fn renumber(&mut self, positions: Range<usize>) {
        for position in positions {
            self.positions[self.nodes[position]] = position;
        }
    }
}
