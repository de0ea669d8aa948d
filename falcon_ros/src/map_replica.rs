//! A reader's copy of the map, kept in step with the mapping node's.

use std::time::Instant;

use anyhow::{Result, ensure};
use falcon_msgs::msg;
use falcon_planner::{Aabb, Map, MapDelta, MapError};
use std_msgs::msg::Empty;

use crate::runtime::{Health, Node, Output, Queue, Throttle, Worker};
use crate::task::Task;
use crate::tuning::{BACKUP_PERIOD, BOX_PATIENCE, SNAPSHOT_REQUEST_PERIOD};
use crate::{convert, topics};

/// A message for a [`MapReplica`].
pub enum MapEvent {
    Delta(msg::MapDelta),
    Doorways(msg::Doorways),
    BackupRequest,
}

/// Names one delta.
#[derive(Clone, Copy, PartialEq)]
struct DeltaId {
    /// Changes when the mapping node restarts.
    session: u64,
    sequence: u64,
}

pub struct MapReplica {
    pub map: Map,
    no_fly_boxes: Vec<Aabb>,
    /// The map from before a change in flight, until the new one has come.
    former_map: Vec<u8>,
    /// The stamp of the first delta applied.
    pub first_stamp: f64,
    /// Since when deltas have had another box.
    mismatched_since: Option<Instant>,
    /// The last delta applied.
    applied: Option<DeltaId>,
    /// Why the newest delta could not be applied.
    refusal: Option<String>,
    topic: String,
    reader: String,
    health: Health,
    requests: Output<Empty>,
    requesting: Throttle,
    backups: Output<msg::MapBackup>,
    backing_up: Throttle,
}

impl MapReplica {
    /// An empty replica. Its messages arrive on `inputs` as events, to be passed to [`handle`](Self::handle).
    pub fn new<Event>(
        node: &Node,
        task: &Task,
        inputs: &Worker<Queue<Event>>,
        event: fn(MapEvent) -> Event,
    ) -> Result<Self>
    where
        Event: Send + 'static,
    {
        inputs.on(topics::BACKUP_REQUEST, move |queue, _| {
            queue.push(event(MapEvent::BackupRequest))
        })?;
        inputs.on(topics::DOORWAYS, move |queue, doorways| {
            queue.push(event(MapEvent::Doorways(doorways)))
        })?;
        Ok(Self {
            map: Map::new(&task.settings, task.task_box)?,
            no_fly_boxes: task.settings.map.no_fly_boxes.clone(),
            former_map: Vec::new(),
            first_stamp: f64::NEG_INFINITY,
            mismatched_since: None,
            applied: None,
            refusal: None,
            topic: inputs.on(topics::DELTA, move |queue, delta| {
                queue.push(event(MapEvent::Delta(delta)))
            })?,
            reader: node.ros.name(),
            health: node.health.clone(),
            requests: node.output(topics::SNAPSHOT_REQUEST)?,
            requesting: Throttle::every(SNAPSHOT_REQUEST_PERIOD),
            backups: node.output(topics::BACKUP)?,
            backing_up: Throttle::every(BACKUP_PERIOD),
        })
    }

    /// Returns the delta, if the event brought one that the map took.
    pub fn handle(&mut self, event: MapEvent) -> Option<MapDelta> {
        match event {
            MapEvent::Delta(message) => {
                let result = self.apply(&message);
                self.refusal = result.as_ref().err().map(|error| format!("{error:#}"));
                self.health
                    .count_failure("dropped map deltas", result)
                    .flatten()
            }
            MapEvent::Doorways(message) => {
                let result = convert::map::read_doorways(&message);
                let doorways = self.health.count_failure("dropped doorways", result);
                self.map.set_doorways(doorways.unwrap_or_default());
                None
            }
            MapEvent::BackupRequest => {
                self.send_backup();
                None
            }
        }
    }

    /// Starts again from a snapshot, if the box or the no-fly boxes have changed.
    pub fn change(&mut self, task: &Task) -> Result<()> {
        let no_fly_boxes = &task.settings.map.no_fly_boxes;
        if task.task_box != self.map.task_box() || *no_fly_boxes != self.no_fly_boxes {
            if self.has_map() {
                self.former_map = self.map.to_bytes();
            }
            self.map = Map::new(&task.settings, task.task_box)?;
            self.no_fly_boxes.clone_from(no_fly_boxes);
            self.applied = None;
        }
        Ok(())
    }

    pub fn has_map(&self) -> bool {
        self.applied.is_some()
    }

    pub fn refusal(&self) -> Option<String> {
        self.refusal.clone()
    }

    /// What the replica is waiting for, if anything.
    pub fn problem(&self) -> Option<String> {
        if self.refusal.is_none() && !self.has_map() {
            return Some(format!("waiting for the map on {}", self.topic));
        }
        self.refusal()
    }

    fn send_backup(&mut self) {
        let saved_map = if !self.has_map() {
            self.former_map.clone()
        } else if self.backing_up.is_due() {
            self.map.to_bytes()
        } else {
            return;
        };
        self.backups.send(msg::MapBackup {
            reader: self.reader.clone(),
            saved_map,
        });
    }

    fn request_snapshot(&mut self) {
        if self.requesting.is_due() {
            self.requests.send(Empty::default());
        }
    }

    fn apply(&mut self, message: &msg::MapDelta) -> Result<Option<MapDelta>> {
        if message.voxel_size != self.map.voxel_size()
            || message.task_box != convert::corners(&self.map.task_box())
        {
            ensure!(
                self.mismatched_since
                    .get_or_insert_with(Instant::now)
                    .elapsed()
                    < BOX_PATIENCE,
                "the mapping node has another `box` or `map.voxel_size`: give every node the same settings"
            );
            return Ok(None);
        }
        self.mismatched_since = None;

        let id = DeltaId {
            session: message.session,
            sequence: message.sequence,
        };
        // A snapshot that another reader asked for holds nothing new.
        if self.applied == Some(id) {
            return Ok(None);
        }

        let delta = convert::map::read_delta(message);
        let is_known_session = self.applied.is_some_and(|last| last.session == id.session);
        if !is_known_session && !delta.is_snapshot {
            self.request_snapshot();
            return Ok(None);
        }

        match self.map.apply(&delta) {
            Ok(()) => {
                if self.applied.replace(id).is_none() {
                    self.first_stamp = delta.stamp;
                    self.former_map = Vec::new();
                }
                Ok(Some(delta))
            }
            Err(MapError::Gap { .. }) => {
                self.request_snapshot();
                Ok(None)
            }
            Err(error) => Err(error.into()),
        }
    }
}
