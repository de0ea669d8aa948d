//! The first path of a search, by cheapest insertion.

use super::{CostMatrix, precedence::Precedences};

/// Node 0, then the first mention in `order` of each other node below `size`.
pub(super) fn known_path(size: usize, order: &[usize]) -> Vec<usize> {
    let mut seen = vec![false; size];
    let nodes = std::iter::once(0).chain(order.iter().copied());
    nodes
        .filter(|&node| node < size && !std::mem::replace(&mut seen[node], true))
        .collect()
}

/// Inserts each node that `path` lacks at the cheapest place that keeps the precedences.
pub(super) fn complete(
    costs: &CostMatrix,
    precedences: &Precedences,
    mut path: Vec<usize>,
) -> Vec<usize> {
    let mut missing = vec![true; costs.size()];
    for &node in &path {
        missing[node] = false;
    }
    for node in (0..costs.size()).filter(|&node| missing[node]) {
        let first = path
            .iter()
            .rposition(|&other| precedences.precedes(other, node))
            .unwrap_or(0);
        let end = path
            .iter()
            .position(|&other| precedences.precedes(node, other))
            .unwrap_or(path.len());
        let detour = |&place: &usize| {
            let (from, to) = (path[place], path.get(place + 1).copied().unwrap_or(0));
            costs.arc(from, node) + costs.arc(node, to) - costs.arc(from, to)
        };
        let place = (first..end).min_by_key(detour).unwrap_or(first);
        path.insert(place + 1, node);
    }
    path
}
