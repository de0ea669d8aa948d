//! The quadrotor the controller that flies it, and the drift of its odometry.

mod bodies;
mod controller;
mod drift;
mod quadrotor;
mod tuning;

pub(crate) use bodies::Bodies;
pub(crate) use controller::{extrapolate, rotor_commands};
pub(crate) use drift::Drift;
pub(crate) use quadrotor::Quadrotor;
