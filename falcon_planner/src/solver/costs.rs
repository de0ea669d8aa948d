//! The table of travel times that the solvers read.

/// Whole milliseconds. Integer sums are exact, so rounding never sends the search round in circles.
pub(super) type Millis = i64;

/// What an infinite or undefined cost is stored as, in seconds.
const HIGHEST_COST: f64 = 4e6;

/// The cost in seconds from each node to each other, kept to the millisecond. It need not be
/// symmetric. Costs of returning to node 0 are ignored.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CostMatrix {
    size: usize,
    millis: Vec<u32>,
}

impl CostMatrix {
    /// A matrix of `size` nodes, from `cost(from, to)`, which is called row by row.
    ///
    /// A negative cost becomes 0. One that is NaN or above 4,000,000 s becomes that, so a path takes
    /// such an arc only where it finds no other.
    pub fn from_fn(size: usize, mut cost: impl FnMut(usize, usize) -> f64) -> Self {
        let to_millis = |seconds: f64| (seconds.min(HIGHEST_COST) * 1e3 + 0.5) as u32;
        let mut millis = Vec::with_capacity(size * size);
        for from in 0..size {
            millis.extend((0..size).map(|to| to_millis(cost(from, to))));
        }
        Self { size, millis }
    }

    /// The number of nodes.
    pub fn size(&self) -> usize {
        self.size
    }

    #[cfg(test)]
    pub(crate) fn cost(&self, from: usize, to: usize) -> f64 {
        f64::from(self.millis[from * self.size + to]) / 1e3
    }

    /// The cost of visiting `path` in order, without coming back.
    #[cfg(test)]
    pub(crate) fn path_cost(&self, path: &[usize]) -> f64 {
        path.windows(2)
            .map(|pair| self.cost(pair[0], pair[1]))
            .sum()
    }

    /// The cost of an arc when the open path is seen as a cycle whose return to node 0 is free.
    pub(super) fn arc(&self, from: usize, to: usize) -> Millis {
        if to == 0 {
            0
        } else {
            self.millis[from * self.size + to].into()
        }
    }
}
