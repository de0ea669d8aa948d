//! Trajectory generation (paper, section V-C): turns a plan's path into B-splines that keep the
//! flight rules.
//!
//! The paper optimises a minimum-time B-spline. Here `generation` smooths the path with springs
//! (`smoother`), gives it a `speed_profile`, lays control points along it by pure `pursuit`, checks
//! them against the map (`verify`) and adds the `yaw`. Each spline starts with the
//! `committed_prefix` of the one before, and ends at rest.
//!
//! With `safety.people`, `caution` lowers the speed profile and `gaze` lays the yaw together with the
//! position, both by the rules in `lookout`.
//!
//! It may use `geometry`, `settings`, `messages`, `sensing` and `map`.

mod braking;
mod caution;
mod committed_prefix;
mod cutting;
mod gaze;
mod generation;
mod limits;
mod lookout;
mod point_mass;
mod pursuit;
mod reference_path;
mod smoother;
mod speed_profile;
mod spline;
mod springs;
#[cfg(test)]
mod tests;
mod tuning;
mod turn;
mod verify;
mod yaw;

pub(crate) use braking::{brake, look_round, restart};
pub(crate) use caution::gives_way;
pub(crate) use cutting::{Cut, points_along};
pub(crate) use generation::generate;
pub(crate) use lookout::Lookout;
pub use spline::Trajectory;
pub(crate) use tuning::{KNOT_SPAN, LATENCY};
pub(crate) use turn::turn_time;
pub(crate) use verify::is_clear;
