//! What a sensor that sweeps needs to know of the vehicle that carries it.

use falcon_planner::input::PoseHistory;
use falcon_planner::{Odometry, Pose};

/// The vehicle's size and its recent motion.
#[derive(Debug)]
pub(crate) struct Carrier {
    pub radius: f64,
    /// The time of the newest poses.
    pub now: f64,
    pub true_pose: Pose,
    pub believed_pose: Pose,
    pub true_poses: PoseHistory,
    pub odometry: PoseHistory,
}

impl Carrier {
    pub fn new(radius: f64) -> Self {
        Self {
            radius,
            now: 0.0,
            true_pose: Pose::identity(),
            believed_pose: Pose::identity(),
            true_poses: PoseHistory::default(),
            odometry: PoseHistory::default(),
        }
    }

    pub fn record(&mut self, true_pose: Pose, odometry: &Odometry) {
        self.now = odometry.stamp;
        self.true_pose = true_pose;
        self.believed_pose = odometry.pose;
        self.odometry.push(odometry);
        self.true_poses.push(&Odometry {
            pose: true_pose,
            ..*odometry
        });
    }
}
