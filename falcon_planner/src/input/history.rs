//! The recent poses, for placing a frame at its own stamp.

use std::collections::VecDeque;

use super::error::InputError;
use crate::geometry::Pose;
use crate::sensing::Odometry;

/// Eight seconds of the fastest odometry in use.
const CAPACITY: usize = 4096;
/// A pose is not made up across a longer silence, s.
const MAX_GAP: f64 = 0.35;
/// Stamps this close are the same instant, s.
const SAME_INSTANT: f64 = 1e-3;

/// The newest few thousand poses of the body.
#[derive(Clone, Debug, Default)]
pub struct PoseHistory {
    poses: VecDeque<(f64, Pose)>,
}

impl PoseHistory {
    /// Adds a pose from an [`OdometryReader`](super::OdometryReader). Those stamped at or after it are
    /// forgotten, since the clock was then set back.
    pub fn push(&mut self, odometry: &Odometry) {
        self.poses.truncate(
            self.poses
                .partition_point(|(stamp, _)| *stamp < odometry.stamp),
        );
        if self.poses.len() == CAPACITY {
            self.poses.pop_front();
        }
        self.poses.push_back((odometry.stamp, odometry.pose));
    }

    /// The pose at `stamp`, interpolated and never extrapolated. Only [`InputError::PoseNotYet`] is worth a retry.
    pub fn at(&self, stamp: f64) -> Result<Pose, InputError> {
        if !stamp.is_finite() {
            return Err(InputError::NotFinite("stamp"));
        }
        let index = self.poses.partition_point(|(other, _)| *other < stamp);
        let before = index.checked_sub(1).map(|index| &self.poses[index]);
        match (before, self.poses.get(index)) {
            (Some((start, from)), Some((end, to))) if end - start <= MAX_GAP => {
                let share = (stamp - start) / (end - start);
                Ok(from.try_lerp_slerp(to, share, 1e-9).unwrap_or(*to))
            }
            (Some((near, pose)), _) | (_, Some((near, pose)))
                if (near - stamp).abs() <= SAME_INSTANT =>
            {
                Ok(*pose)
            }
            (_, None) => Err(InputError::PoseNotYet),
            (_, Some((end, _))) => Err(InputError::PoseMissing(
                before
                    .map_or(f64::INFINITY, |(start, _)| stamp - start)
                    .min(end - stamp),
            )),
        }
    }
}
