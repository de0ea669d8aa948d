//! Trajectory generation (paper, section V-C): turns a plan's path into B-splines that keep the
//! flight rules.
//!
//! `generation` makes a first guess by pure `pursuit` of the path's `speed_profile`, turns it into the
//! minimum-time spline and its yaw (`optimisation`), and checks that against the map (`verify`). If
//! it fails, the pursuit is flown, more slowly where it is tight. Each spline starts with the
//! `committed_prefix` of the one before, and ends at rest.
//!
//! With `safety.people` the optimised spline gives only the way. It is pursued at the speeds that
//! `caution` allows, and `gaze` lays the yaw together with the position, both by the rules in `lookout`.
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
mod optimisation;
mod point_mass;
mod pursuit;
mod reference_path;
mod speed_profile;
mod spline;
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
