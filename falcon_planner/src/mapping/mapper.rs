//! The mapping stage: the steps from a frame to a delta.

use super::blindness::is_blind;
use super::doorways::Passages;
use super::evidence::EvidenceStore;
use super::free_space::add_free_space;
use super::movers::Movers;
use super::start_bubble::StartBubble;
use super::team_layers::TeamNews;
use super::tuning::CLOCK_RESET;
use super::view::DepthView;
use super::{image, lidar};
use crate::geometry::{Aabb, Capsule, Pose, Vec3};
use crate::grid::BlockIndex;
use crate::map::{Map, MapError, Voxels};
use crate::messages::MapDelta;
use crate::sensing::{DepthImage, Frame, FrameError, Measurement};
use crate::settings::{Settings, SettingsError};

/// The mapping stage: the only writer of the map.
pub struct Mapper {
    settings: Settings,
    evidence: EvidenceStore,
    movers: Movers,
    passages: Passages,
    start_bubble: StartBubble,
    /// A saved map was loaded, which readers do not have yet.
    is_snapshot_due: bool,
    /// Of the last frame, which is later than the map's while the sensor is blind.
    last_stamp: Option<f64>,
}

impl Mapper {
    /// A mapper with an empty map.
    pub fn new(settings: &Settings, task_box: Aabb) -> Result<Self, SettingsError> {
        let map = Map::new(settings, task_box)?;
        let start_bubble = if settings.mission.auto_start {
            StartBubble::AtNextFrame
        } else {
            StartBubble::Nowhere
        };
        Ok(Self {
            settings: settings.clone(),
            evidence: EvidenceStore::new(map, settings),
            movers: Movers::default(),
            passages: Passages::default(),
            start_bubble,
            is_snapshot_due: false,
            last_stamp: None,
        })
    }

    /// The map so far.
    pub fn map(&self) -> &Map {
        self.evidence.map()
    }

    /// Takes over the blocks of a map saved by [`Map::to_bytes`]. The next delta is a snapshot.
    pub fn load(&mut self, bytes: &[u8]) -> Result<(), MapError> {
        for (block, voxels) in self.map().decode(bytes)? {
            self.evidence.replace_block(block, voxels);
        }
        self.evidence
            .commit(self.map().sequence(), self.map().stamp());
        self.is_snapshot_due = true;
        Ok(())
    }

    /// Says that the vehicle hovers in the clear and is about to fly by itself, so the start bubble belongs
    /// here. Call it when the mission starts, and when a pilot hands back. `mission.auto_start` implies it.
    pub fn set_off(&mut self) {
        self.start_bubble = StartBubble::AtNextFrame;
    }

    /// Adds a frame to the map, and returns what it changed. A frame that is refused changes nothing.
    ///
    /// A frame with next to no readings leaves the map's stamp as it was, which tells readers that the sensor is blind.
    pub fn integrate(&mut self, frame: &Frame) -> Result<MapDelta, FrameError> {
        self.check(frame)?;
        let pose = &frame.sensor_pose;
        if self.settings.safety.people {
            let (position, range) = (&pose.translation.vector, self.settings.sensor.range);
            self.movers
                .update(&mut self.evidence, position, range, frame.stamp);
        }

        let views = match &frame.measurement {
            Measurement::Depth(image) => self.add_image(image, pose),
            Measurement::Points(scan) => {
                lidar::add_scan(&mut self.evidence, &self.settings, scan, pose)
            }
        };
        self.start_bubble
            .assume_free(&mut self.evidence, pose, &views, &self.settings);

        let is_first = self.last_stamp.is_none();
        self.last_stamp = Some(frame.stamp);
        let stamp = if !is_first && is_blind(&frame.measurement, &self.settings) {
            self.map().stamp()
        } else {
            frame.stamp
        };
        let delta = self.commit(stamp);

        let sensor = &pose.translation.vector;
        let doorways = self
            .passages
            .update(&self.evidence, &views, sensor, &self.settings);
        self.evidence.set_doorways(doorways);
        Ok(delta)
    }

    /// Takes in what the team knows. It enters the map with the next frame, which is taken from `sensor`.
    pub(crate) fn take_in(&mut self, news: TeamNews, sensor: &Vec3) {
        let room = self.settings.route_clearance() + self.map().voxel_size();
        self.evidence
            .take_in(news, &Capsule::line(*sensor, *sensor).grown(room));
    }

    /// What the vehicle's own readings have changed since the last call, for its team.
    pub(crate) fn take_observations(&mut self) -> Vec<(BlockIndex, Voxels)> {
        self.evidence.take_observations()
    }

    fn check(&self, frame: &Frame) -> Result<(), FrameError> {
        frame.validate()?;
        let age = self.last_stamp.map_or(0.0, |last| last - frame.stamp);
        if age > 0.0 && age < CLOCK_RESET {
            return Err(FrameError::OutOfOrder(age));
        }
        Ok(())
    }

    /// Adds an image's obstacles and free space, and returns its views.
    fn add_image(&mut self, image: &DepthImage, pose: &Pose) -> Vec<DepthView> {
        let views = image::add_obstacles(&mut self.evidence, &self.settings, image, pose);
        for view in &views {
            add_free_space(&mut self.evidence, view, self.settings.sensor.range);
        }
        views
    }

    /// Writes the frame's results into the map, and returns the delta for its readers.
    fn commit(&mut self, stamp: f64) -> MapDelta {
        let changed_slots = self.evidence.commit(self.map().sequence() + 1, stamp);
        if self.is_snapshot_due {
            self.is_snapshot_due = false;
            return self.map().snapshot();
        }
        self.map().delta_of(changed_slots.into_iter())
    }
}
