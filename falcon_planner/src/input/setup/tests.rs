use rand::Rng;

use super::SetupCheck;
use crate::geometry::{Aabb, Pose, Vec3};
use crate::sensing::{Frame, Measurement};
use crate::settings::Settings;
use crate::testing::World;

/// The warnings after a turn of so many radians in a room, with a fault in each frame.
fn warnings(
    settings: &Settings,
    turn: f64,
    fault: impl Fn(&mut World, &mut Frame, &mut Pose),
) -> String {
    let mut world = World::empty(Aabb::new(Vec3::zeros(), Vec3::new(9.0, 7.0, 3.0)), 0);
    let mut check = SetupCheck::new(settings);
    let position = Vec3::new(5.2, 3.1, 1.3);
    for step in 0..24 {
        let yaw = turn * f64::from(step) / 24.0;
        let mut body = Pose::new(position, Vec3::z() * yaw);
        let mut frame = world.frame(0.3 * f64::from(step), position, yaw);
        fault(&mut world, &mut frame, &mut body);
        check.observe(&frame, &body);
    }
    check.warnings().join("\n")
}

fn turning(fault: impl Fn(&mut World, &mut Frame, &mut Pose)) -> String {
    warnings(&Settings::default(), 6.0, fault)
}

/// The sensor is believed to be turned by this much less, about the body's axes, than it is.
fn mounted_off(degrees: Vec3) -> impl Fn(&mut World, &mut Frame, &mut Pose) {
    move |_, frame, body| {
        let error = Pose::rotation(degrees.map(f64::to_radians));
        frame.sensor_pose = *body * error.inverse() * body.inverse() * frame.sensor_pose;
    }
}

fn scan_of(rays: usize) -> impl Fn(&mut World, &mut Frame, &mut Pose) {
    move |world, frame, body| {
        let mut point = || {
            let ray = Vec3::from_fn(|_, _| world.random.random_range(-1.0..1.0));
            (ray * world.cast(&body.translation.vector, &(*body * ray)))
                .cast()
                .into()
        };
        frame.measurement = Measurement::Points((0..rays).map(|_| point()).collect());
        frame.sensor_pose = *body;
    }
}

#[test]
fn a_sound_sensor_gets_no_warning_turning_or_square_on_to_a_wall() {
    assert_eq!(turning(|_, _, _| {}), "");
    assert_eq!(warnings(&Settings::default(), 0.0, |_, _, _| {}), "");
    assert_eq!(turning(scan_of(20_000)), "");
}

#[test]
fn a_wrong_mounting_is_named_with_its_correction() {
    let pitched = turning(mounted_off(Vec3::y() * 20.0));
    assert!(
        pitched.starts_with("the sensor's mounting is wrong: add 0 degrees to its roll and 20 to"),
        "{pitched}"
    );
    let rolled = turning(mounted_off(Vec3::x() * -10.0));
    assert!(
        rolled.contains("add -10 degrees to its roll and 0 to") && !rolled.contains("world"),
        "{rolled}"
    );
    let hovering = warnings(&Settings::default(), 0.0, mounted_off(Vec3::y() * 20.0));
    assert!(
        hovering.contains("tilt of 20 degrees") && hovering.contains("to tell which"),
        "{hovering}"
    );
}

#[test]
fn a_tilted_world_is_named() {
    let tilt = Pose::rotation(Vec3::new(0.6, 0.8, 0.0) * 12f64.to_radians());
    let text = turning(|_, frame, body| {
        (frame.sensor_pose, *body) = (tilt * frame.sensor_pose, tilt * *body)
    });
    assert!(
        text.contains("world has a tilt of 12 degrees") && !text.contains("mounting"),
        "{text}"
    );
}

#[test]
fn a_clamp_is_named_until_the_advice_is_taken() {
    let clamp = |_: &mut World, frame: &mut Frame, _: &mut Pose| {
        if let Measurement::Depth(image) = &mut frame.measurement {
            image
                .depth
                .iter_mut()
                .for_each(|depth| *depth = depth.min(3.0));
        }
    };
    assert!(turning(clamp).contains("clamped at 3.00 m"));
    assert!(turning(clamp).contains("`sensor.range=2.8`"));
    let mut settings = Settings::default();
    settings.sensor.range = 2.8;
    assert_eq!(warnings(&settings, 6.0, clamp), "");
}

#[test]
fn a_thinned_cloud_is_named() {
    assert!(turning(scan_of(500)).contains("thinned"));
}
