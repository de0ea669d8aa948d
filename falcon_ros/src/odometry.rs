//! The odometry input.

use std::str::FromStr;

use anyhow::{Result, bail, ensure};
use falcon_planner::input::{OdometryPreset, OdometryReader, checked_pose};
use falcon_planner::{Odometry, Pose};
use rclrs::DynamicMessageView;

use crate::runtime::{Health, Node, Worker, seconds_on};
use crate::topics::Topic;
use crate::tuning::MAX_ODOMETRY_LEAD;
use crate::{convert, parameters, px4, topics};

/// Where odometry comes from.
#[derive(Clone, Copy, PartialEq)]
pub enum Estimator {
    /// `nav_msgs/Odometry`, with the twist of this preset.
    Ros(OdometryPreset),
    /// `px4_msgs/VehicleOdometry`.
    Px4,
}

impl FromStr for Estimator {
    type Err = anyhow::Error;

    fn from_str(name: &str) -> Result<Self> {
        Ok(match (name, name.parse()) {
            (_, Ok(preset)) => Self::Ros(preset),
            ("px4", _) => Self::Px4,
            // Its twist is a mean over ten poses, and lags. So velocity is taken from the positions.
            ("isaac_vslam", _) => Self::Ros(OdometryPreset::FastLio),
            (_, Err(error)) => bail!("{error}, px4, isaac_vslam"),
        })
    }
}

/// One message of odometry.
pub struct Estimate {
    pub odometry: Odometry,
    /// Whether the estimator says that it has reset itself since the last.
    pub is_reset: bool,
    pub frames: FrameNames,
}

/// As the estimator gives them; empty if it does not.
#[derive(Default)]
pub struct FrameNames {
    pub world: String,
    pub tracked: String,
}

/// Reads an estimator's messages, and drops and counts what is malformed.
pub struct OdometryInput {
    estimator: Estimator,
    topic: Topic<nav_msgs::msg::Odometry>,
    reader: OdometryReader,
    /// The estimator's world in ours.
    origin: Pose,
    /// The body in the frame that odometry tracks.
    body: Pose,
    reset_counter: Option<u64>,
    clock: rclrs::Clock,
    health: Health,
}

impl OdometryInput {
    /// The odometry that the parameters describe.
    pub fn new(node: &Node) -> Result<Self> {
        let mount = parameters::ODOMETRY_MOUNT.mount(node)?.unwrap_or_default();
        Ok(Self {
            topic: topics::ODOMETRY,
            origin: parameters::ODOMETRY_ORIGIN.mount(node)?.unwrap_or_default(),
            body: mount.inverse(),
            ..Self::of_autopilot(node, parameters::ODOMETRY.parsed(node)?)
        })
    }

    /// The autopilot's own estimate, as it is.
    pub fn of_autopilot(node: &Node, estimator: Estimator) -> Self {
        let twist = match estimator {
            Estimator::Ros(preset) => preset,
            // Its velocity is read into the world's frame.
            Estimator::Px4 => OdometryPreset::VinsFusion,
        };
        Self {
            estimator,
            topic: topics::MAVROS_ODOMETRY,
            reader: OdometryReader::new(twist),
            origin: Pose::identity(),
            body: Pose::identity(),
            reset_counter: None,
            clock: node.ros.get_clock(),
            health: node.health.clone(),
        }
    }

    pub fn estimator(&self) -> Estimator {
        self.estimator
    }

    /// Whether both give the same poses. A preset's name does not tell, since a topic may be remapped.
    pub fn is_same_as(&self, other: &Self, node: &Node) -> Result<bool> {
        let is_same_topic = match (self.estimator, other.estimator) {
            (Estimator::Ros(_), Estimator::Ros(_)) => {
                node.resolve(self.topic.clone())? == node.resolve(other.topic.clone())?
            }
            (one, other) => one == other,
        };
        Ok(is_same_topic && self.origin == other.origin && self.body == other.body)
    }

    /// Subscribes, and returns the topic's full name.
    pub fn listen<State: Send + Sync>(
        mut self,
        worker: &Worker<State>,
        deliver: impl Fn(&mut State, Estimate) + Send + Sync + 'static,
    ) -> Result<String> {
        let health = self.health.clone();
        let deliver = move |state: &mut State, estimate: Result<Estimate>| {
            if let Some(estimate) = health.count_failure("dropped odometry", estimate) {
                deliver(state, estimate);
            }
        };
        match self.estimator {
            Estimator::Ros(_) => worker.on(self.topic.clone(), move |state, message| {
                deliver(state, self.read(message))
            }),
            Estimator::Px4 => worker.on_optional(topics::PX4_ODOMETRY, move |state, message| {
                deliver(state, self.read_px4(&message.view()))
            }),
        }
    }

    fn read(&mut self, message: nav_msgs::msg::Odometry) -> Result<Estimate> {
        let stamp = convert::seconds(&message.header.stamp);
        let at = &message.pose.pose.position;
        let turn = &message.pose.pose.orientation;
        let twist = &message.twist.twist.linear;
        let pose = checked_pose([at.x, at.y, at.z], [turn.x, turn.y, turn.z, turn.w])?;
        Ok(Estimate {
            odometry: self.of_body(stamp, pose, [twist.x, twist.y, twist.z])?,
            is_reset: false,
            frames: FrameNames {
                world: message.header.frame_id,
                tracked: message.child_frame_id,
            },
        })
    }

    fn read_px4(&mut self, message: &DynamicMessageView) -> Result<Estimate> {
        let read = px4::read_odometry(message)?;
        let odometry = self.of_body(read.stamp, read.pose, read.velocity.into())?;
        let last_counter = self.reset_counter.replace(read.reset_counter);
        Ok(Estimate {
            odometry,
            is_reset: last_counter.is_some_and(|last| last != read.reset_counter),
            frames: FrameNames::default(),
        })
    }

    fn of_body(&mut self, stamp: f64, pose: Pose, twist: [f64; 3]) -> Result<Odometry> {
        let now = seconds_on(&self.clock);
        // Simulated time is zero until the first tick arrives.
        let is_ahead = now > 0.0 && stamp > now + MAX_ODOMETRY_LEAD;
        ensure!(
            !is_ahead,
            "its stamp is ahead of this node's clock: check `use_sim_time` and the hosts' clocks"
        );

        let tracked = self.reader.read(stamp, pose, twist)?;
        Ok(Odometry {
            stamp,
            pose: self.origin * pose * self.body,
            velocity: self.origin.rotation * tracked.velocity,
        })
    }
}
