//! The five planners that the paper compares itself with (section VII), on our map, viewpoints and
//! trajectory stage. ECHO, FAEP and RACER build on FUEL.
//!
//! It may use `shared`, and the layers below `planning`.

mod echo;
mod faep;
mod faep_costs;
mod fuel;
mod hgrid;
mod nbvp;
mod path_lengths;
mod racer;
mod surroundings;
#[cfg(test)]
mod tests;
mod tuning;

pub(super) use echo::Echo;
pub(super) use faep::Faep;
pub(super) use fuel::{FUEL_TRIGGERS, Fuel};
pub(super) use nbvp::Nbvp;
pub(super) use racer::Racer;
