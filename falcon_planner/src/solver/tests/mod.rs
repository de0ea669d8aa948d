mod flight;
mod small;
mod tsplib;

use super::CostMatrix;

fn keeps(path: &[usize], pairs: &[(usize, usize)]) -> bool {
    let position = |node| path.iter().position(|&other| other == node);
    pairs
        .iter()
        .all(|&(before, after)| position(before) < position(after))
}

/// The cost of `path`, having checked that it starts at node 0, visits each node once and keeps `pairs`.
fn checked_cost(costs: &CostMatrix, pairs: &[(usize, usize)], path: &[usize]) -> f64 {
    let mut nodes = path.to_vec();
    nodes.sort_unstable();
    assert!(
        path[0] == 0 && nodes.into_iter().eq(0..costs.size()),
        "{path:?} is not a path through all nodes"
    );
    assert!(keeps(path, pairs), "{path:?} breaks one of {pairs:?}");
    costs.path_cost(path)
}

fn mean(values: &[f64]) -> f64 {
    assert!(!values.is_empty());
    values.iter().sum::<f64>() / values.len() as f64
}
