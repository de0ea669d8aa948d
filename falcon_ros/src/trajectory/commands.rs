//! Samples the trajectory at 100 Hz, on a thread that planning never holds up, for each kind of controller.

use std::str::FromStr;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::{Result, bail};
use falcon_msgs::msg::PositionCommand;
use falcon_planner::{Mission, MissionState, Setpoint, Trajectory};
use rclrs::DynamicMessageViewMut;

use super::tuning::COMMAND_PERIOD;
use crate::convert::mission::command;
use crate::runtime::dynamic::{DynamicOutput, set_header, set_number, set_vector};
use crate::runtime::{Health, Node, Output, Worker};
use crate::{parameters, topics};

/// MAVROS takes ENU values under this name, and converts them.
const FRAME_LOCAL_NED: f64 = 1.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Controller {
    Falcon,
    Px4ctrl,
    Mavros,
}

impl FromStr for Controller {
    type Err = anyhow::Error;

    fn from_str(name: &str) -> Result<Self> {
        Ok(match name {
            "falcon" => Self::Falcon,
            "px4ctrl" => Self::Px4ctrl,
            "mavros" => Self::Mavros,
            _ => bail!("choose from falcon, px4ctrl, mavros"),
        })
    }
}

/// What is being flown.
pub struct ActiveTrajectory {
    pub trajectory: Trajectory,
    /// Whether the mission has somewhere to go.
    pub is_under_way: bool,
    pub is_piloted: bool,
}

/// Sends each command to `planning/pos_cmd`, and to the controller by its own streaming rule.
pub struct CommandOutput {
    commands: Output<PositionCommand>,
    controller: Controller,
    controller_output: Option<DynamicOutput>,
    frame: String,
    health: Health,
}

impl CommandOutput {
    pub fn new(node: &Node, frame: &str) -> Result<Self> {
        let controller = parameters::CONTROLLER.parsed(node)?;
        let controller_output = match controller {
            Controller::Falcon => None,
            Controller::Px4ctrl => Some(DynamicOutput::new(node, topics::PX4CTRL_COMMAND)?),
            Controller::Mavros => Some(DynamicOutput::new(node, topics::MAVROS_SETPOINT)?),
        };
        let commands = node.output(topics::COMMAND)?;
        let this = Self {
            commands,
            controller,
            controller_output,
            frame: frame.into(),
            health: node.health.clone(),
        };
        if let Some(output) = &this.controller_output {
            output.check(|message| this.fill(message, 0.0, &Setpoint::default(), 0))?;
        }
        Ok(this)
    }

    pub fn send(&self, now: f64, active: &ActiveTrajectory, flag: u8) {
        let setpoint = active.trajectory.setpoint(now);
        let id = active.trajectory.id();

        // PX4 leaves Offboard without a stream, whereas px4ctrl neither takes off nor lands with one.
        let is_flying = !active.is_piloted && (active.is_under_way || is_moving(&setpoint));
        let is_streaming = self.controller == Controller::Mavros || is_flying;
        if is_streaming && let Some(output) = &self.controller_output {
            let sent = output.send(|message| self.fill(message, now, &setpoint, id));
            self.health.count_failure("failed sends", sent);
        }

        self.commands
            .send(command(now, &self.frame, &setpoint, id, flag));
    }

    fn fill(
        &self,
        message: &mut DynamicMessageViewMut,
        now: f64,
        setpoint: &Setpoint,
        id: u64,
    ) -> Result<()> {
        set_header(message, now, &self.frame)?;
        set_vector(message, "position", &setpoint.position)?;
        set_vector(message, "velocity", &setpoint.velocity)?;
        set_number(message, "yaw", setpoint.yaw)?;

        if self.controller == Controller::Mavros {
            set_number(message, "coordinate_frame", FRAME_LOCAL_NED)?;
            set_number(message, "type_mask", 0.0)?;
            set_vector(message, "acceleration_or_force", &setpoint.acceleration)?;
            return set_number(message, "yaw_rate", setpoint.yaw_rate);
        }

        set_vector(message, "acceleration", &setpoint.acceleration)?;
        // Some ports of the message have no jerk.
        if message.structure().get_field_info("jerk").is_some() {
            set_vector(message, "jerk", &setpoint.jerk)?;
        }
        set_number(message, "yaw_dot", setpoint.yaw_rate)?;
        set_number(message, "trajectory_id", (id as u32).into())?;
        set_number(
            message,
            "trajectory_flag",
            PositionCommand::TRAJECTORY_STATUS_READY.into(),
        )
    }
}

fn is_moving(setpoint: &Setpoint) -> bool {
    setpoint.velocity.norm() + setpoint.acceleration.norm() + setpoint.yaw_rate.abs() > 1e-6
}

/// The stage's handle on the thread that sends commands.
pub struct CommandStream {
    active: Arc<Mutex<Option<ActiveTrajectory>>>,
    is_lockstep: bool,
}

/// One round of the stage's work. In lockstep, commands and with them simulated time wait for it to end.
pub struct Round<'a> {
    stream: &'a CommandStream,
    held: Option<MutexGuard<'a, Option<ActiveTrajectory>>>,
}

impl CommandStream {
    pub fn start(node: &Node, output: CommandOutput) -> Result<Self> {
        let stream = Self {
            active: Arc::default(),
            is_lockstep: parameters::LOCKSTEP.parsed(node)?,
        };
        Worker::new(node, stream.active.clone()).every(COMMAND_PERIOD, move |active, now| {
            if let Some(active) = &*lock(active) {
                output.send(now, active, PositionCommand::TRAJECTORY_STATUS_READY);
            }
        })?;
        Ok(stream)
    }

    pub fn begin_round(&self) -> Round<'_> {
        let held = if self.is_lockstep {
            Some(lock(&self.active))
        } else {
            None
        };
        Round { stream: self, held }
    }
}

impl Round<'_> {
    pub fn fly(self, mission: &Mission, is_piloted: bool) {
        let mut active = self.held.unwrap_or_else(|| lock(&self.stream.active));
        let previous = active.take();
        let Some(newest) = mission.trajectory() else {
            return;
        };

        let trajectory = match previous {
            // Most rounds bring no new trajectory, and need not copy it.
            Some(previous) if previous.trajectory.id() == newest.id() => previous.trajectory,
            _ => newest.clone(),
        };
        let is_under_way = matches!(
            mission.status().state,
            MissionState::Exploring | MissionState::Returning
        );
        *active = Some(ActiveTrajectory {
            trajectory,
            is_under_way,
            is_piloted,
        });
    }
}

fn lock(active: &Mutex<Option<ActiveTrajectory>>) -> MutexGuard<'_, Option<ActiveTrajectory>> {
    active.lock().unwrap_or_else(PoisonError::into_inner)
}
