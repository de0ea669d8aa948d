//! Geometric tracking control with feed-forward from the setpoint's derivatives. The thrust axis is steered on the
//! sphere, and the heading apart from it, so that tilting does not swing the camera sideways.

use falcon_planner::{Setpoint, Vec3, heading, wrap_angle};
use nalgebra::Vector4;

use super::quadrotor::{GRAVITY, INERTIA, LEVERS, MASS, MAX_THRUST, MOTOR_LAG, Quadrotor, SIGNS};

const POSITION_GAIN: f64 = 7.0;
const VELOCITY_GAIN: f64 = 3.8;
const TILT_GAIN: f64 = 650.0;
const TILT_RATE_GAIN: f64 = 48.0;
const YAW_GAIN: f64 = 200.0;
const YAW_RATE_GAIN: f64 = 100.0;
/// A spline's jerk comes in steps. Feeding only this share of it forward, and capping the angular acceleration of
/// tilting (rad/s²), leaves the motors enough in hand to hold the heading.
const JERK_SHARE: f64 = 0.8;
const MAX_TILTING: f64 = 90.0;
/// The speed loop of each motor overdrives it by this factor.
const ROTOR_GAIN: f64 = 4.0;
/// Errors are capped, so that a distant setpoint is approached upright and at a modest speed.
const MAX_POSITION_ERROR: f64 = 0.75;
const MAX_YAW_ERROR: f64 = 0.5;
const MAX_CORRECTION: f64 = 5.0;
/// What the rotors' drag can give about the body's z axis, rad/s².
const MAX_SPIN_UP: f64 = 20.0;
/// The least upward acceleration asked of the rotors, m/s².
const MIN_LIFT: f64 = 1.0;

/// The setpoint a short time later.
pub(crate) fn extrapolate(from: &Setpoint, time: f64) -> Setpoint {
    Setpoint {
        position: from.position
            + (from.velocity + (from.acceleration + from.jerk * (time / 3.0)) * (time / 2.0))
                * time,
        velocity: from.velocity + (from.acceleration + from.jerk * (time / 2.0)) * time,
        acceleration: from.acceleration + from.jerk * time,
        yaw: from.yaw + (from.yaw_rate + from.yaw_acceleration * time / 2.0) * time,
        yaw_rate: from.yaw_rate + from.yaw_acceleration * time,
        ..*from
    }
}

/// The rotor speeds to command, for a vehicle that believes itself at `position`.
pub(crate) fn rotor_commands(
    body: &Quadrotor,
    position: &Vec3,
    setpoint: &Setpoint,
) -> Vector4<f64> {
    let correction = (setpoint.position - position).cap_magnitude(MAX_POSITION_ERROR)
        * POSITION_GAIN
        + (setpoint.velocity - body.velocity) * VELOCITY_GAIN;
    let mut lift = setpoint.acceleration + correction.cap_magnitude(MAX_CORRECTION) - GRAVITY;
    lift.z = lift.z.max(MIN_LIFT);
    let [lift, jerk] =
        [lift, setpoint.jerk].map(|vector| body.attitude.inverse_transform_vector(&vector));

    let momentum = INERTIA.component_mul(&body.angular_velocity);
    let angular_acceleration = with_heading(body, setpoint, tilting(body, &lift, &jerk));
    let torque =
        INERTIA.component_mul(&angular_acceleration) + body.angular_velocity.cross(&momentum);
    let thrust = MASS * (lift.z + jerk.z * MOTOR_LAG / ROTOR_GAIN);
    let thrusts = (0..3).fold(Vector4::repeat(thrust), |sum, axis| {
        sum + SIGNS[axis] * (torque[axis] / LEVERS[axis])
    });
    overdriven(&body.rotor_speeds, &(thrusts / 4.0))
}

/// The commands under which every rotor nears its thrust at the same rate. If one motor saturates, all are slowed
/// alike, since clipping that one alone would turn a roll into a yaw.
fn overdriven(speeds: &Vector4<f64>, thrusts: &Vector4<f64>) -> Vector4<f64> {
    let change = |speed: f64, thrust: f64| {
        ROTOR_GAIN * (thrust / MAX_THRUST - speed * speed) / (2.0 * speed.max(0.05))
    };
    let changes = speeds.zip_map(thrusts, change);
    let room = speeds.zip_map(
        &changes,
        |speed, change| if change > 0.0 { 1.0 - speed } else { speed } / change.abs(),
    );
    speeds
        + changes
            * room
                .iter()
                .fold(1.0, |least: f64, room| least.min(*room))
                .max(0.1)
}

/// The angular acceleration that brings the thrust axis along `lift`. All vectors are in the body frame.
fn tilting(body: &Quadrotor, lift: &Vec3, jerk: &Vec3) -> Vec3 {
    let (error, rate) = (
        Vec3::z().cross(&lift.normalize()),
        lift.cross(jerk) / lift.norm_squared(),
    );
    let wanted = error * TILT_GAIN + (rate * JERK_SHARE - body.angular_velocity) * TILT_RATE_GAIN;
    wanted.xy().cap_magnitude(MAX_TILTING).push(0.0)
}

/// Sets the acceleration about z that makes the heading of the body's x axis follow the setpoint. Pitching while
/// banked turns that heading, so the pitch is eased to what the weak yaw torque can make up for.
fn with_heading(body: &Quadrotor, setpoint: &Setpoint, tilting: Vec3) -> Vec3 {
    let (up, rates) = (
        body.attitude.inverse_transform_vector(&Vec3::z()),
        body.angular_velocity,
    );
    if up.z < 0.1 {
        return tilting;
    }
    // The heading's rate is (up.y rates.y + up.z rates.z) / level. Its derivative is solved for that of rates.z.
    let (up_rate, level) = (up.cross(&rates), 1.0 - up.x * up.x);
    let yaw_rate = up.yz().dot(&rates.yz()) / level;
    let error = wrap_angle(setpoint.yaw - heading(&(body.attitude * Vec3::x())))
        .clamp(-MAX_YAW_ERROR, MAX_YAW_ERROR);
    let wanted = setpoint.yaw_acceleration
        + error * YAW_GAIN
        + (setpoint.yaw_rate - yaw_rate) * YAW_RATE_GAIN;
    let needed = wanted * level - 2.0 * yaw_rate * up.x * up_rate.x - up_rate.yz().dot(&rates.yz());

    let most_pitch = (MAX_SPIN_UP * up.z - needed * (up.y * -tilting.y).signum())
        .max(MAX_SPIN_UP / 2.0)
        / up.y.abs();
    let pitch = tilting.y.min(most_pitch).max(-most_pitch);
    Vec3::new(
        tilting.x,
        pitch,
        ((needed - up.y * pitch) / up.z).clamp(-MAX_SPIN_UP, MAX_SPIN_UP),
    )
}
