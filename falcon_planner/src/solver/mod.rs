//! Open-path solvers for the asymmetric travelling salesman problem (ATSP) of the coverage path
//! (paper, section V-A), and the sequential ordering problem (SOP) of the local order (section V-B).
//!
//! A path starts at node 0, visits every node once, and does not return. Small problems are solved
//! exactly and others by iterated local search. Effort is counted in steps of work, never read from
//! a clock, so a seed repeats exactly. The solvers use nothing else of this crate.
//!
//! ```
//! use falcon_planner::solver::{CostMatrix, solve_atsp, solve_sop};
//!
//! let x: [f64; 4] = [0.0, 5.0, -1.0, 2.0];
//! let costs = CostMatrix::from_fn(x.len(), |from, to| (x[to] - x[from]).abs());
//! assert_eq!(solve_atsp(&costs, &[], 0), [0, 2, 3, 1]);
//!
//! // Node 3 must come before node 1, and that before node 2.
//! assert_eq!(solve_sop(&costs, &[(3, 1), (1, 2)], 0), [0, 3, 1, 2]);
//! ```

mod costs;
mod cycle;
mod descent;
mod exact;
mod insertion;
mod kick;
mod neighbours;
mod precedence;
mod search;
mod solve;
#[cfg(test)]
mod tests;
mod tuning;

pub use costs::CostMatrix;
pub(crate) use solve::improve_order;
pub use solve::{solve_atsp, solve_sop};
