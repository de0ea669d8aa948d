//! Where a sensor looks.

use falcon_planner::Pose;
use nalgebra::{Matrix3, Rotation3, Translation3, UnitQuaternion};

/// All in degrees.
pub(crate) struct FieldOfView {
    pub horizontal: f64,
    pub vertical: f64,
    /// Of the middle of the view; positive is up.
    pub elevation: f64,
}

/// The frame (z forward, x right, y down) of a camera that looks in this direction from the body.
pub(super) fn optical_frame(azimuth: f64, elevation: f64) -> Pose {
    let level = Rotation3::from_matrix_unchecked(Matrix3::new(
        0.0, 0.0, 1.0, -1.0, 0.0, 0.0, 0.0, -1.0, 0.0,
    ));
    let aim = UnitQuaternion::from_euler_angles(0.0, -elevation, azimuth);
    Pose::from_parts(Translation3::identity(), aim * level)
}
