//! Samples the trajectory at 100 Hz, on a thread that planning never holds up.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::Result;
use falcon_msgs::msg::PositionCommand;
use falcon_planner::{Mission, MissionState, Trajectory};

use super::guidance::Guidance;
use super::pilot::Pilot;
use super::setpoints::{SetpointOutput, is_moving};
use super::tuning::COMMAND_PERIOD;
use crate::convert::mission::command;
use crate::runtime::{Node, Output, Worker};
use crate::{parameters, topics};

/// What is being flown.
pub struct ActiveTrajectory {
    pub trajectory: Trajectory,
    /// Whether the mission has somewhere to go.
    pub is_under_way: bool,
    pub guidance: Guidance,
}

/// Whether the mission has somewhere to go.
pub fn is_under_way(mission: &Mission) -> bool {
    matches!(
        mission.status().state,
        MissionState::Exploring | MissionState::Returning
    )
}

/// Sends each command to `planning/pos_cmd`, and to the controller.
pub struct CommandOutput {
    commands: Output<PositionCommand>,
    setpoints: Option<SetpointOutput>,
    frame: String,
}

impl CommandOutput {
    pub fn new(node: &Node, frame: &str, pilot: &Pilot) -> Result<Self> {
        Ok(Self {
            setpoints: SetpointOutput::new(node, frame, pilot)?,
            commands: node.output(topics::COMMAND)?,
            frame: frame.into(),
        })
    }

    pub fn send(&mut self, now: f64, active: &ActiveTrajectory, flag: u8) {
        let setpoint = active.trajectory.setpoint(now);
        let id = active.trajectory.id();

        if let Some(output) = &mut self.setpoints
            && let Some(target) = active.guidance.target(&setpoint, now)
        {
            output.send(now, &target, id, active.is_under_way || is_moving(&target));
        }
        self.commands
            .send(command(now, &self.frame, &setpoint, id, flag));
    }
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
    pub fn start(node: &Node, mut output: CommandOutput) -> Result<Self> {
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
    pub fn fly(self, mission: &Mission, guidance: Guidance) {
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
        *active = Some(ActiveTrajectory {
            trajectory,
            is_under_way: is_under_way(mission),
            guidance,
        });
    }
}

fn lock(active: &Mutex<Option<ActiveTrajectory>>) -> MutexGuard<'_, Option<ActiveTrajectory>> {
    active.lock().unwrap_or_else(PoisonError::into_inner)
}
