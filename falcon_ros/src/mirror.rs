//! A reader's copy of the map, kept in step with the mapping node's.

use anyhow::{Result, ensure};
use falcon_msgs::msg;
use falcon_planner::{Map, MapDelta, MapError};
use std_msgs::msg::Empty;

use crate::runtime::{Health, Lane, Node, Output, Queue, Throttle};
use crate::task::Task;
use crate::{convert, topics};

/// A message for a [`Mirror`].
pub enum MapEvent {
    Delta(msg::MapDelta),
    BackupRequest,
}

pub struct Mirror {
    pub map: Map,
    /// The session and sequence number of the last delta applied.
    applied: Option<(u64, u64)>,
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

impl Mirror {
    /// An empty mirror. Its messages arrive on `inputs` as events, to be passed to [`handle`](Self::handle).
    pub fn new<Event>(
        node: &Node,
        task: &Task,
        inputs: &Lane<Queue<Event>>,
        event: fn(MapEvent) -> Event,
    ) -> Result<Self>
    where
        Event: Send + 'static,
    {
        inputs.on(topics::BACKUP_REQUEST, move |queue, _| {
            queue.push(event(MapEvent::BackupRequest))
        })?;
        Ok(Self {
            map: Map::new(&task.settings, task.task_box)?,
            applied: None,
            refusal: None,
            topic: inputs.on(topics::DELTA, move |queue, delta| {
                queue.push(event(MapEvent::Delta(delta)))
            })?,
            reader: node.ros.name(),
            health: node.health.clone(),
            requests: node.output(topics::SNAPSHOT_REQUEST)?,
            requesting: Throttle::every(0.25),
            backups: node.output(topics::BACKUP)?,
            backing_up: Throttle::every(1.0),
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
            MapEvent::BackupRequest => {
                // Requests are repeated faster than a large map can be sent.
                if !self.has_map() || self.backing_up.is_due() {
                    let saved_map = if self.has_map() {
                        self.map.to_bytes()
                    } else {
                        Vec::new()
                    };
                    self.backups.send(msg::MapBackup {
                        reader: self.reader.clone(),
                        saved_map,
                    });
                }
                None
            }
        }
    }

    pub fn has_map(&self) -> bool {
        self.applied.is_some()
    }

    pub fn refusal(&self) -> Option<String> {
        self.refusal.clone()
    }

    /// What the mirror is waiting for, if anything.
    pub fn problem(&self) -> Option<String> {
        self.refusal()
            .or_else(|| (!self.has_map()).then(|| format!("waiting for the map on {}", self.topic)))
    }

    fn apply(&mut self, message: &msg::MapDelta) -> Result<Option<MapDelta>> {
        ensure!(
            message.voxel_size == self.map.voxel_size()
                && message.task_box == convert::corners(&self.map.task_box()),
            "the mapping node has another `box` or `map.voxel_size`: give every node the same settings"
        );
        let place = (message.session, message.sequence);
        // A snapshot that another reader asked for holds nothing new.
        if self.applied == Some(place) {
            return Ok(None);
        }
        let delta = convert::map::read_delta(message);
        let is_known_session = self
            .applied
            .is_some_and(|(session, _)| session == message.session);
        match (is_known_session || delta.is_snapshot).then(|| self.map.apply(&delta)) {
            Some(Ok(())) => {
                self.applied = Some(place);
                return Ok(Some(delta));
            }
            Some(Err(MapError::Gap { .. })) | None if self.requesting.is_due() => {
                self.requests.send(Empty::default())
            }
            Some(Err(MapError::Gap { .. })) | None => {}
            Some(Err(error)) => return Err(error.into()),
        }
        Ok(None)
    }
}
