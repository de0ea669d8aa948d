//! A simulated quadrotor with a depth camera or LiDAR, in a scene read from a file or generated from a seed.
//!
//! A [`Scene`] is true geometry with a task box and a start. A [`Simulator`] flies a [`Robot`] in it and gives
//! odometry and sensor frames, which are all that a planner may see. A [`Scorer`] measures how much of the accessible
//! space the flight saw. A [`Team`] flies several in lockstep, with a radio between them. Nothing reads a clock, so a
//! seed repeats exactly.
//!
//! ```
//! use falcon_sim::{Robot, Scene, Scorer, Simulator};
//!
//! let (scene, robot) = (Scene::load("two_rooms")?, Robot::load("paper")?);
//! let mut simulator = Simulator::new(&scene, &robot, &robot.settings(), 0)?;
//! let mut scorer = Scorer::new(&scene, &robot, &robot.settings());
//! while simulator.time() < 1.0 {
//!     let _for_the_planner = (simulator.odometry(), simulator.take_frame());
//!     scorer.observe(simulator.time(), &simulator.pose());
//!     simulator.step(None);
//! }
//! assert!(scorer.seen_share() > 0.0 && !simulator.has_collided());
//! # Ok::<(), falcon_sim::Error>(())
//! ```
#![deny(missing_docs, unsafe_code)]

mod conditions;
mod draft;
mod error;
mod file;
mod generate;
mod geometry;
mod model;
mod people;
mod random;
mod rehearsal;
mod robot;
mod scene;
mod score;
mod seen_space;
mod sensor;
mod settings;
mod simulator;
mod soak;
mod team;
mod truth;
mod vehicle;
mod vehicle_file;
mod yaml;

pub use conditions::Conditions;
pub use error::Error;
pub use model::{Kind, Model};
pub use people::Person;
pub use rehearsal::Rehearsal;
pub use robot::Robot;
pub use scene::{Placement, Scene};
pub use score::Scorer;
pub use sensor::{Camera, Lidar, Sensor};
pub use settings::read_settings;
pub use simulator::{Faults, Simulator};
pub use soak::{SoakCase, soak_case};
pub use team::{Onboard, Packet, Team};
pub use vehicle_file::VehicleFile;
