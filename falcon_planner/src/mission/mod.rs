//! The trajectory stage as the operator sees it: the mission's state, its watchdogs, the
//! trajectory that is being flown, and the way home.
//!
//! It may use every layer but `explorer`.

mod blindness;
mod estimate;
mod executor;
mod goal;
mod home;
mod outcome;
mod stage;
mod state;
#[cfg(test)]
mod tests;
mod tracking;
mod tuning;
mod watchdog;

pub use goal::GoalError;
pub use stage::Mission;
