//! Local search down to a path that no segment swap (Or-3opt) or reversal (2-opt) improves.

use std::collections::VecDeque;

use super::{
    CostMatrix, costs::Millis, neighbours::Neighbours, precedence::Precedences, tour::Tour,
};

/// A step of work is one arc tried, and other actions are charged by their rough time in such steps.
/// This many nodes can be moved in one step.
const NODES_PER_STEP: usize = 3;

pub(super) struct Descent<'a> {
    pub(super) costs: &'a CostMatrix,
    pub(super) precedences: &'a Precedences,
    pub(super) neighbours: &'a Neighbours,
    pub(super) tour: Tour,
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
        tour: Tour,
    ) -> Self {
        let (awake, is_awake) = ((0..tour.size()).collect(), vec![true; tour.size()]);
        Self {
            costs,
            precedences,
            neighbours,
            tour,
            work: 0,
            awake,
            is_awake,
        }
    }

    /// Improves the tour until no node is awake, or the work done reaches `work_limit`.
    pub(super) fn run(&mut self, work_limit: usize) {
        while self.work < work_limit
            && let Some(node) = self.awake.pop_front()
        {
            self.is_awake[node] = false;
            let cut = self.tour.place(node);
            if let Some(cuts) = self.improving_swap(cut) {
                self.swap(cuts);
            } else if let Some(cuts) = self.improving_reversal(cut) {
                self.wake(&cuts);
                self.tour.reverse(self.costs, cuts);
            }
        }
    }

    pub(super) fn swap(&mut self, cuts: [usize; 3]) {
        self.wake(&cuts);
        self.tour.swap(self.costs, cuts);
    }

    fn wake(&mut self, cuts: &[usize]) {
        self.work += 8 + (cuts[cuts.len() - 1] - cuts[0]) / NODES_PER_STEP;
        for node in cuts
            .iter()
            .flat_map(|&cut| [self.tour.node(cut), self.tour.node(cut + 1)])
        {
            if !std::mem::replace(&mut self.is_awake[node], true) {
                self.awake.push_back(node);
            }
        }
    }

    /// Replaces three arcs in turn, starting at cut `a`, for as long as the gain so far stays positive.
    fn improving_swap(&mut self, a: usize) -> Option<[usize; 3]> {
        let (tour, costs) = (&self.tour, self.costs);
        let ahead = |cut: usize| {
            if cut < a {
                cut + tour.size() - a
            } else {
                cut - a
            }
        };
        let removed = tour.cut_cost(costs, a);
        let mut best = (0, None);
        self.work += 2;
        for &(added, node) in self
            .neighbours
            .of(tour.node(a))
            .iter()
            .take_while(|arc| arc.0 < removed)
        {
            let b = tour.cut_into(node);
            let gain = removed - added + tour.cut_cost(costs, b);
            self.work += 2;
            for &(added, node) in self
                .neighbours
                .of(tour.node(b))
                .iter()
                .take_while(|arc| arc.0 < gain)
            {
                let c = tour.cut_into(node);
                let gain = gain - added + tour.cut_cost(costs, c)
                    - costs.arc(tour.node(c), tour.node(a + 1));
                self.work += 1;
                if (gain > best.0) & (ahead(c) > ahead(b)) {
                    let [first, middle, last] = if b < a {
                        [b, c, a]
                    } else if c < a {
                        [c, a, b]
                    } else {
                        [a, b, c]
                    };
                    self.work += 4;
                    if !tour.is_bound(
                        self.precedences,
                        first + 1..middle + 1,
                        middle + 1..last + 1,
                    ) {
                        best = (gain, Some([first, middle, last]));
                    }
                }
            }
        }
        best.1
    }

    /// Tries to join either end of cut `a` to a neighbour, by reversing what lies between them.
    fn improving_reversal(&mut self, a: usize) -> Option<[usize; 2]> {
        let removed = self.tour.cut_cost(self.costs, a);
        for end in [a, a + 1] {
            for &(_, node) in self
                .neighbours
                .of(self.tour.node(end))
                .iter()
                .take_while(|arc| arc.0 < removed)
            {
                let b = if end == a {
                    self.tour.place(node)
                } else {
                    self.tour.cut_into(node)
                };
                let cuts = [a.min(b), a.max(b)];
                if self.reversal_pays(cuts) {
                    return Some(cuts);
                }
            }
        }
        None
    }

    /// Gives up as soon as the arcs that turn round have eaten the gain, so that asymmetric costs waste little work.
    fn reversal_pays(&mut self, [first, last]: [usize; 2]) -> bool {
        let (tour, costs) = (&self.tour, self.costs);
        self.work += 2;
        if last < first + 2 {
            return false;
        }
        let arc = |from: usize, to: usize| costs.arc(tour.node(from), tour.node(to));
        let mut gain: Millis = arc(first, first + 1) + arc(last, last + 1)
            - arc(first, last)
            - arc(first + 1, last + 1);
        let mut cut = first + 1;
        while gain > 0 && cut < last {
            gain += arc(cut, cut + 1) - arc(cut + 1, cut);
            cut += 1;
        }
        self.work += (cut - first) / 2;
        gain > 0 && !tour.is_bound(self.precedences, first + 1..last + 1, first + 1..last + 1)
    }
}
