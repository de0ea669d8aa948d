//! The true geometry as voxels: what is solid, where the vehicle fits, and what it could see. It lies below `scene`,
//! which asks it for a start. None of this reaches the planner.

pub(crate) mod access;
mod enclosure;
pub(crate) mod grid;
mod start;
mod tuning;
mod voxelise;

pub(crate) use enclosure::starts_in_a_solid;
pub(crate) use start::safe_start;
