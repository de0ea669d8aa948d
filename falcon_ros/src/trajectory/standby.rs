//! Flies out the last trajectory if the trajectory node dies. It runs in the planning node's process.
//!
//! Every trajectory ends at rest in free space, so this brings the vehicle to a hover within its limits,
//! where a controller left with its last command would keep that command's speed.

use anyhow::Result;
use falcon_msgs::msg::{self, PositionCommand};
use falcon_planner::{MissionState, Status};

use super::commands::{ActiveTrajectory, CommandOutput};
use super::guidance::Guidance;
use super::pilot::{Control, Pilot};
use super::tuning::{
    ALARM_LIFESPAN, ALARM_PERIODS, ALARM_REPEAT, COMMAND_PERIOD, TAKEOVER_PERIODS,
};
use crate::convert::mission;
use crate::runtime::{Node, Throttle, Worker};
use crate::topics;

struct Standby {
    active: Option<ActiveTrajectory>,
    guidance: Guidance,
    silent_periods: u32,
}

pub fn start(node: &Node, frame: &str) -> Result<()> {
    let standby = Standby {
        active: None,
        guidance: Guidance::Nothing,
        silent_periods: 0,
    };
    let worker = Worker::new(node, standby);
    watch(node, &worker)?;
    keep_memory(node, &worker)?;
    command_when_silent(node, &worker, frame)
}

/// Follows the trajectory node's splines, alignment and commands.
fn watch(node: &Node, worker: &Worker<Standby>) -> Result<()> {
    worker.on(topics::ALIGNMENT, |standby, message| {
        standby.guidance = Guidance::read(&message)
    })?;

    let health = node.health.clone();
    worker.on(topics::BSPLINE, move |standby, message| {
        let spline = health.count_failure("dropped splines", mission::read_bspline(&message));
        if let Some(trajectory) = spline {
            standby.active = Some(ActiveTrajectory {
                trajectory,
                is_under_way: false,
                guidance: standby.guidance.clone(),
            });
        }
    })?;

    worker.on(topics::COMMAND, |standby, command| {
        if command.trajectory_flag == PositionCommand::TRAJECTORY_STATUS_READY {
            standby.silent_periods = 0;
        }
    })?;
    Ok(())
}

/// Latches the trajectory node's memory, for the node that replaces it.
fn keep_memory(node: &Node, worker: &Worker<Standby>) -> Result<()> {
    let handovers = node.output(topics::HANDOVER)?;
    handovers.send(msg::Handover::default());
    worker.on(topics::MEMORY, move |_, memory| handovers.send(memory))?;
    Ok(())
}

fn command_when_silent(node: &Node, worker: &Worker<Standby>, frame: &str) -> Result<()> {
    let pilot = Pilot::watch(node)?;
    let mut commands = CommandOutput::new(node, frame, &pilot)?;
    let alarms = node.output(topics::STATUS.expiring(ALARM_LIFESPAN))?;
    let alarm = Status {
        state: MissionState::Holding,
        reason: "trajectory_node is silent".into(),
    };
    let health = node.health.clone();
    let mut repeating = Throttle::every(ALARM_REPEAT);

    worker.every(COMMAND_PERIOD, move |standby, now| {
        standby.silent_periods = standby.silent_periods.saturating_add(1);
        if standby.silent_periods < TAKEOVER_PERIODS {
            return;
        }
        // Someone else may move the vehicle, after which the last trajectory leads to the wrong place.
        if pilot.control(now) != Control::Commands {
            standby.active = None;
        }
        let Some(active) = &mut standby.active else {
            return;
        };
        active.guidance = standby.guidance.clone();
        commands.send(now, active, PositionCommand::TRAJECTORY_STATUS_ABORT);
        if standby.silent_periods == ALARM_PERIODS {
            health.count("takeovers", &alarm.reason);
        }
        if standby.silent_periods >= ALARM_PERIODS && repeating.is_due() {
            alarms.send(mission::status(now, &alarm));
        }
    })
}
