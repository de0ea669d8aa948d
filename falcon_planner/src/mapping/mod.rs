//! Fuses frames into the map, of which it is the only writer. The paper takes this stage as given (section III).
//!
//! Obstacles come from where rays end (`hits`). Free space comes from projecting into the image just the voxels
//! that are still in doubt (`free_space`), so a block that is wholly free costs next to nothing. Both go into the
//! `evidence` store, which decides each voxel. [`Mapper::integrate`] shows the steps.
//!
//! It may use `map`, and the layers below that.

mod blindness;
mod camera;
mod counts;
mod doorways;
mod evidence;
mod free_space;
mod hits;
mod holes;
mod image;
mod lidar;
mod mapper;
mod movers;
mod rounding;
mod see_through;
mod start_bubble;
mod team_layers;
#[cfg(test)]
mod tests;
mod thin;
mod tuning;
mod view;

pub use mapper::Mapper;
pub(crate) use team_layers::TeamNews;
