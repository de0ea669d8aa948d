//! Exploration planning for a drone with a depth sensor, after the FALCON paper.
//!
//! The crate has no ROS, clock or file I/O. Lengths are metres, times seconds and angles radians, in a
//! world frame with z up; the body frame is x forward, y left, z up.
//!
//! An [`Explorer`] runs the stages in lockstep: [`Mapper`], [`Preprocessor`], [`Planner`] and [`Mission`]. Give it
//! odometry and frames, call [`Explorer::step`], and fly its setpoints. A [`Strategy`] adds a planner of your own.
//! The `own_simulator` and `own_strategy` examples fly whole missions.
//!
//! ```
//! use falcon_planner::{Aabb, Explorer, MissionState, Odometry, Planner, Pose, Settings, Vec3};
//!
//! let settings = Settings::default();
//! let task_box = Aabb::new(Vec3::zeros(), Vec3::new(20.0, 10.0, 3.0));
//! let mut explorer = Explorer::new(&settings, task_box, Planner::named("falcon", &settings, 0)?)?;
//!
//! // In each cycle of the controller:
//! let (now, pose) = (0.0, Pose::translation(2.0, 5.0, 1.0));
//! explorer.odometry(&Odometry { stamp: now, pose, velocity: Vec3::zeros() });
//! explorer.step(now, &mut |_stage| {});
//! let setpoint = explorer.setpoint(now).expect("odometry has come");
//!
//! // Until `map_frame` gets the first depth, the vehicle is told to hover.
//! assert_eq!(explorer.status().state, MissionState::Waiting);
//! assert!((setpoint.position - pose.translation.vector).norm() < 1e-9);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
#![deny(missing_docs, unsafe_code)]

pub mod input;
pub mod solver;

mod explorer;
mod geometry;
mod grid;
mod map;
mod mapping;
mod messages;
mod mission;
mod parallel;
mod planning;
mod preprocessing;
mod search;
mod sensing;
mod settings;
mod team;
mod trajectory;

#[cfg(test)]
mod testing;

pub use explorer::{Explorer, Stage};
pub use geometry::{Aabb, Pose, Vec3, heading, wrap_angle};
pub use map::{Doorway, Map, MapError, SavedMap};
pub use mapping::Mapper;
pub use messages::{
    BlockUpdate, Frontier, MapDelta, MissionState, Plan, Setpoint, Status, Survey, TimedYaw,
    Verdict, Viewpoint, Waypoint, Zone, ZoneEdge,
};
pub use mission::{GoalError, Mission};
pub use planning::{Choice, Planner, Replanner, Situation, Strategy, UnknownPlanner};
pub use preprocessing::Preprocessor;
pub use sensing::{DepthImage, Frame, FrameError, Intrinsics, Measurement, Odometry};
pub use settings::{
    MapSettings, MissionSettings, PlanningSettings, SafetySettings, SensorSettings, SettingEntry,
    SettingValue, Settings, SettingsError, VehicleSettings,
};
pub use team::{MapSharing, Refusal, Refusals, TeamCommand, TeamError, TeamSettings};
pub use trajectory::Trajectory;

// The same types under their names in release 0.1.
pub use messages::TimedYaw as Cue;
pub use preprocessing::Preprocessor as Surveyor;
