//! PX4's own messages. Its world is north, east, down, and its body forward, right, down; ours are east, north, up,
//! and forward, left, up.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2};

use anyhow::{Result, bail, ensure};
use falcon_planner::input::checked_pose;
use falcon_planner::{Pose, Setpoint, Vec3, wrap_angle};
use rclrs::{DynamicMessageView, DynamicMessageViewMut};

use crate::runtime::dynamic::{array, flag, set_array, set_flag, set_number, unsigned};

const FRAME_NED: u64 = 1;
/// Like NED, but with any heading for north.
const FRAME_FRD: u64 = 2;
const FRAME_BODY_FRD: u64 = 3;

/// A `VehicleOdometry` in our axes.
pub struct VehicleOdometry {
    pub stamp: f64,
    pub pose: Pose,
    /// In the world's frame.
    pub velocity: Vec3,
    pub reset_counter: u64,
}

/// From NED to ENU, or back.
fn swapped(vector: &Vec3) -> Vec3 {
    Vec3::new(vector.y, vector.x, -vector.z)
}

pub fn read_odometry(message: &DynamicMessageView) -> Result<VehicleOdometry> {
    let pose_frame = unsigned(message, "pose_frame")?;
    ensure!(
        [FRAME_NED, FRAME_FRD].contains(&pose_frame),
        "its `pose_frame` is {pose_frame}, which is neither NED nor FRD"
    );
    let position = swapped(&array::<3>(message, "position")?.into());
    let [w, x, y, z] = array(message, "q")?.map(|part| part * FRAC_1_SQRT_2);
    let pose = checked_pose(position.into(), [x + y, x - y, w - z, w + z])?;

    let velocity = Vec3::from(array::<3>(message, "velocity")?);
    let velocity = match unsigned(message, "velocity_frame")? {
        frame if frame == pose_frame => swapped(&velocity),
        FRAME_BODY_FRD => pose.rotation * Vec3::new(velocity.x, -velocity.y, -velocity.z),
        frame => {
            bail!("its `velocity_frame` is {frame}, which is neither the pose's nor the body's")
        }
    };
    Ok(VehicleOdometry {
        stamp: unsigned(message, "timestamp_sample")? as f64 / 1e6,
        pose,
        velocity,
        reset_counter: unsigned(message, "reset_counter")?,
    })
}

/// Whether a `VehicleControlMode` says that setpoints are flown.
pub fn is_offboard(message: &DynamicMessageView) -> Result<bool> {
    Ok(flag(message, "flag_armed")? && flag(message, "flag_control_offboard_enabled")?)
}

/// Fills a `TrajectorySetpoint`. Its timestamp stays zero, which PX4 takes for now, whatever its clock.
pub fn fill_setpoint(message: &mut DynamicMessageViewMut, setpoint: &Setpoint) -> Result<()> {
    set_array(message, "position", &swapped(&setpoint.position))?;
    set_array(message, "velocity", &swapped(&setpoint.velocity))?;
    set_array(message, "acceleration", &swapped(&setpoint.acceleration))?;
    set_array(message, "jerk", &swapped(&setpoint.jerk))?;
    set_number(message, "yaw", wrap_angle(FRAC_PI_2 - setpoint.yaw))?;
    set_number(message, "yawspeed", -setpoint.yaw_rate)
}

/// Fills an `OffboardControlMode`, likewise with no timestamp.
pub fn fill_heartbeat(message: &mut DynamicMessageViewMut) -> Result<()> {
    set_flag(message, "position")
}
