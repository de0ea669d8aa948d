//! The ROS 2 nodes of FALCON. Each wraps one stage of `falcon_planner`: it converts messages, calls the
//! stage and publishes the result.
//!
//! Callbacks run on threads of their own and only fill bounded queues. The stage runs on the main thread.
#![deny(missing_docs, unsafe_code)]
#![cfg_attr(clippy, deny(warnings))]

mod convert;
pub mod decomposition;
mod display;
pub mod mapping;
mod mirror;
mod odometry;
mod overrides;
mod parameters;
mod peers;
pub mod planning;
mod runtime;
#[cfg(feature = "sim")]
pub mod sim;
mod task;
mod topics;
pub mod trajectory;

pub use runtime::{Node, main};
