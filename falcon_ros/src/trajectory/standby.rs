//! Flies out the last trajectory if the trajectory node dies. It runs in the planning node's process.
//!
//! Every trajectory ends at rest in free space, so this brings the vehicle to a hover within its limits,
//! where a controller left with its last command would keep that command's speed.

use std::time::Duration;

use anyhow::Result;
use falcon_msgs::msg::{self, PositionCommand};
use falcon_planner::{MissionState, Status};

use super::commands::{CommandOutput, Flight, PERIOD};
use super::operator;
use crate::convert::mission;
use crate::runtime::{Lane, Node, Throttle};
use crate::topics;

/// Ticks with no command before the standby sends its own. Counting ticks, not time, keeps a stall of this
/// thread from passing for the other's silence.
const TAKEOVER_TICKS: u32 = 4;
/// Ticks with no command before it says so.
const ALARM_TICKS: u32 = 30;

struct Standby {
    flight: Option<Flight>,
    is_piloted: bool,
    silent_ticks: u32,
}

pub fn start(node: &Node, frame: &str) -> Result<()> {
    let lane = Lane::new(
        node,
        Standby {
            flight: None,
            is_piloted: false,
            silent_ticks: 0,
        },
    );
    // A pilot may move the vehicle, after which the last trajectory leads to the wrong place.
    operator::watch_pilot(node, &lane, |standby, is_piloted| {
        standby.is_piloted = is_piloted;
        standby.flight.take_if(|_| is_piloted);
    })?;
    let health = node.health.clone();
    lane.on(topics::BSPLINE, move |standby, message| {
        if let Some(trajectory) =
            health.count_failure("dropped splines", mission::read_bspline(&message))
        {
            standby.flight = (!standby.is_piloted).then_some(Flight {
                trajectory,
                is_under_way: false,
                is_piloted: false,
            });
        }
    })?;
    lane.on(topics::COMMAND, |standby, command| {
        if command.trajectory_flag == PositionCommand::TRAJECTORY_STATUS_READY {
            standby.silent_ticks = 0;
        }
    })?;
    let handovers = node.output(topics::HANDOVER)?;
    handovers.send(msg::Handover::default());
    lane.on(topics::MEMORY, move |_, memory| handovers.send(memory))?;

    let commands = CommandOutput::new(node, frame)?;
    // The alarm expires, or a late subscriber would get it long after the node is back.
    let alarms = node.output(topics::STATUS.expiring(Duration::from_secs(1)))?;
    let alarm = Status {
        state: MissionState::Holding,
        reason: "trajectory_node is silent".into(),
    };
    let (health, mut repeating) = (node.health.clone(), Throttle::every(0.5));
    lane.every(PERIOD, move |standby, now| {
        standby.silent_ticks = standby.silent_ticks.saturating_add(1);
        let Some(flight) = standby
            .flight
            .as_ref()
            .filter(|_| standby.silent_ticks >= TAKEOVER_TICKS)
        else {
            return;
        };
        commands.send(now, flight, PositionCommand::TRAJECTORY_STATUS_ABORT);
        if standby.silent_ticks == ALARM_TICKS {
            health.count("takeovers", &alarm.reason);
        }
        if standby.silent_ticks >= ALARM_TICKS && repeating.is_due() {
            alarms.send(mission::status(now, &alarm));
        }
    })
}
