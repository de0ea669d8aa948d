//! The `odom` input.

use anyhow::{Result, ensure};
use falcon_planner::input::{OdometryReader, checked_pose};
use falcon_planner::{Odometry, Pose};

use crate::runtime::{Health, Node, seconds_on};
use crate::tuning::MAX_ODOMETRY_LEAD;
use crate::{convert, parameters};

/// Reads odometry by the `odometry` preset, and drops and counts what is malformed.
pub struct OdometryInput {
    reader: OdometryReader,
    /// The body in the frame that odometry tracks.
    body: Pose,
    clock: rclrs::Clock,
    health: Health,
}

impl OdometryInput {
    pub fn new(node: &Node) -> Result<Self> {
        let reader = OdometryReader::new(parameters::ODOMETRY.parsed(node)?);
        let body = parameters::ODOMETRY_MOUNT
            .mount(node)?
            .unwrap_or_default()
            .inverse();
        Ok(Self {
            reader,
            body,
            clock: node.ros.get_clock(),
            health: node.health.clone(),
        })
    }

    pub fn read(&mut self, message: &nav_msgs::msg::Odometry) -> Option<Odometry> {
        let odometry = self.checked(message);
        self.health.count_failure("dropped odometry", odometry)
    }

    fn checked(&mut self, message: &nav_msgs::msg::Odometry) -> Result<Odometry> {
        let stamp = convert::seconds(&message.header.stamp);
        let now = seconds_on(&self.clock);
        // Simulated time is zero until the first tick arrives.
        let is_ahead = now > 0.0 && stamp > now + MAX_ODOMETRY_LEAD;
        ensure!(
            !is_ahead,
            "its stamp is ahead of this node's clock: check `use_sim_time` and the hosts' clocks"
        );

        let at = &message.pose.pose.position;
        let turn = &message.pose.pose.orientation;
        let twist = &message.twist.twist.linear;
        let pose = checked_pose([at.x, at.y, at.z], [turn.x, turn.y, turn.z, turn.w])?;
        let tracked = self.reader.read(stamp, pose, [twist.x, twist.y, twist.z])?;
        Ok(Odometry {
            pose: pose * self.body,
            ..tracked
        })
    }
}
