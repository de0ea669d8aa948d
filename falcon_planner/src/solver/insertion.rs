//! The first path of a search, by cheapest insertion.

use super::costs::CostMatrix;
use super::precedence::Precedences;

/// Node 0, then the first mention in `order` of each other node below `size`.
pub(super) fn known_path(size: usize, order: &[usize]) -> Vec<usize> {
    let mut seen = vec![false; size];
    let mut path = Vec::new();
    for &node in [0].iter().chain(order) {
        if node < size && !seen[node] {
            seen[node] = true;
            path.push(node);
        }
    }
    path
}

/// Inserts each node that `path` lacks at the cheapest position that keeps the precedences.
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
        // It goes after its last predecessor, and before its first successor.
        let first = path
            .iter()
            .rposition(|&other| precedences.precedes(other, node))
            .unwrap_or(0);
        let end = path
            .iter()
            .position(|&other| precedences.precedes(node, other))
            .unwrap_or(path.len());

        let detour = |&position: &usize| {
            let from = path[position];
            let to = path.get(position + 1).copied().unwrap_or(0);
            costs.arc(from, node) + costs.arc(node, to) - costs.arc(from, to)
        };
        let position = (first..end).min_by_key(detour).unwrap_or(first);
        path.insert(position + 1, node);
    }
    path
}
