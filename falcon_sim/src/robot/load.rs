//! Finds a robot by its name or its file.

use std::path::Path;

use super::description::Robot;
use super::uav_model;
use crate::error::Error;
use crate::file;

impl Robot {
    /// The built-in names.
    pub fn names() -> impl Iterator<Item = &'static str> {
        [Self::DEFAULT, "d435i", "lidar"].into_iter()
    }

    /// A built-in robot, or one from a YAML file in the original planner's `uav_model` format.
    pub fn load(name_or_path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = name_or_path.as_ref();
        match path.to_str() {
            Some(Self::DEFAULT) => Ok(Self::paper()),
            Some("d435i") => Ok(Self::d435i()),
            Some("lidar") => Ok(Self::lidar()),
            _ if file::is_bare_word(path) => Err(Error::unknown("robot", path, Self::names())),
            _ => uav_model::read(path),
        }
    }
}
