//! What a file or a recipe gives.

use falcon_planner::{Aabb, Vec3};

use crate::model::Model;

/// A scene before it is checked and indexed.
pub(crate) struct Draft {
    pub model: Model,
    pub task_box: Aabb,
    pub start: Vec3,
    pub start_yaw: f64,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}
