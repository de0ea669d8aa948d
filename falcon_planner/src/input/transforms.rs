//! The transforms of `/tf_static`, for finding how a sensor is mounted.

use std::collections::BTreeMap;

use super::error::InputError;
use crate::geometry::Pose;

const MAX_FRAMES: usize = 1024;

/// A forest of frames, each fixed to its parent.
#[derive(Clone, Debug, Default)]
pub struct StaticTransforms {
    parents: BTreeMap<String, (String, Pose)>,
}

impl StaticTransforms {
    /// Sets the pose of `child` in `parent`, replacing any earlier parent.
    pub fn insert(&mut self, parent: &str, child: &str, pose: Pose) -> Result<(), InputError> {
        let (parent, child) = (bare(parent), bare(child));
        let is_full = self.parents.len() >= MAX_FRAMES && !self.parents.contains_key(child);
        if is_full || self.ancestry(parent).any(|(frame, _)| frame == child) {
            return Err(InputError::BadTransform(child.into()));
        }
        self.parents.insert(child.into(), (parent.into(), pose));
        Ok(())
    }

    /// The pose of frame `from` in frame `to`: what takes points from the first to the second.
    pub fn lookup(&self, to: &str, from: &str) -> Result<Pose, InputError> {
        match (
            self.ancestry(bare(to)).last(),
            self.ancestry(bare(from)).last(),
        ) {
            (Some((root, to_pose)), Some((other, from_pose))) if root == other => {
                Ok(to_pose.inv_mul(&from_pose))
            }
            _ => Err(InputError::NoTransform {
                from: from.into(),
                to: to.into(),
            }),
        }
    }

    /// The frame and each of its ancestors, with the frame's pose in it.
    fn ancestry<'a>(&'a self, frame: &'a str) -> impl Iterator<Item = (&'a str, Pose)> {
        std::iter::successors(Some((frame, Pose::identity())), |(frame, pose)| {
            self.parents
                .get(*frame)
                .map(|(parent, in_parent)| (parent.as_str(), in_parent * pose))
        })
    }
}

/// ROS 1 bags write frames with a leading slash.
fn bare(frame: &str) -> &str {
    frame.trim_start_matches('/')
}
