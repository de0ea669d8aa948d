//! The `odom` input.

use anyhow::{Result, ensure};
use falcon_planner::input::{OdometryReader, checked_pose};
use falcon_planner::{Odometry, Pose};

use crate::runtime::{Health, Node, seconds_on};
use crate::{convert, parameters};

/// Odometry stamped further ahead of the clock would keep the watchdog from noticing its loss, s.
const MAX_LEAD: f64 = 0.5;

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

    pub fn read(&mut self, message: &nav_msgs::msg::Odometry) -> Result<Odometry> {
        self.checked(message)
            .inspect_err(|error| self.health.count("dropped odometry", error))
    }

    fn checked(&mut self, message: &nav_msgs::msg::Odometry) -> Result<Odometry> {
        let (stamp, now) = (
            convert::seconds(&message.header.stamp),
            seconds_on(&self.clock),
        );
        // Simulated time is zero until the first tick arrives.
        let is_ahead = now > 0.0 && stamp > now + MAX_LEAD;
        ensure!(
            !is_ahead,
            "its stamp is ahead of this node's clock: check `use_sim_time` and the hosts' clocks"
        );
        let (at, turn, twist) = (
            &message.pose.pose.position,
            &message.pose.pose.orientation,
            &message.twist.twist.linear,
        );
        let pose = checked_pose([at.x, at.y, at.z], [turn.x, turn.y, turn.z, turn.w])?;
        Ok(Odometry {
            pose: pose * self.body,
            ..self.reader.read(stamp, pose, [twist.x, twist.y, twist.z])?
        })
    }
}
