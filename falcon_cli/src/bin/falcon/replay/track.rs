//! The recorded odometry, as one stretch of rising stamps.

use anyhow::{Result, ensure};
use falcon_planner::{Aabb, Odometry};

use super::tuning::{CLOCK_STEP, STRAY_POSES};
use crate::tuning::MAX_DURATION;

pub struct Track {
    /// Never empty.
    pub poses: Vec<Odometry>,
}

impl Track {
    /// Keeps the longest stretch that one clock stamped.
    pub fn new(recorded: &[Odometry]) -> Result<Self> {
        let mut rising = Vec::<Odometry>::new();
        for pose in recorded {
            let earlier = rising.partition_point(|other| other.stamp < pose.stamp);
            let not_earlier = &rising[earlier..];
            let is_from_other_clock = |other: &Odometry| other.stamp > pose.stamp + CLOCK_STEP;
            if not_earlier.len() <= STRAY_POSES
                && not_earlier.first().is_none_or(is_from_other_clock)
            {
                rising.truncate(earlier);
                rising.push(*pose);
            }
        }

        let stretches = rising.chunk_by(|one, next| next.stamp - one.stamp < CLOCK_STEP);
        let longest = stretches.max_by_key(|stretch| stretch.len());
        let track = Self {
            poses: longest.unwrap_or_default().to_vec(),
        };
        ensure!(!track.poses.is_empty(), "it holds no valid pose");
        ensure!(
            track.end() - track.start() <= MAX_DURATION,
            "it lasts more than {MAX_DURATION} s"
        );
        Ok(track)
    }

    pub fn start(&self) -> f64 {
        self.poses[0].stamp
    }

    pub fn end(&self) -> f64 {
        self.poses[self.poses.len() - 1].stamp
    }

    pub fn bounds(&self) -> Aabb {
        let first = self.poses[0].position();
        let positions = self.poses.iter().map(Odometry::position);
        positions.fold(Aabb::new(first, first), |area, at| {
            Aabb::new(area.min.inf(&at), area.max.sup(&at))
        })
    }
}

#[cfg(test)]
mod tests {
    use falcon_planner::{Pose, Vec3};

    use super::*;

    fn kept(stamps: &[f64]) -> Vec<f64> {
        let poses = stamps.iter().map(|&stamp| Odometry {
            stamp,
            pose: Pose::identity(),
            velocity: Vec3::zeros(),
        });
        Track::new(&poses.collect::<Vec<_>>())
            .unwrap()
            .poses
            .iter()
            .map(|pose| pose.stamp)
            .collect()
    }

    #[test]
    fn stray_stamps_are_left_out() {
        assert_eq!(kept(&[0.0, 1e9, 1e9 + 1.0]), [1e9, 1e9 + 1.0]);
        assert_eq!(kept(&[1.0, 2.0, 1e9, 3.0, 4.0]), [1.0, 2.0, 3.0, 4.0]);
        assert_eq!(kept(&[1.0, 2.0, 3.0, 1.5, 2.5, 3.5]), [1.0, 2.0, 3.0, 3.5]);
    }
}
