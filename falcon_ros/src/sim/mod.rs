//! The simulator's node: it plays the vehicle and its sensor, keeps the clock, and records the run.

mod ending;
pub mod gazebo;
mod lag;
mod node;
mod pipeline;
mod setup;
mod tuning;
mod vehicle;

pub use node::run;
