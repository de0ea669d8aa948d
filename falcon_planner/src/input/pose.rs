//! Poses, as in `geometry_msgs/Pose`.

use nalgebra::{Quaternion, UnitQuaternion};

use super::error::InputError;
use crate::geometry::{Pose, Vec3};

/// No site is this far from its origin, m.
const MAX_COORDINATE: f64 = 1e7;

/// The pose with this position and orientation (x, y, z, w), if they are valid.
pub fn checked_pose(position: [f64; 3], [x, y, z, w]: [f64; 4]) -> Result<Pose, InputError> {
    let orientation = Quaternion::new(w, x, y, z);
    if !position.iter().all(|value| value.abs() < MAX_COORDINATE) || !orientation.norm().is_finite()
    {
        return Err(InputError::NotFinite("pose"));
    }
    if (orientation.norm() - 1.0).abs() > 0.1 {
        return Err(InputError::NotARotation);
    }
    Ok(Pose::from_parts(
        Vec3::from(position).into(),
        UnitQuaternion::new_normalize(orientation),
    ))
}
