//! The mapping node: depth or points, and odometry, in; map deltas out.

mod frames;
mod mounting;
mod sensor;
mod storage;

use std::process::ExitCode;
use std::time::{SystemTime, UNIX_EPOCH};

use anyhow::Result;
use falcon_planner::{Mapper, Odometry};
use std_msgs::msg::Float32;

use crate::display::MapDisplay;
use crate::odometry::OdometryInput;
use crate::runtime::{Lane, Node, Queue, Reply, Throttle, timed};
use crate::task::Task;
use crate::{convert, parameters, topics};
use frames::Frames;
pub(crate) use mounting::optical_frame;

enum Event {
    Odometry(Odometry),
    /// A reading waits in the sensor's own queue, which is much shorter.
    Reading,
    /// Whether odometry has jumped away from the map's frame.
    Displaced(bool),
    /// Whether the mission has started, and no pilot is flying.
    InCharge(bool),
    SnapshotRequest,
    Save(Reply<Vec<u8>>),
}

/// Runs the node.
pub fn run(node: &Node) -> Result<ExitCode> {
    let Some(task) = Task::read(node)? else {
        return Ok(ExitCode::SUCCESS);
    };
    let mut mapper = Mapper::new(&task.settings, task.task_box)?;
    let deltas = node.output(topics::DELTA)?;
    let coverage = node.output(topics::COVERAGE)?;
    let mut display = MapDisplay::new(node, &parameters::FRAME.text(node)?)?;
    let mut odometry = OdometryInput::new(node)?;
    // A node that restarts in flight must lay no start bubble.
    let mut was_in_charge =
        storage::restore(node, &mut mapper)? || task.settings.mission.auto_start;

    let queue = Queue::new(&node.health);
    let inputs = Lane::new(node, queue.clone());
    inputs.forward(topics::SNAPSHOT_REQUEST, |_| Event::SnapshotRequest)?;
    inputs.forward(topics::MEMORY, |memory| {
        Event::Displaced(memory.is_displaced)
    })?;
    inputs.forward(topics::IN_CHARGE, |message| Event::InCharge(message.data))?;
    let odometry_topic = inputs.on(topics::ODOMETRY, move |queue, message| {
        if let Ok(odometry) = odometry.read(&message) {
            queue.push(Event::Odometry(odometry));
        }
    })?;
    storage::serve_saving(node, &queue)?;
    let mut frames = Frames::new(node, &task, &queue, odometry_topic)?;

    let session = SystemTime::now().duration_since(UNIX_EPOCH)?.as_nanos() as u64;
    let (mut has_published, mut reporting) = (false, Throttle::every(0.5));
    while node.keeps_running() {
        let mut is_snapshot_wanted = false;
        for event in queue.wait() {
            match event {
                Event::Odometry(odometry) => frames.odometry(&odometry),
                Event::Reading => {}
                Event::InCharge(is_in_charge) => {
                    if !std::mem::replace(&mut was_in_charge, is_in_charge) && is_in_charge {
                        mapper.set_off();
                    }
                }
                Event::Displaced(is_displaced) => frames.is_displaced = is_displaced,
                Event::SnapshotRequest => is_snapshot_wanted = has_published,
                Event::Save(reply) => reply.send(mapper.map().to_bytes()),
            }
        }
        if is_snapshot_wanted {
            deltas.send(convert::map::delta(
                &mapper.map().snapshot(),
                mapper.map(),
                session,
                0.0,
            ));
        }
        if let Some(frame) = frames.newest() {
            let (delta, compute_ms) = timed(|| mapper.integrate(&frame));
            if let Some(delta) = frames.note_result(delta) {
                let delta = if has_published {
                    delta
                } else {
                    mapper.map().snapshot()
                };
                deltas.send(convert::map::delta(
                    &delta,
                    mapper.map(),
                    session,
                    compute_ms,
                ));
                has_published = true;
            }
        }
        if reporting.is_due() {
            coverage.send(Float32 {
                data: mapper.map().coverage() as f32,
            });
        }
        node.health.set_problem(frames.problem(node.now()));
        display.show(mapper.map());
    }
    Ok(ExitCode::SUCCESS)
}
