//! Doorways: narrow passages whose clearance has been measured more finely than voxels can show it.
//!
//! A voxel that holds any part of a jamb is an obstacle, which costs a door that is turned against the grid nearly
//! three voxels of its width. The mapper measures such a door, and the map's clearances take the result in.

use super::tuning::DOORWAY_HALF_HEIGHT;
use crate::geometry::{Aabb, Vec3};

/// An upright strip along the middle of a narrow passage, and the space around it that was seen free.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Doorway {
    /// Of the strip's level middle line. They lie in the open, on either side of the passage.
    pub ends: [Vec3; 2],
    /// No obstacle is nearer to the strip than this, m.
    pub clearance: f64,
}

impl Doorway {
    /// A doorway as a mapper reported it, for a replica of its map.
    pub fn new(ends: [Vec3; 2], clearance: f64) -> Self {
        Self { ends, clearance }
    }

    /// A box around all the space that it says is free.
    pub(crate) fn bounds(&self) -> Aabb {
        let [from, to] = self.ends;
        let half_height = DOORWAY_HALF_HEIGHT * Vec3::z();
        Aabb::new(from.inf(&to) - half_height, from.sup(&to) + half_height).grown(self.clearance)
    }

    /// The point of the strip that is nearest to another.
    #[inline]
    pub(crate) fn nearest(&self, point: &Vec3) -> Vec3 {
        let [from, to] = self.ends;
        let share = (point - from).dot(&(to - from)) / (to - from).norm_squared().max(1e-12);
        let mut nearest = from.lerp(&to, share.clamp(0.0, 1.0));
        nearest.z += (point.z - nearest.z).clamp(-DOORWAY_HALF_HEIGHT, DOORWAY_HALF_HEIGHT);
        nearest
    }
}
