//! The partial order that a path must keep.

/// Which nodes come before which. Node 0 is first in every path, and is left out of the order.
pub(super) struct Precedences {
    size: usize,
    /// The transitive closure, a row for each earlier node.
    closure: Vec<bool>,
    /// The transitive reduction, from each end.
    successors: Vec<Vec<usize>>,
    predecessors: Vec<Vec<usize>>,
    chain: Vec<usize>,
    loose: Vec<usize>,
}

impl Precedences {
    /// Skips each pair that is implied by those before it, or that cannot be kept.
    pub(super) fn new(size: usize, pairs: &[(usize, usize)]) -> Self {
        let mut order = Self {
            size,
            closure: vec![false; size * size],
            successors: vec![Vec::new(); size],
            predecessors: vec![Vec::new(); size],
            chain: vec![0],
            loose: (1..size).collect(),
        };

        let mut kept = vec![Vec::new(); size];
        for &(before, after) in pairs {
            let are_nodes =
                before != after && (1..size).contains(&before) && (1..size).contains(&after);
            if are_nodes && !order.precedes(before, after) && !order.precedes(after, before) {
                order.close_over(before, after);
                kept[before].push(after);
            }
        }

        if !pairs.is_empty() {
            order.reduce(&kept);
            order.chain = order.longest_chain();
            order.loose.retain(|node| !order.chain.contains(node));
        }
        order
    }

    /// Keeps the pairs that no others imply.
    fn reduce(&mut self, successors: &[Vec<usize>]) {
        for (before, afters) in successors.iter().enumerate() {
            for &after in afters {
                if !afters.iter().any(|&between| self.precedes(between, after)) {
                    self.successors[before].push(after);
                    self.predecessors[after].push(before);
                }
            }
        }
    }

    fn row(&self, node: usize) -> &[bool] {
        &self.closure[node * self.size..][..self.size]
    }

    /// Adds a pair, and all that follows from it, to the closure.
    fn close_over(&mut self, before: usize, after: usize) {
        let mut later = vec![after];
        later.extend((0..self.size).filter(|&node| self.precedes(after, node)));

        for earlier in 1..self.size {
            let is_earlier = earlier == before || self.precedes(earlier, before);
            if is_earlier && !self.precedes(earlier, after) {
                for node in &later {
                    self.closure[earlier * self.size + node] = true;
                }
            }
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.chain.len() == 1
    }

    /// Node 0, then the longest sequence of nodes whose order is fixed.
    pub(super) fn chain(&self) -> &[usize] {
        &self.chain
    }

    /// The nodes that are not on the chain.
    pub(super) fn loose(&self) -> &[usize] {
        &self.loose
    }

    /// Whether `before` must come before `after`, directly or through other nodes.
    pub(super) fn precedes(&self, before: usize, after: usize) -> bool {
        self.closure[before * self.size + after]
    }

    pub(super) fn successors(&self, node: usize) -> &[usize] {
        &self.successors[node]
    }

    pub(super) fn predecessors(&self, node: usize) -> &[usize] {
        &self.predecessors[node]
    }

    /// Whether some path may go straight from `from` to `to`. An arc to node 0 ends the path.
    pub(super) fn allows_arc(&self, from: usize, to: usize) -> bool {
        if from == to {
            false
        } else if self.is_empty() {
            true
        } else if from == 0 {
            self.predecessors[to].is_empty()
        } else if to == 0 {
            self.successors[from].is_empty()
        } else if self.precedes(from, to) {
            self.successors[from].contains(&to)
        } else {
            !self.precedes(to, from)
        }
    }

    fn longest_chain(&self) -> Vec<usize> {
        // A node has fewer followers than any that precedes it, so this visits successors first.
        let followers = |&node: &usize| self.row(node).iter().filter(|follows| **follows).count();
        let mut nodes: Vec<usize> = (1..self.size).collect();
        nodes.sort_by_cached_key(followers);

        // The longest chain from each node: its length, and its next node.
        let mut length = vec![0; self.size];
        let mut next = vec![None; self.size];
        for &node in &nodes {
            next[node] = self.successors[node]
                .iter()
                .copied()
                .max_by_key(|&successor| length[successor]);
            length[node] = 1 + next[node].map_or(0, |successor| length[successor]);
        }

        next[0] = nodes
            .into_iter()
            .filter(|&node| length[node] > 1)
            .max_by_key(|&node| length[node]);
        std::iter::successors(Some(0), |&node| next[node]).collect()
    }
}
