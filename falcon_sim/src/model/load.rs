//! Reads a model from one file, or from a Gazebo world.

use std::path::Path;

use super::instances::UpAxis;
use super::mesh_or_cloud::Model;
use super::{format, sdf};
use crate::error::Error;
use crate::file;

impl Model {
    /// Reads an STL, OBJ, PLY, DAE, glTF, GLB or PCD file, with the units, up axis and node transforms that it states;
    /// or a Gazebo `.world` or `.sdf` file, with the models that `GZ_SIM_RESOURCE_PATH` leads to.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        if sdf::EXTENSIONS.contains(&file::extension(path).as_str()) {
            sdf::read(path)
        } else {
            format::read(path, UpAxis::AsStated)
        }
    }

    /// Whether the name is that of a mesh, a cloud or a Gazebo world.
    pub fn is_model_path(path: impl AsRef<Path>) -> bool {
        let extension = file::extension(path.as_ref());
        let mut known = format::EXTENSIONS.iter().chain(&sdf::EXTENSIONS);
        known.any(|known| *known == extension)
    }
}
