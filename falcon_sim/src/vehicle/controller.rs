//! Geometric tracking control with feed-forward from the setpoint's derivatives. The thrust axis is steered on the
//! sphere, and the heading apart from it, so that tilting does not swing the camera sideways.

use falcon_planner::{Setpoint, Vec3, heading, wrap_angle};
use nalgebra::Vector4;

use super::quadrotor::{GRAVITY, Quadrotor, SIGNS};
use super::tuning::{
    INERTIA, JERK_SHARE, LEAST_CHANGE_SHARE, LEAST_ROTOR_SPEED, LEAST_UPRIGHT, LEVERS, MASS,
    MAX_CORRECTION, MAX_POSITION_ERROR, MAX_SPIN_UP, MAX_THRUST, MAX_TILTING, MAX_YAW_ERROR,
    MIN_LIFT, MOTOR_LAG, POSITION_GAIN, ROTOR_GAIN, TILT_GAIN, TILT_RATE_GAIN, VELOCITY_GAIN,
    YAW_GAIN, YAW_RATE_GAIN,
};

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
    let position_error = (setpoint.position - position).cap_magnitude(MAX_POSITION_ERROR);
    let velocity_error = setpoint.velocity - body.velocity;
    let correction = position_error * POSITION_GAIN + velocity_error * VELOCITY_GAIN;
    let mut lift = setpoint.acceleration + correction.cap_magnitude(MAX_CORRECTION) - GRAVITY;
    lift.z = lift.z.max(MIN_LIFT);
    let [lift, jerk] =
        [lift, setpoint.jerk].map(|vector| body.attitude.inverse_transform_vector(&vector));

    let momentum = INERTIA.component_mul(&body.angular_velocity);
    let angular_acceleration = with_heading(body, setpoint, tilting(body, &lift, &jerk));
    let torque =
        INERTIA.component_mul(&angular_acceleration) + body.angular_velocity.cross(&momentum);
    let thrust = MASS * (lift.z + jerk.z * MOTOR_LAG / ROTOR_GAIN);

    let mut thrusts = Vector4::repeat(thrust);
    for axis in 0..3 {
        thrusts += SIGNS[axis] * (torque[axis] / LEVERS[axis]);
    }
    overdriven(&body.rotor_speeds, &(thrusts / 4.0))
}

/// The commands under which every rotor nears its thrust at the same rate. If one motor saturates, all are slowed
/// alike, since clipping that one alone would turn a roll into a yaw.
fn overdriven(speeds: &Vector4<f64>, thrusts: &Vector4<f64>) -> Vector4<f64> {
    let change = |speed: f64, thrust: f64| {
        ROTOR_GAIN * (thrust / MAX_THRUST - speed * speed) / (2.0 * speed.max(LEAST_ROTOR_SPEED))
    };
    let changes = speeds.zip_map(thrusts, change);

    let mut share: f64 = 1.0;
    for (speed, change) in speeds.iter().zip(&changes) {
        let headroom = if *change > 0.0 { 1.0 - speed } else { *speed };
        share = share.min(headroom / change.abs());
    }
    speeds + changes * share.max(LEAST_CHANGE_SHARE)
}

/// The angular acceleration that brings the thrust axis along `lift`. All vectors are in the body frame.
fn tilting(body: &Quadrotor, lift: &Vec3, jerk: &Vec3) -> Vec3 {
    let error = Vec3::z().cross(&lift.normalize());
    let rate = lift.cross(jerk) / lift.norm_squared();
    let wanted = error * TILT_GAIN + (rate * JERK_SHARE - body.angular_velocity) * TILT_RATE_GAIN;
    wanted.xy().cap_magnitude(MAX_TILTING).push(0.0)
}

/// Sets the acceleration about z that makes the heading of the body's x axis follow the setpoint. Pitching while
/// banked turns that heading, so the pitch is eased to what the weak yaw torque can make up for.
fn with_heading(body: &Quadrotor, setpoint: &Setpoint, tilting: Vec3) -> Vec3 {
    let up = body.attitude.inverse_transform_vector(&Vec3::z());
    if up.z < LEAST_UPRIGHT {
        return tilting;
    }

    // The heading's rate is (up.y rates.y + up.z rates.z) / level.
    let rates = body.angular_velocity;
    let level = 1.0 - up.x * up.x;
    let yaw_rate = up.yz().dot(&rates.yz()) / level;
    let yaw = heading(&(body.attitude * Vec3::x()));
    let error = wrap_angle(setpoint.yaw - yaw).clamp(-MAX_YAW_ERROR, MAX_YAW_ERROR);
    let wanted = setpoint.yaw_acceleration
        + error * YAW_GAIN
        + (setpoint.yaw_rate - yaw_rate) * YAW_RATE_GAIN;

    // Its derivative is as wanted if up.y pitch + up.z spin is this, where those are the derivatives of the rates.
    let up_rate = up.cross(&rates);
    let needed = wanted * level - 2.0 * yaw_rate * up.x * up_rate.x - up_rate.yz().dot(&rates.yz());

    let spare_spin = MAX_SPIN_UP * up.z - needed * (up.y * -tilting.y).signum();
    let most_pitch = spare_spin.max(MAX_SPIN_UP / 2.0) / up.y.abs();
    let pitch = tilting.y.min(most_pitch).max(-most_pitch);
    let spin = ((needed - up.y * pitch) / up.z).clamp(-MAX_SPIN_UP, MAX_SPIN_UP);
    Vec3::new(tilting.x, pitch, spin)
}
