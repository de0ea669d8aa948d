//! What the stages hand to each other. These are plain data, so that ROS can carry them between nodes.
//!
//! It may use `geometry`.

use crate::geometry::{Aabb, Vec3};

/// The state of a block of 8x8x8 voxels. Voxel (x, y, z) is bit `x + 8 * y` of word `z`; one that is
/// neither free nor occupied is unknown.
#[derive(Clone, Debug, PartialEq)]
pub struct BlockUpdate {
    /// The block's place in the map's grid.
    pub index: [i32; 3],
    /// The free voxels.
    pub free: [u64; 8],
    /// The occupied voxels.
    pub occupied: [u64; 8],
}

/// The blocks that one frame changed, or the whole map.
#[derive(Clone, Debug, PartialEq)]
pub struct MapDelta {
    /// One more than that of the delta before it. Every frame makes a delta, even an empty one.
    pub sequence: u64,
    /// The stamp of the newest frame in it.
    pub stamp: f64,
    /// Whether it replaces the reader's map.
    pub is_snapshot: bool,
    /// The blocks, each whole.
    pub blocks: Vec<BlockUpdate>,
    /// The box around the blocks, if there are any.
    pub updated_box: Option<Aabb>,
}

/// A connected region of one cell, either free or unknown.
#[derive(Clone, Debug, PartialEq)]
pub struct Zone {
    /// A point inside the zone, near its centroid.
    pub centre: Vec3,
    /// Whether the vehicle can fly in it; otherwise it is unknown.
    pub is_free: bool,
    /// Its volume, m³.
    pub volume: f64,
}

/// An edge of the connectivity graph. It is a portal if it joins a free zone to an unknown one.
#[derive(Clone, Debug, PartialEq)]
pub struct ZoneEdge {
    /// Indices into [`Survey::zones`].
    pub zones: [u32; 2],
    /// The length of the path between the centres, with the penalty on unknown space.
    pub length: f64,
}

/// A pose from which a frontier can be seen.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Viewpoint {
    /// Where the vehicle is.
    pub position: Vec3,
    /// Where it faces.
    pub yaw: f64,
    /// How far the yaw may differ with the same points in view.
    pub yaw_slack: f64,
    /// The share of the frontier in view, 0 to 1.
    pub coverage: f64,
    /// The unknown volume in view through the frontier, m³.
    pub gain: f64,
}

/// A cluster of the boundary between free and unknown space.
#[derive(Clone, Debug, PartialEq)]
pub struct Frontier {
    /// Stays the same for as long as the cluster does.
    pub id: u64,
    /// The centroid.
    pub centre: Vec3,
    /// Its area, m².
    pub area: f64,
    /// An even sample of its points.
    pub points: Vec<Vec3>,
    /// Its viewpoints, the representative first. Empty if it cannot be seen from anywhere reachable.
    pub viewpoints: Vec<Viewpoint>,
    /// The index of the zone that holds the representative.
    pub zone: Option<u32>,
}

/// What is left to explore: the result of the paper's preprocessing (section IV).
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Survey {
    /// The stamp of the map that it describes.
    pub stamp: f64,
    /// The zones that can be reached, the vehicle's first.
    pub zones: Vec<Zone>,
    /// The connectivity graph.
    pub edges: Vec<ZoneEdge>,
    /// The frontier clusters.
    pub frontiers: Vec<Frontier>,
}

/// A point of a [`Plan`]'s path.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Waypoint {
    /// Where to pass.
    pub position: Vec3,
    /// The yaw to have there, if this is a viewpoint.
    pub yaw: Option<f64>,
}

/// The yaw to turn to during a stretch of a [`Plan`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TimedYaw {
    /// It holds from the end of the one before it until this time.
    pub until: f64,
    /// The yaw to turn to.
    pub yaw: f64,
}

/// What planning concludes about the mission.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Verdict {
    /// There is more to see.
    #[default]
    Explore,
    /// Nothing that can be reached is left to see.
    Complete,
    /// Space that the body could reach is left, but the vehicle cannot get to it or see it.
    Stuck,
}

/// The result of one planning iteration.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Plan {
    /// The stamp of the map that it used.
    pub stamp: f64,
    /// Whether to go on.
    pub verdict: Verdict,
    /// The local path, from the vehicle through the next viewpoints. Empty to keep the last one.
    pub path: Vec<Waypoint>,
    /// How to turn along it. Without timed yaws, the vehicle turns at once to each viewpoint's yaw.
    pub cues: Vec<TimedYaw>,
    /// The coverage path, for display.
    pub coverage_path: Vec<Vec3>,
    /// At the end, a point of each place that was left unseen, the gravest first.
    pub unreachable: Vec<Vec3>,
}

/// The motion that the vehicle is to have at one instant.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Setpoint {
    /// Position.
    pub position: Vec3,
    /// Velocity.
    pub velocity: Vec3,
    /// Acceleration.
    pub acceleration: Vec3,
    /// Jerk.
    pub jerk: Vec3,
    /// Yaw, in ±π.
    pub yaw: f64,
    /// Yaw rate.
    pub yaw_rate: f64,
    /// Yaw acceleration.
    pub yaw_acceleration: f64,
}

/// Where the mission stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MissionState {
    /// Not started, or an input has not arrived yet.
    Waiting,
    /// Flying the planner's path.
    Exploring,
    /// Hovering on request.
    Paused,
    /// Hovering until a fault clears.
    Holding,
    /// Flying back to the start.
    Returning,
    /// Back at the start, with space left to explore.
    Home,
    /// All that can be reached has been seen.
    Complete,
    /// Ended, unable to go on.
    Stuck,
}

impl MissionState {
    /// The name used in status messages.
    pub fn name(self) -> &'static str {
        match self {
            Self::Waiting => "waiting",
            Self::Exploring => "exploring",
            Self::Paused => "paused",
            Self::Holding => "holding",
            Self::Returning => "returning",
            Self::Home => "home",
            Self::Complete => "complete",
            Self::Stuck => "stuck",
        }
    }

    /// Whether the mission is over.
    pub fn has_ended(self) -> bool {
        matches!(self, Self::Home | Self::Complete | Self::Stuck)
    }

    /// Whether it is over, or only the way home is left.
    pub(crate) fn is_past_exploring(self) -> bool {
        self.has_ended() || self == Self::Returning
    }
}

/// The mission's state and the reason for it.
#[derive(Clone, Debug, PartialEq)]
pub struct Status {
    /// The state.
    pub state: MissionState,
    /// Why, in words for the operator.
    pub reason: String,
}
