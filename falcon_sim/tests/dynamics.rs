//! The quadrotor, its controller and the faults that can be injected.

use falcon_planner::{Setpoint, Vec3, heading, wrap_angle};
use falcon_sim::Simulator;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::support::{area, room, simulator};

fn in_hall(seed: u64) -> (Simulator, Setpoint) {
    let simulator = simulator(&room([200.0; 3], &[], [100.0; 3]), "paper", seed);
    let hover = Setpoint {
        position: position(&simulator),
        yaw: simulator.odometry().yaw(),
        ..Setpoint::default()
    };
    (simulator, hover)
}

fn position(simulator: &Simulator) -> Vec3 {
    simulator.pose().translation.vector
}

fn hold(simulator: &mut Simulator, setpoint: &Setpoint, seconds: f64) {
    for _ in 0..(seconds / Simulator::STEP) as usize {
        simulator.step(Some(setpoint));
    }
}

/// Rides the protocol's limits towards a velocity and a yaw rate, with a jerk of up to 15 m/s³.
fn chase(command: &mut Setpoint, velocity: Vec3, wobble: Vec3, yaw_rate: f64) {
    let step = Simulator::STEP;
    command.position +=
        (command.velocity + (command.acceleration + command.jerk * step / 3.0) * step / 2.0) * step;
    command.velocity += (command.acceleration + command.jerk * step / 2.0) * step;
    command.acceleration += command.jerk * step;
    command.yaw =
        wrap_angle(command.yaw + (command.yaw_rate + command.yaw_acceleration * step / 2.0) * step);
    command.yaw_rate += command.yaw_acceleration * step;
    let acceleration = ((velocity - command.velocity) * 5.0 + wobble).cap_magnitude(3.0);
    command.jerk = ((acceleration - command.acceleration) / step).cap_magnitude(15.0);
    command.yaw_acceleration = ((yaw_rate - command.yaw_rate) / step).clamp(-1.57, 1.57);
}

#[test]
fn tracks_a_flight_at_the_limits_within_two_centimetres_and_the_allowed_peaks() {
    let ((mut simulator, mut command), mut random) = (in_hall(0), Pcg64Mcg::seed_from_u64(1));
    let (mut error, mut tilt, mut yaw, mut samples) = (0.0f64, 0.0f64, command.yaw, Vec::new());
    for roughness in [0.0, 1.5].repeat(100) {
        let velocity = Vec3::from_fn(|_, _| random.random_range(-1.0..1.0)).normalize()
            * (2.0 - roughness / 3.0);
        let yaw_rate = if random.random() { 1.57 } else { -1.57 };
        for _ in 0..random.random_range(2..20) {
            // Frequent replans make the jerk swing from one limit to the other.
            let wobble = Vec3::from_fn(|_, _| random.random_range(-1.0..1.0)) * roughness;
            for _ in 0..10 {
                simulator.step(Some(&command));
                chase(&mut command, velocity, wobble, yaw_rate);
                error = error.max((command.position - position(&simulator)).norm());
                tilt = tilt.max((simulator.pose().rotation * Vec3::z()).z.acos());
            }
            yaw += wrap_angle(heading(&(simulator.pose().rotation * Vec3::x())) - yaw);
            samples.push(position(&simulator).push(yaw));
        }
    }
    let rates: Vec<_> = samples
        .windows(2)
        .map(|pair| (pair[1] - pair[0]) / 0.1)
        .collect();
    let changes: Vec<_> = rates
        .windows(2)
        .map(|pair| (pair[1] - pair[0]) / 0.1)
        .collect();
    let [[speed, yaw_rate], [acceleration, yaw_acceleration]] = [rates, changes].map(|series| {
        series.iter().fold([0.0f64; 2], |[linear, yaw], at| {
            [linear.max(at.xyz().norm()), yaw.max(at.w.abs())]
        })
    });
    let figures = format!(
        "{error} m, {speed} m/s, {acceleration} m/s², {yaw_rate} rad/s, {yaw_acceleration} rad/s²"
    );
    assert!(error < 0.02 && tilt > 0.28, "{figures}, tilt {tilt}");
    assert!(speed < 2.0 * 1.05 && yaw_rate < 1.57 * 1.05, "{figures}");
    assert!(
        acceleration < 3.0 * 1.15 && yaw_acceleration < 1.57 * 1.15,
        "{figures}"
    );
}

#[test]
fn the_seed_moves_the_start_within_the_protocol_and_repeats() {
    for seed in 0..50 {
        let (_, hover) = in_hall(seed);
        assert!((hover.position - Vec3::repeat(100.0)).norm() <= 0.1 && hover.yaw.abs() <= 0.1);
        assert_eq!(hover, in_hall(seed).1);
        assert_ne!(hover, in_hall(seed + 1).1);
    }
}

#[test]
fn hovers_without_a_command_or_with_a_broken_one() {
    let (mut simulator, hover) = in_hall(0);
    for _ in 0..200 {
        simulator.step(None);
    }
    hold(
        &mut simulator,
        &Setpoint {
            yaw: f64::NAN,
            ..Setpoint::default()
        },
        2.0,
    );
    assert!((position(&simulator) - hover.position).norm() < 1e-6);
}

#[test]
fn reaches_a_distant_setpoint_upright() {
    let (mut simulator, hover) = in_hall(0);
    let far = Setpoint {
        position: hover.position + Vec3::new(8.0, -5.0, -4.0),
        yaw: 3.0,
        ..hover
    };
    for _ in 0..1200 {
        simulator.step(Some(&far));
        assert!(
            (simulator.pose().rotation * Vec3::z()).z > 0.6 && simulator.velocity().norm() < 2.0
        );
    }
    assert!(
        (position(&simulator) - far.position).norm() < 0.01
            && (simulator.odometry().yaw() - 3.0).abs() < 0.01
    );
}

#[test]
fn a_touch_of_the_body_is_a_collision_and_stays_one() {
    let mut simulator = simulator(&room([4.0, 4.0, 4.0], &[], [2.0; 3]), "paper", 0);
    simulator.push(Vec3::new(3.74, 2.0, 2.0) - position(&simulator));
    assert!((simulator.clearance() - 0.26).abs() < 1e-5 && !simulator.has_collided());
    simulator.push(Vec3::x() * 0.02);
    simulator.push(-Vec3::x());
    assert!(simulator.has_collided());
}

#[test]
fn an_added_obstacle_counts_until_it_is_taken_away() {
    let (mut simulator, hover) = in_hall(0);
    simulator.add_obstacle(area([hover.position.x + 1.0, 90.0, 90.0], [110.0; 3]));
    assert!((simulator.clearance() - 1.0).abs() < 1e-5);
    simulator.clear_obstacles();
    assert!(simulator.clearance() > 90.0);
}

#[test]
fn a_pin_or_a_lag_keeps_the_vehicle_from_its_command() {
    let (mut simulator, hover) = in_hall(0);
    let ahead = Setpoint {
        position: hover.position + Vec3::x(),
        ..hover
    };
    simulator.faults_mut().control_lag = 0.5;
    hold(&mut simulator, &hover, 1.0);
    hold(&mut simulator, &ahead, 0.45);
    assert!((position(&simulator) - hover.position).norm() < 1e-6);
    simulator.faults_mut().pinned = true;
    hold(&mut simulator, &ahead, 1.0);
    assert!((position(&simulator) - hover.position).norm() < 1e-6);
    simulator.faults_mut().pinned = false;
    hold(&mut simulator, &ahead, 4.0);
    assert!((position(&simulator) - ahead.position).norm() < 0.01);
}

#[test]
fn odometry_shows_a_tracking_offset_and_hides_its_own() {
    let (mut simulator, hover) = in_hall(0);
    simulator.faults_mut().tracking_offset = Vec3::x() * 0.1;
    simulator.faults_mut().odometry_offset = Vec3::y();
    hold(&mut simulator, &hover, 5.0);
    assert!((simulator.odometry().position() - hover.position - Vec3::x() * 0.1).norm() < 1e-3);
    assert!((position(&simulator) - hover.position - Vec3::new(0.1, -1.0, 0.0)).norm() < 1e-3);
}
