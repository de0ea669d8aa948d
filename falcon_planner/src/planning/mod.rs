//! The planning stage (paper, section V): a strategy chooses viewpoints, and the planner finds the
//! way through them and declares the end.
//!
//! It may use every layer but `mission` and `explorer`. Inside it, from the bottom up: `shared`,
//! `termination`, the strategies (`paper`, `rollout` and `baselines`, which never use each other),
//! `catalogue` and `planner`.

mod baselines;
mod catalogue;
mod local_path;
mod meeting;
mod paper;
mod planner;
mod rollout;
mod shared;
mod team_part;
mod termination;
mod tuning;

pub use planner::{Planner, UnknownPlanner};
pub use shared::{Choice, Replanner, Situation, Strategy};
pub(crate) use termination::{Access, Cause};
