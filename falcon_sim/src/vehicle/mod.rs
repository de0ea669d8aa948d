//! The quadrotor and the controller that flies it.

mod controller;
mod quadrotor;
mod tuning;

pub(crate) use controller::{extrapolate, rotor_commands};
pub(crate) use quadrotor::Quadrotor;
