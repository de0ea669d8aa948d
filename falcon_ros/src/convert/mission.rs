//! Splines, commands and the mission's status.

use anyhow::{Context, Result, ensure};
use falcon_msgs::msg;
use falcon_planner::{MissionState, Pose, Setpoint, Status, Trajectory, Vec3};
use geometry_msgs::msg::PoseStamped;

use super::common::{
    header, point, points, pose, read_all, read_number, read_point, read_vector, seconds, time,
    vector,
};

const DEGREE: i32 = 3;
/// The gains that the original planner sends with each command.
const POSITION_GAINS: [f64; 3] = [5.7, 5.7, 6.2];
const VELOCITY_GAINS: [f64; 3] = [3.4, 3.4, 4.0];

pub fn bspline(trajectory: &Trajectory) -> msg::Bspline {
    let knots = -DEGREE..=trajectory.positions().len() as i32;
    msg::Bspline {
        order: DEGREE,
        traj_id: trajectory.id() as i64,
        start_time: time(trajectory.start_time()),
        knots: knots
            .map(|index| f64::from(index) * trajectory.knot_span())
            .collect(),
        pos_pts: points(trajectory.positions()),
        yaw_pts: trajectory.yaws().to_vec(),
        yaw_dt: trajectory.knot_span(),
    }
}

/// The trajectory's pose at each knot.
pub fn path(trajectory: &Trajectory, frame: &str) -> nav_msgs::msg::Path {
    let (start, span) = (trajectory.start_time(), trajectory.knot_span());
    let at_knot = |knot: usize| {
        let time = start + knot as f64 * span;
        let setpoint = trajectory.setpoint(time);
        PoseStamped {
            header: header(time, frame),
            pose: pose(&Pose::new(setpoint.position, Vec3::z() * setpoint.yaw)),
        }
    };
    let spans = ((trajectory.end_time() - start) / span).round() as usize;
    nav_msgs::msg::Path {
        header: header(start, frame),
        poses: (0..=spans).map(at_knot).collect(),
    }
}

pub fn read_bspline(spline: &msg::Bspline) -> Result<Trajectory> {
    ensure!(spline.order == DEGREE, "the spline is not cubic");
    let positions = read_all(&spline.pos_pts, read_point)?;
    let yaws = read_all(&spline.yaw_pts, |yaw| read_number(*yaw))?;
    Trajectory::new(
        spline.traj_id as u64,
        seconds(&spline.start_time),
        spline.yaw_dt,
        positions,
        yaws,
    )
    .context("the spline is malformed")
}

pub fn command(
    stamp: f64,
    frame: &str,
    setpoint: &Setpoint,
    id: u64,
    flag: u8,
) -> msg::PositionCommand {
    msg::PositionCommand {
        header: header(stamp, frame),
        position: point(&setpoint.position),
        velocity: vector(&setpoint.velocity),
        acceleration: vector(&setpoint.acceleration),
        jerk: vector(&setpoint.jerk),
        yaw: setpoint.yaw,
        yaw_dot: setpoint.yaw_rate,
        kx: POSITION_GAINS,
        kv: VELOCITY_GAINS,
        trajectory_id: id as u32,
        trajectory_flag: flag,
    }
}

/// The message carries no yaw acceleration, so that is left zero.
pub fn read_command(command: &msg::PositionCommand) -> Result<Setpoint> {
    Ok(Setpoint {
        position: read_point(&command.position)?,
        velocity: read_vector(&command.velocity)?,
        acceleration: read_vector(&command.acceleration)?,
        jerk: read_vector(&command.jerk)?,
        yaw: read_number(command.yaw)?,
        yaw_rate: read_number(command.yaw_dot)?,
        yaw_acceleration: 0.0,
    })
}

pub fn status(stamp: f64, status: &Status) -> msg::Status {
    msg::Status {
        stamp: time(stamp),
        state: status.state.name().into(),
        reason: status.reason.clone(),
    }
}

pub fn read_status(status: &msg::Status) -> Result<Status> {
    Ok(Status {
        state: read_state(&status.state)?,
        reason: status.reason.clone(),
    })
}

pub fn read_state(name: &str) -> Result<MissionState> {
    let states = [
        MissionState::Waiting,
        MissionState::Exploring,
        MissionState::Paused,
        MissionState::Holding,
        MissionState::Returning,
        MissionState::Home,
        MissionState::Complete,
        MissionState::Stuck,
    ];
    states
        .into_iter()
        .find(|state| state.name() == name)
        .with_context(|| format!("`{name}` is not a mission state"))
}
