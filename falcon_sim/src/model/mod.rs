//! Meshes and point clouds, as read from files.
//!
//! `format` picks the reader, and each format has a file of its own. `sdf` gathers a Gazebo world from such files. A
//! reader that a crate could replace says at its top what that crate got wrong.

mod collada;
mod format;
mod gltf;
mod instances;
mod load;
mod mesh_or_cloud;
mod obj;
mod pcd;
mod ply;
mod polygon;
mod scalar;
mod sdf;
mod stl;
mod text;
mod tuning;
mod xml;

pub(crate) use mesh_or_cloud::bounds;
pub use mesh_or_cloud::{Kind, Model};
