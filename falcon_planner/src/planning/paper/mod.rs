//! FALCON as published (paper, section V), and its ablations (section VIII).
//!
//! `method` shows the three steps: the `coverage_path` (V-A), whose costs come from the
//! `hybrid_search`; the `local_order` (V-B, equations 4 to 7); and local refinement (V-C).
//!
//! It may use `shared`, and the layers below `planning`.

pub(super) mod coverage_path;
pub(super) mod hybrid_search;
pub(super) mod local_order;
mod method;
#[cfg(test)]
mod tests;
mod tuning;
pub(super) mod zone_graph;

pub(super) use method::{Ablation, Paper};
