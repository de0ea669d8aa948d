//! The voxel map: sparse blocks of free and occupied voxels, the distance field, ray casts, deltas and the saved file.
//!
//! The paper takes such a map as given (section III). Voxels change only through a [`MapWriter`], which `mapping`
//! owns, or through [`Map::apply`] on a replica.
//!
//! It may use `grid`, and the layers below that.

mod block;
mod clearance;
mod coarse;
mod delta;
mod distance;
mod doorway;
mod doorway_clearance;
mod enclosed;
mod error;
mod file;
mod history;
mod local_occupancy;
mod raycast;
mod storage;
#[cfg(test)]
mod tests;
mod tracks;
mod transients;
mod tuning;
mod writer;

pub(crate) use block::Voxels;
pub use doorway::Doorway;
pub use error::MapError;
pub use file::SavedMap;
pub(crate) use local_occupancy::{GridPoint, LocalOccupancy};
pub use storage::Map;
pub(crate) use tracks::Sighting;
pub(crate) use writer::MapWriter;
