//! Local search down to a path that no segment swap (Or-3opt) or reversal (2-opt) improves.

use std::collections::VecDeque;

use super::costs::{CostMatrix, Millis};
use super::cycle::Cycle;
use super::neighbours::Neighbours;
use super::precedence::Precedences;
use super::tuning::{CUT_WORK, MOVE_WORK, MOVES_PER_STEP, PRECEDENCE_WORK, SCANS_PER_STEP};

pub(super) struct Descent<'a> {
    pub(super) costs: &'a CostMatrix,
    pub(super) precedences: &'a Precedences,
    pub(super) neighbours: &'a Neighbours,
    pub(super) cycle: Cycle,
    /// Steps of work done so far.
    pub(super) work: usize,
    /// The nodes beside an arc that changed. All others have their don't-look bit set.
    awake: VecDeque<usize>,
    is_awake: Vec<bool>,
}

impl<'a> Descent<'a> {
    pub(super) fn new(
        costs: &'a CostMatrix,
        precedences: &'a Precedences,
        neighbours: &'a Neighbours,
        cycle: Cycle,
    ) -> Self {
        let size = cycle.size();
        Self {
            costs,
            precedences,
            neighbours,
            cycle,
            work: 0,
            awake: (0..size).collect(),
            is_awake: vec![true; size],
        }
    }

    /// Improves the cycle until no node is awake, or the work done reaches `work_limit`.
    pub(super) fn run(&mut self, work_limit: usize) {
        while self.work < work_limit
            && let Some(node) = self.awake.pop_front()
        {
            self.is_awake[node] = false;
            let cut = self.cycle.position(node);
            if let Some(cuts) = self.improving_swap(cut) {
                self.swap(cuts);
            } else if let Some(cuts) = self.improving_reversal(cut) {
                self.wake(&cuts);
                self.cycle.reverse(self.costs, cuts);
            }
        }
    }

    pub(super) fn swap(&mut self, cuts: [usize; 3]) {
        self.wake(&cuts);
        self.cycle.swap(self.costs, cuts);
    }

    fn wake(&mut self, cuts: &[usize]) {
        let moved = cuts[cuts.len() - 1] - cuts[0];
        self.work += MOVE_WORK + moved / MOVES_PER_STEP;

        for &cut in cuts {
            for node in [self.cycle.node(cut), self.cycle.node(cut + 1)] {
                if !self.is_awake[node] {
                    self.is_awake[node] = true;
                    self.awake.push_back(node);
                }
            }
        }
    }

    /// Replaces the arcs at cuts `a`, `b` and `c` in turn, for as long as the gain so far stays
    /// positive. Returns the cuts of the best such swap.
    fn improving_swap(&mut self, a: usize) -> Option<[usize; 3]> {
        let (cycle, costs) = (&self.cycle, self.costs);
        // How far round the cycle a cut lies from `a`.
        let ahead = |cut: usize| {
            if cut < a {
                cut + cycle.size() - a
            } else {
                cut - a
            }
        };

        let mut best_gain = 0;
        let mut best_cuts = None;
        let removed = cycle.cut_cost(costs, a);
        self.work += CUT_WORK;
        for from_a in self.neighbours.under(cycle.node(a), removed) {
            let b = cycle.cut_into(from_a.node);
            let gain = removed - from_a.cost + cycle.cut_cost(costs, b);
            self.work += CUT_WORK;

            for from_b in self.neighbours.under(cycle.node(b), gain) {
                let c = cycle.cut_into(from_b.node);
                let closing = costs.arc(cycle.node(c), cycle.node(a + 1));
                let gain = gain - from_b.cost + cycle.cut_cost(costs, c) - closing;
                self.work += 1;

                // `&` and not `&&`, to save a branch that is hard to predict.
                if (gain > best_gain) & (ahead(c) > ahead(b)) {
                    let [first, middle, last] = rotated_to_rise([a, b, c]);
                    let (early, late) = (first + 1..middle + 1, middle + 1..last + 1);
                    self.work += PRECEDENCE_WORK;
                    if !cycle.is_bound(self.precedences, early, late) {
                        best_gain = gain;
                        best_cuts = Some([first, middle, last]);
                    }
                }
            }
        }
        best_cuts
    }

    /// Tries to join either end of cut `a` to a neighbour, by reversing what lies between them.
    fn improving_reversal(&mut self, a: usize) -> Option<[usize; 2]> {
        let removed = self.cycle.cut_cost(self.costs, a);
        for end in [a, a + 1] {
            for neighbour in self.neighbours.under(self.cycle.node(end), removed) {
                let b = if end == a {
                    self.cycle.position(neighbour.node)
                } else {
                    self.cycle.cut_into(neighbour.node)
                };
                let cuts = [a.min(b), a.max(b)];
                if self.reversal_pays(cuts) {
                    return Some(cuts);
                }
            }
        }
        None
    }

    /// Gives up as soon as the arcs that turn round have eaten the gain, so that asymmetric costs
    /// waste little work.
    fn reversal_pays(&mut self, [first, last]: [usize; 2]) -> bool {
        let (cycle, costs) = (&self.cycle, self.costs);
        self.work += CUT_WORK;
        if last < first + 2 {
            return false;
        }

        let arc = |from: usize, to: usize| costs.arc(cycle.node(from), cycle.node(to));
        let removed = arc(first, first + 1) + arc(last, last + 1);
        let added = arc(first, last) + arc(first + 1, last + 1);
        let mut gain: Millis = removed - added;
        let mut cut = first + 1;
        while gain > 0 && cut < last {
            gain += arc(cut, cut + 1) - arc(cut + 1, cut);
            cut += 1;
        }
        self.work += (cut - first) / SCANS_PER_STEP;

        let reversed = first + 1..last + 1;
        gain > 0 && !cycle.is_bound(self.precedences, reversed.clone(), reversed)
    }
}

/// Three cuts in their order round the cycle, starting with the lowest.
#[inline]
fn rotated_to_rise([a, b, c]: [usize; 3]) -> [usize; 3] {
    if b < a {
        [b, c, a]
    } else if c < a {
        [c, a, b]
    } else {
        [a, b, c]
    }
}
