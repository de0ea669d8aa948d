//! Who has the vehicle: a pilot, or the commands.

use std::sync::{Arc, Mutex, PoisonError};

use anyhow::Result;
use rclrs::DynamicMessageView;

use super::controller::Controller;
use super::tuning::PX4_MODE_SILENCE;
use crate::runtime::{Node, Worker, dynamic, seconds_on};
use crate::topics::OptionalTopic;
use crate::{parameters, px4, topics};

/// Copter's usual modes, as MAVROS names them. PX4 has none of these names.
const ARDUPILOT_MODES: [&str; 12] = [
    "STABILIZE",
    "ALT_HOLD",
    "AUTO",
    "GUIDED",
    "LOITER",
    "RTL",
    "LAND",
    "POSHOLD",
    "BRAKE",
    "GUIDED_NOGPS",
    "SMART_RTL",
    "FLOWHOLD",
];
/// The same for PX4, besides those that begin with `AUTO.`.
const PX4_MODES: [&str; 5] = ["MANUAL", "STABILIZED", "ALTCTL", "POSCTL", "OFFBOARD"];
/// The `system_status` of a Copter that stands on the ground.
const MAV_STATE_STANDBY: u64 = 3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Control {
    /// The autopilot has not said.
    Unknown,
    /// The autopilot is not the one that `controller` names.
    OtherAutopilot,
    /// A pilot, or the autopilot in a mode of its own.
    Pilot,
    /// ArduPilot stands on the ground.
    Grounded,
    Commands,
}

/// The newest report, for any thread.
#[derive(Clone)]
pub struct Pilot {
    pub controller: Controller,
    topic: String,
    /// With the time at which it came.
    report: Arc<Mutex<(Control, f64)>>,
}

impl Pilot {
    pub fn watch(node: &Node) -> Result<Self> {
        let controller: Controller = parameters::CONTROLLER.parsed(node)?;
        let at_first = match controller.own_estimator() {
            Some(_) => Control::Unknown,
            None => Control::Commands,
        };
        let report = Arc::new(Mutex::new((at_first, 0.0)));

        let (shared, clock) = (report.clone(), node.ros.get_clock());
        let note = move |control| {
            *shared.lock().unwrap_or_else(PoisonError::into_inner) = (control, seconds_on(&clock))
        };
        let worker = Worker::new(node, ());
        let topic = match mode_topic(controller) {
            None => worker.on(topics::PILOTED, move |_, message| {
                note(commands_if(!message.data))
            })?,
            Some(topic) => {
                let health = node.health.clone();
                worker.on_optional(topic, move |_, message| {
                    let control = health
                        .count_failure("dropped modes", read_mode(controller, &message.view()));
                    note(control.unwrap_or(Control::Unknown));
                })?
            }
        };
        Ok(Self {
            controller,
            topic,
            report,
        })
    }

    pub fn control(&self, now: f64) -> Control {
        let (control, heard_at) = *self.report.lock().unwrap_or_else(PoisonError::into_inner);
        // MAVROS reports a lost link itself.
        let is_stale = self.controller == Controller::Px4 && now - heard_at > PX4_MODE_SILENCE;
        if is_stale { Control::Unknown } else { control }
    }

    /// What keeps setpoints from the autopilot, if anything.
    pub fn problem(&self, now: f64) -> Option<String> {
        let topic = &self.topic;
        Some(match (self.control(now), self.controller) {
            (Control::Pilot | Control::Grounded | Control::Commands, _) => return None,
            (Control::Unknown, Controller::Px4) => {
                format!(
                    "no mode on {topic}: check the agent, and that px4_msgs is of the firmware's release"
                )
            }
            (Control::Unknown, _) => format!("no connected autopilot on {topic}"),
            (Control::OtherAutopilot, Controller::Ardupilot) => {
                "the autopilot is PX4: set `controller` to mavros".into()
            }
            (Control::OtherAutopilot, _) => {
                "the autopilot is ArduPilot: set `controller` to ardupilot".into()
            }
        })
    }
}

fn commands_if(is_flown: bool) -> Control {
    if is_flown {
        Control::Commands
    } else {
        Control::Pilot
    }
}

fn mode_topic(controller: Controller) -> Option<OptionalTopic> {
    match controller {
        Controller::Mavros | Controller::Ardupilot => Some(topics::MAVROS_STATE),
        Controller::Px4 => Some(topics::PX4_MODE),
        Controller::Falcon | Controller::Px4ctrl => None,
    }
}

fn read_mode(controller: Controller, message: &DynamicMessageView) -> Result<Control> {
    if controller == Controller::Px4 {
        return Ok(commands_if(px4::is_offboard(message)?));
    }
    if !dynamic::flag(message, "connected")? {
        return Ok(Control::Unknown);
    }

    let mode = dynamic::text(message, "mode")?;
    let (is_other, is_flown) = if controller == Controller::Ardupilot {
        let is_px4 = PX4_MODES.contains(&mode.as_str()) || mode.starts_with("AUTO.");
        (is_px4, mode == "GUIDED")
    } else {
        (ARDUPILOT_MODES.contains(&mode.as_str()), mode == "OFFBOARD")
    };
    if is_other {
        return Ok(Control::OtherAutopilot);
    }
    let is_armed = dynamic::flag(message, "armed")?;
    // A failsafe hides the standby status.
    if controller == Controller::Ardupilot
        && (!is_armed || dynamic::unsigned(message, "system_status")? == MAV_STATE_STANDBY)
    {
        return Ok(Control::Grounded);
    }
    Ok(commands_if(is_flown && is_armed))
}
