//! The mapping node: depth or points, and odometry, in; map deltas out.

mod event;
mod frames;
mod mounting;
mod node;
mod projection;
mod sensor;
mod storage;
mod tuning;

#[cfg(feature = "sim")]
pub(crate) use mounting::optical_frame;
pub use node::run;
