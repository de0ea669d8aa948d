//! The trajectory node's loop.

use std::process::ExitCode;

use anyhow::Result;
use falcon_msgs::msg;
use falcon_planner::{Map, Mission};

use super::autopilot::Autopilot;
use super::changer::Changer;
use super::commands::{CommandOutput, CommandStream};
use super::event::{Event, Request, Scope};
use super::handover::Handover;
use super::operator;
use super::pilot::Pilot;
use super::readiness::Readiness;
use super::report::Reporter;
use super::tuning::TEAM_ROUND;
use crate::convert::planning::{check_within, read_plan};
use crate::display::{MissionDisplay, VehicleDisplay};
use crate::map_replica::MapReplica;
use crate::odometry::OdometryInput;
use crate::peers::Peers;
use crate::runtime::{Node, Queue, Worker, timed};
use crate::task::Task;
use crate::team::Radio;
use crate::{parameters, topics};

/// Runs the node.
pub fn run(node: &Node) -> Result<ExitCode> {
    let Some(task) = Task::read(node)? else {
        return Ok(ExitCode::SUCCESS);
    };
    let frame = parameters::FRAME.text(node)?;
    let mut mission = Mission::new(&task.settings);
    let mut radio = Radio::at_antenna(node)?;
    if let Some(radio) = &radio {
        mission.join(&task.settings, task.task_box, &radio.new_session())?;
    }
    let pilot = Pilot::watch(node)?;
    let output = CommandOutput::new(node, &frame, &pilot)?;
    let odometry = OdometryInput::new(node)?;
    let mut changer = Changer::new(node, &task)?;
    let mut handover = Handover::take_over(node, &mut mission)?;

    let queue = Queue::new(&node.health);
    let inputs = Worker::new(node, queue.clone());
    let mut replica = MapReplica::new(node, &task, &inputs, Event::Map)?;
    let mut autopilot = Autopilot::new(node, &task.settings, pilot, &odometry, &inputs)?;
    let mut readiness = Readiness::new(&task.settings, odometry.estimator());
    let odometry_topic = odometry.listen(&inputs, |queue, estimate| {
        queue.push(Event::Odometry(estimate))
    })?;
    inputs.forward(topics::PLAN, Event::Plan)?;
    inputs.forward(topics::DIAGNOSTICS, Event::Diagnostics)?;
    operator::listen(node, &inputs, &queue)?;

    let commands = CommandStream::start(node, output)?;
    let timings = node.output(topics::TIMING)?;
    let mut reporter = Reporter::new(node, &frame, odometry_topic.clone())?;
    let mut display = VehicleDisplay::new(node, &frame, &task.settings)?;
    let mut mission_display = MissionDisplay::new(node, &frame)?;

    let mut peers = Peers::upstream(node);
    let mut vehicle = None;
    while node.keeps_running() {
        let events: Vec<_> = match radio {
            Some(_) => queue.wait_for(TEAM_ROUND).collect(),
            None => queue.wait().collect(),
        };
        let round = commands.begin_round();
        let mut newest_plan = None;
        let mut replies = Vec::new();
        for event in events {
            match event {
                Event::Map(event) => {
                    replica.handle(event);
                }
                Event::Odometry(estimate) => {
                    if estimate.is_reset {
                        mission.expect_jump();
                    }
                    mission.odometry(&estimate.odometry);
                    readiness.observe(&estimate.odometry, node.now());
                    autopilot.odometry(&estimate.odometry);
                    vehicle = Some(estimate.odometry);
                }
                Event::AutopilotOdometry(estimate) => autopilot.own_odometry(&estimate),
                Event::Plan(message) => newest_plan = Some(message),
                Event::Request(request, scope, reply) => {
                    let done = operator::request(request, &mut mission, &mut autopilot, node.now());
                    if scope == Scope::Team && done.is_ok() {
                        mission.command_all(request.into(), node.now());
                    }
                    reporter.set_notice(done.as_ref().err().map(|error| format!("{error:#}")));
                    replies.extend(reply.map(|reply| (reply, done)));
                }
                Event::GoTo(goal) => {
                    let sent = autopilot.check_airborne(node.now()).and_then(|()| {
                        operator::go_to(&mut mission, &replica.map, &goal, &frame, node.now())
                    });
                    if sent.is_ok() {
                        autopilot.end_take_off();
                    }
                    reporter.set_notice(sent.as_ref().err().map(|error| format!("{error:#}")));
                    node.health.count_failure("refused goals", sent);
                }
                Event::Change(assignments, reply) => {
                    changer.request(assignments, reply, &mission, node.now())
                }
                Event::Diagnostics(reports) => peers.hear(reports),
            }
        }

        if let Some(radio) = &mut radio {
            radio.receive(|packet| mission.receive(packet, node.now()));
        }
        if let Some(request) = mission.take_team_command().and_then(Request::of_team) {
            queue.push(Event::Request(request, Scope::Vehicle, None));
        }

        if let Some(task) = changer.update(&mission, node.now()) {
            replica.change(task)?;
            mission.set_settings(&task.settings);
        }

        let link_problem = autopilot.supervise(&mut mission, &replica.map, node.now());
        let is_yet_to_start = mission.departure().is_none();
        let unreadiness = is_yet_to_start.then(|| readiness.problem(&odometry_topic));
        mission.set_hold(
            unreadiness
                .flatten()
                .or(link_problem)
                .or(changer.reason_to_stop()),
        );

        let mut timing = None;
        if let Some(message) = newest_plan {
            timing = follow(node, &mut mission, &replica.map, message);
        }
        mission.supervise(&replica.map, node.now());
        let guidance = autopilot.guide(&mut mission, node.now());
        if let Some(radio) = &radio {
            radio.send(mission.transmit(node.now()));
        }
        round.fly(&mission, guidance);

        let stall_cause = || replica.refusal().or_else(|| peers.problem());
        reporter.publish(
            node,
            &mission,
            vehicle.is_some(),
            autopilot.remark(&mission),
            stall_cause,
        );
        handover.remember(&mission, autopilot.has_parted());
        if let Some(timing) = timing {
            timings.send(timing);
        }
        for (reply, done) in replies {
            reply.send(done.map(|()| reporter.summary()));
        }
        display.show(vehicle.as_ref(), mission.trajectory());
        let place = vehicle.map(|odometry| odometry.position());
        mission_display.show(changer.task(), place, || reporter.summary());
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
