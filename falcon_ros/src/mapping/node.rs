//! The mapping node's loop.

use std::process::ExitCode;
use std::time::{SystemTime, UNIX_EPOCH};

use anyhow::Result;
use falcon_msgs::msg;
use falcon_planner::{Doorway, Map, MapDelta, MapSharing, Mapper};
use std_msgs::msg::Float32;

use super::event::Event;
use super::frames::Frames;
use super::projection::ProjectedMap;
use super::storage;
use super::tuning::COVERAGE_PERIOD;
use crate::changes::Changes;
use crate::display::MapDisplay;
use crate::odometry::OdometryInput;
use crate::runtime::{Node, Output, Queue, Throttle, Worker, timed};
use crate::task::Task;
use crate::team::Radio;
use crate::{convert, parameters, topics};

/// Runs the node.
pub fn run(node: &Node) -> Result<ExitCode> {
    let Some(task) = Task::read(node)? else {
        return Ok(ExitCode::SUCCESS);
    };
    let mut mapper = Mapper::new(&task.settings, task.task_box)?;
    let mut deltas = DeltaOutput::new(node)?;
    let coverage = node.output(topics::COVERAGE)?;
    let mut display = MapDisplay::new(node, &parameters::FRAME.text(node)?)?;
    let mut projection = ProjectedMap::new(node)?;
    let odometry = OdometryInput::new(node)?;
    let mut changes = Changes::new(node, &task)?;

    let has_restarted = storage::restore(node, &mut mapper, &mut changes)?;
    // A node that restarts in flight must lay no start bubble.
    let mut was_in_charge = has_restarted || task.settings.mission.auto_start;

    let mut team = None;
    if let Some(radio) = Radio::behind_antenna(node)? {
        let sharing = MapSharing::new(&task.settings, task.task_box, &radio.new_session())?;
        team = Some((radio, sharing));
    }

    let queue = Queue::new(&node.health);
    let odometry_topic = subscribe(node, &queue, odometry)?;
    storage::serve_saving(node, &queue)?;
    let mut frames = Frames::new(node, &task, &queue, odometry_topic)?;

    let mut reporting = Throttle::every(COVERAGE_PERIOD);
    let mut setup_warning = None;
    while node.keeps_running() {
        if let Some(task) = changes.follow()
            && storage::move_into_box(&mut mapper, task)?
        {
            deltas.restart();
        }

        let mut is_snapshot_wanted = false;
        for event in queue.wait() {
            match event {
                Event::Odometry(estimate) => frames.odometry(estimate),
                Event::Reading => {}
                Event::InCharge(is_in_charge) => {
                    if is_in_charge && !was_in_charge {
                        mapper.set_off();
                    }
                    was_in_charge = is_in_charge;
                }
                Event::Displaced(is_displaced) => frames.is_displaced = is_displaced,
                Event::SnapshotRequest => is_snapshot_wanted = true,
                Event::Save(reply) => reply.send(mapper.map().to_bytes()),
            }
        }
        if is_snapshot_wanted {
            deltas.send_snapshot(mapper.map());
        }

        if let Some((radio, sharing)) = &mut team {
            radio.receive(|packet| sharing.receive(packet, node.now()));
            radio.send(sharing.transmit(node.now()));
        }

        if let Some(frame) = frames.newest() {
            let (result, compute_ms) = timed(|| match &mut team {
                Some((_, sharing)) => sharing.integrate(&mut mapper, &frame),
                None => mapper.integrate(&frame),
            });
            if let Some(delta) = frames.note_result(result) {
                deltas.send(delta, mapper.map(), compute_ms);
            }
        }

        if reporting.is_due() {
            setup_warning = frames.setup_warning();
            coverage.send(Float32 {
                data: mapper.map().coverage() as f32,
            });
        }
        let problem = frames.problem(node.now());
        node.health
            .set_problem(problem.or_else(|| setup_warning.clone()));
        display.show(mapper.map());
        projection.publish(mapper.map());
    }
    Ok(ExitCode::SUCCESS)
}

/// Subscribes to all but the sensor, and returns the odometry topic's full name.
fn subscribe(node: &Node, queue: &Queue<Event>, odometry: OdometryInput) -> Result<String> {
    let inputs = Worker::new(node, queue.clone());
    inputs.forward(topics::SNAPSHOT_REQUEST, |_| Event::SnapshotRequest)?;
    inputs.forward(topics::MEMORY, |memory| {
        Event::Displaced(memory.is_displaced)
    })?;
    inputs.forward(topics::IN_CHARGE, |message| Event::InCharge(message.data))?;
    odometry.listen(&inputs, |queue, estimate| {
        queue.push(Event::Odometry(estimate))
    })
}

/// Publishes the map's changes. The stream opens with a snapshot, at the first frame.
struct DeltaOutput {
    output: Output<msg::MapDelta>,
    doorways: Output<msg::Doorways>,
    sent_doorways: Vec<Doorway>,
    /// Tells this process's deltas from those before a restart.
    session: u64,
    has_published: bool,
}

impl DeltaOutput {
    fn new(node: &Node) -> Result<Self> {
        Ok(Self {
            output: node.output(topics::DELTA)?,
            doorways: node.output(topics::DOORWAYS)?,
            sent_doorways: Vec::new(),
            session: SystemTime::now().duration_since(UNIX_EPOCH)?.as_nanos() as u64,
            has_published: false,
        })
    }

    /// Opens the stream anew, for a map whose deltas count from the beginning.
    fn restart(&mut self) {
        self.session += 1;
        self.has_published = false;
    }

    fn send(&mut self, delta: MapDelta, map: &Map, compute_ms: f64) {
        if !self.has_published || map.doorways() != self.sent_doorways {
            self.sent_doorways = map.doorways().to_vec();
            self.doorways.send(convert::map::doorways(map.doorways()));
        }

        let delta = if self.has_published {
            delta
        } else {
            map.snapshot()
        };
        let message = convert::map::delta(&delta, map, self.session, compute_ms);
        self.output.send(message);
        self.has_published = true;
    }

    fn send_snapshot(&self, map: &Map) {
        if self.has_published {
            let message = convert::map::delta(&map.snapshot(), map, self.session, 0.0);
            self.output.send(message);
        }
    }
}
