//! The simulator's node: it plays the vehicles and their sensors, keeps the clock, and records the run.

mod ending;
mod flight;
pub mod gazebo;
mod lag;
mod node;
mod pipeline;
mod radio;
mod setup;
mod tuning;
mod vehicle;
mod world;

pub use node::run;
