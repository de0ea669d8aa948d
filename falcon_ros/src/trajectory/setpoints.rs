//! Each controller's message, and its rule for when to stream.

use anyhow::{Result, ensure};
use falcon_msgs::msg::PositionCommand;
use falcon_planner::Setpoint;
use rclrs::DynamicMessageViewMut;

use super::controller::Controller;
use super::pilot::{Control, Pilot};
use super::tuning::{ARDUPILOT_LINGER, COMMAND_PERIOD, SETPOINT_RATES};
use crate::runtime::dynamic::{DynamicOutput, set_header, set_number, set_vector};
use crate::runtime::{Health, Node};
use crate::{parameters, px4, topics};

/// MAVROS takes ENU values under this name, and converts them.
const FRAME_LOCAL_NED: f64 = 1.0;

pub fn is_moving(setpoint: &Setpoint) -> bool {
    setpoint.velocity.norm() + setpoint.acceleration.norm() + setpoint.yaw_rate.abs() > 1e-6
}

pub struct SetpointOutput {
    pilot: Pilot,
    setpoints: DynamicOutput,
    /// For PX4 over uXRCE-DDS.
    heartbeats: Option<DynamicOutput>,
    /// Every so many commands go out.
    stride: u32,
    skipped: u32,
    /// When the vehicle last had somewhere to go.
    flying_at: f64,
    frame: String,
    health: Health,
}

impl SetpointOutput {
    /// `None` if the controller reads `planning/pos_cmd`.
    pub fn new(node: &Node, frame: &str, pilot: &Pilot) -> Result<Option<Self>> {
        let rate: f64 = parameters::SETPOINT_RATE.parsed(node)?;
        ensure!(
            SETPOINT_RATES.contains(&rate),
            "parameter `setpoint_rate` is `{rate}`, but must be from {} to {}",
            SETPOINT_RATES.start(),
            SETPOINT_RATES.end()
        );
        let stride = (1.0 / (rate * COMMAND_PERIOD) - 1e-6).ceil() as u32;

        let (topic, heartbeat, stride) = match pilot.controller {
            Controller::Falcon => return Ok(None),
            Controller::Px4ctrl => (topics::PX4CTRL_COMMAND, None, 1),
            Controller::Mavros | Controller::Ardupilot => (topics::MAVROS_SETPOINT, None, stride),
            Controller::Px4 => (topics::PX4_SETPOINT, Some(topics::PX4_HEARTBEAT), stride),
        };
        let this = Self {
            pilot: pilot.clone(),
            setpoints: DynamicOutput::new(node, topic)?,
            heartbeats: heartbeat
                .map(|topic| DynamicOutput::new(node, topic))
                .transpose()?,
            stride,
            skipped: 0,
            flying_at: f64::NEG_INFINITY,
            frame: frame.into(),
            health: node.health.clone(),
        };
        this.setpoints
            .check(|message| this.fill(message, 0.0, &Setpoint::default(), 0))?;
        if let Some(output) = &this.heartbeats {
            output.check(px4::fill_heartbeat)?;
        }
        Ok(Some(this))
    }

    /// Call it with every command, in the controller's frame. `is_flying` is false in a hover with nowhere to go.
    pub fn send(&mut self, now: f64, setpoint: &Setpoint, id: u64, is_flying: bool) {
        self.skipped += 1;
        if self.skipped < self.stride {
            return;
        }
        self.skipped = 0;

        let control = self.pilot.control(now);
        let is_ours = control == Control::Commands;
        let is_connected = is_ours || control == Control::Pilot;
        if is_ours && is_flying {
            self.flying_at = now;
        }
        let is_streaming = match self.pilot.controller {
            // PX4 enters Offboard only with a stream, and passes MAVLink's setpoints on only in Offboard.
            Controller::Mavros => is_connected,
            // These go straight to its position controller, where its other modes write theirs.
            Controller::Px4 => is_ours,
            // A setpoint would cancel a take-off, or a ground station's go-to.
            Controller::Ardupilot => is_ours && (now - self.flying_at).abs() < ARDUPILOT_LINGER,
            // px4ctrl neither takes off nor lands with a stream.
            Controller::Px4ctrl | Controller::Falcon => is_ours && is_flying,
        };

        if is_connected && let Some(output) = &self.heartbeats {
            self.health
                .count_failure("failed sends", output.send(px4::fill_heartbeat));
        }
        if is_streaming {
            let sent = self
                .setpoints
                .send(|message| self.fill(message, now, setpoint, id));
            self.health.count_failure("failed sends", sent);
        }
    }

    fn fill(
        &self,
        message: &mut DynamicMessageViewMut,
        now: f64,
        setpoint: &Setpoint,
        id: u64,
    ) -> Result<()> {
        if self.pilot.controller == Controller::Px4 {
            return px4::fill_setpoint(message, setpoint);
        }
        set_header(message, now, &self.frame)?;
        set_vector(message, "position", &setpoint.position)?;
        set_vector(message, "velocity", &setpoint.velocity)?;
        set_number(message, "yaw", setpoint.yaw)?;

        if self.pilot.controller != Controller::Px4ctrl {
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
