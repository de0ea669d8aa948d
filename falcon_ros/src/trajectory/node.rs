//! The trajectory node's loop.

use std::process::ExitCode;

use anyhow::Result;
use falcon_msgs::msg;
use falcon_planner::{Map, Mission};

use super::commands::{CommandOutput, CommandStream};
use super::event::Event;
use super::handover::Handover;
use super::operator;
use super::report::Reporter;
use crate::convert::planning::{check_within, read_plan};
use crate::display::VehicleDisplay;
use crate::map_replica::MapReplica;
use crate::odometry::OdometryInput;
use crate::peers::Peers;
use crate::runtime::{Node, Queue, Worker, timed};
use crate::task::Task;
use crate::{parameters, topics};

/// Runs the node.
pub fn run(node: &Node) -> Result<ExitCode> {
    let Some(task) = Task::read(node)? else {
        return Ok(ExitCode::SUCCESS);
    };
    let frame = parameters::FRAME.text(node)?;
    let mut mission = Mission::new(&task.settings);
    let output = CommandOutput::new(node, &frame)?;
    let mut odometry = OdometryInput::new(node)?;
    let mut handover = Handover::take_over(node, &mut mission)?;

    let queue = Queue::new(&node.health);
    let inputs = Worker::new(node, queue.clone());
    let mut replica = MapReplica::new(node, &task, &inputs, Event::Map)?;
    let odometry_topic = inputs.on(topics::ODOMETRY, move |queue, message| {
        if let Some(odometry) = odometry.read(&message) {
            queue.push(Event::Odometry(odometry));
        }
    })?;
    inputs.forward(topics::PLAN, Event::Plan)?;
    inputs.forward(topics::DIAGNOSTICS, Event::Diagnostics)?;
    operator::listen(node, &inputs, &queue)?;
    let mut is_piloted = operator::watch_pilot(node, &inputs, |queue, is_piloted| {
        queue.push(Event::Piloted(is_piloted))
    })?;

    let commands = CommandStream::start(node, output)?;
    let timings = node.output(topics::TIMING)?;
    let mut reporter = Reporter::new(node, odometry_topic)?;
    let mut display = VehicleDisplay::new(node, &frame, &task.settings)?;

    let mut peers = Peers::upstream(node);
    let mut vehicle = None;
    mission.set_piloted(is_piloted);
    while node.keeps_running() {
        let events = queue.wait();
        let round = commands.begin_round();
        let mut newest_plan = None;
        let mut replies = Vec::new();
        for event in events {
            match event {
                Event::Map(event) => {
                    replica.handle(event);
                }
                Event::Odometry(odometry) => {
                    mission.odometry(&odometry);
                    vehicle = Some(odometry);
                }
                Event::Plan(message) => newest_plan = Some(message),
                Event::Request(request, reply) => {
                    request.apply(&mut mission);
                    replies.extend(reply);
                }
                Event::Piloted(now_piloted) => {
                    if now_piloted != is_piloted {
                        is_piloted = now_piloted;
                        mission.set_piloted(is_piloted);
                    }
                }
                Event::Diagnostics(reports) => peers.hear(reports),
            }
        }

        let mut timing = None;
        if let Some(message) = newest_plan {
            timing = follow(node, &mut mission, &replica.map, message);
        }
        mission.supervise(&replica.map, node.now());
        round.fly(&mission, is_piloted);

        let stall_cause = || replica.refusal().or_else(|| peers.problem());
        reporter.publish(node, &mission, vehicle.is_some(), stall_cause);
        handover.remember(&mission);
        if let Some(timing) = timing {
            timings.send(timing);
        }
        for reply in replies {
            reply.send(reporter.summary());
        }
        display.show(vehicle.as_ref(), mission.trajectory());
    }
    Ok(ExitCode::SUCCESS)
}

/// Gives the mission a plan, and returns the times of that whole iteration. `None` if it is malformed.
fn follow(
    node: &Node,
    mission: &mut Mission,
    map: &Map,
    message: msg::Plan,
) -> Option<msg::Timing> {
    let plan = read_plan(&message).and_then(|plan| check_within(plan, &map.task_box()));
    let plan = node.health.count_failure("dropped plans", plan)?;
    let ((), trajectory_ms) = timed(|| mission.follow(map, &plan, node.now()));
    Some(msg::Timing {
        stamp: message.stamp,
        decomposition_ms: message.survey_ms,
        planning_ms: message.compute_ms,
        trajectory_ms,
    })
}
