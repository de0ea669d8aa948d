//! FALCON as published (paper, section V), and its ablations (section VIII).
//!
//! `method` shows the three steps: the `coverage_path` (V-A), whose costs come from the
//! `hybrid_search` and its `path`s; the `local_order` (V-B, equations 4 to 7); and local refinement (V-C).
//!
//! It may use `shared`, and the layers below `planning`.

mod coverage_path;
mod hybrid_search;
mod local_order;
mod method;
mod path;
#[cfg(test)]
mod tests;
mod tuning;
mod zone_graph;

pub(super) use method::{Ablation, Paper};
