//! The ROS 2 nodes of FALCON. Each wraps one stage of `falcon_planner`: it converts messages, calls the
//! stage and publishes the result.
//!
//! Callbacks run on threads of their own and only fill bounded queues. The stage runs on the main thread.
//!
//! The `sim` feature, on by default, adds the simulator's node. The four on-board nodes use none of it.
#![deny(missing_docs, unsafe_code)]
#![cfg_attr(clippy, deny(warnings))]
// The simulator's topics and conversions stay beside those of the nodes that it talks to.
#![cfg_attr(not(feature = "sim"), allow(dead_code))]

mod changes;
mod convert;
pub mod decomposition;
mod display;
mod map_replica;
pub mod mapping;
mod odometry;
mod overrides;
mod parameter_services;
mod parameters;
mod peers;
pub mod planning;
mod px4;
mod runtime;
#[cfg(feature = "sim")]
pub mod sim;
mod start;
mod task;
mod team;
mod topics;
mod towards;
pub mod trajectory;
mod tuning;

pub use runtime::Node;
pub use start::main;
