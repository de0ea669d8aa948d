//! Writes the world that Gazebo runs: the scene, and a quadrotor with the robot's sensor.

use std::f64::consts::PI;
use std::path::PathBuf;

use anyhow::Result;
use falcon_planner::{Pose, SensorSettings};
use falcon_report::OutputFolder;
use falcon_sim::{Camera, Lidar, Sensor};

use super::mesh::write_stl;
use super::tuning::{
    LIDAR_COLUMNS, NEAREST_DEPTH, NEAREST_RANGE, ROTOR_FORCE, ROTOR_MOMENT, ROTOR_OFFSET, STEP,
    VELOCITY_GAIN,
};
use crate::sim::setup::Setup;

/// Each rotor's side along x and y. The diagonal pairs turn the same way.
const ROTORS: [(f64, f64); 4] = [(1.0, -1.0), (-1.0, 1.0), (1.0, 1.0), (-1.0, -1.0)];

/// Writes it among the results, and returns its path. `speed` is the most simulated seconds in one second.
pub fn write(setup: &Setup, start: &Pose, frame: &str, speed: f64) -> Result<PathBuf> {
    let settings = &setup.task.settings;
    let (origin, at) = (setup.task.task_box.min, start.translation);
    let (_, _, yaw) = start.rotation.euler_angles();
    let (rotors, rotor_list): (String, String) = ROTORS.iter().enumerate().map(rotor).unzip();
    let world = format!(
        include_str!("sdf/world.sdf"),
        step = STEP,
        speed = speed,
        frame = frame,
        scene_origin = format!("{} {} {}", origin.x, origin.y, origin.z),
        start = format!("{} {} {} 0 0 {yaw}", at.x, at.y, at.z),
        radius = settings.vehicle.radius,
        velocity_gain = VELOCITY_GAIN,
        rotors = rotors,
        rotor_list = rotor_list,
        sensor = match &setup.robot.sensor {
            Sensor::Camera(own) => camera(own, &settings.sensor),
            Sensor::Lidar(own) => lidar(own),
        },
    );

    let folder = OutputFolder::create(setup.folder.path().join("gazebo"))?;
    folder.write(&[
        ("scene.stl", &|file| {
            write_stl(file, setup.scene.model(), &origin)
        }),
        ("world.sdf", &|file| file.write_all(world.as_bytes())),
    ])?;
    Ok(std::path::absolute(folder.path().join("world.sdf"))?)
}

/// Its link, joint and motor; and its entry in the controller's list.
fn rotor((number, (x, y)): (usize, &(f64, f64))) -> (String, String) {
    let direction = -x * y;
    let parts = format!(
        include_str!("sdf/rotor.sdf"),
        number = number,
        x = x * ROTOR_OFFSET,
        y = y * ROTOR_OFFSET,
        turning = if direction > 0.0 { "ccw" } else { "cw" },
        force = ROTOR_FORCE,
        moment = ROTOR_MOMENT,
    );
    let entry = format!(
        "<rotor><jointName>rotor_{number}_joint</jointName><forceConstant>{ROTOR_FORCE}</forceConstant>\
         <momentConstant>{ROTOR_MOMENT}</momentConstant><direction>{direction}</direction></rotor>\n"
    );
    (parts, entry)
}

/// Gazebo's pixels are square, so the image gets the rows that the vertical field of view needs.
fn camera(camera: &Camera, settings: &SensorSettings) -> String {
    let half_side = |fov: f64| (fov.to_radians() / 2.0).tan();
    let width = camera.intrinsics.width;
    let aspect = half_side(settings.vertical_fov) / half_side(settings.horizontal_fov);
    format!(
        include_str!("sdf/camera.sdf"),
        pitch = -camera.elevation,
        rate = camera.rate,
        horizontal_fov = settings.horizontal_fov.to_radians(),
        width = width,
        height = (width as f64 * aspect).ceil(),
        near = camera.min_depth.max(NEAREST_DEPTH),
        far = camera.reach,
    )
}

fn lidar(lidar: &Lidar) -> String {
    format!(
        include_str!("sdf/lidar.sdf"),
        rate = lidar.rate,
        columns = LIDAR_COLUMNS,
        azimuth = PI - PI / LIDAR_COLUMNS as f64,
        rings = lidar.rays.div_ceil(LIDAR_COLUMNS),
        lowest = lidar.elevations[0].to_radians(),
        highest = lidar.elevations[1].to_radians(),
        near = lidar.near_cut.max(NEAREST_RANGE),
        far = lidar.reach,
        noise = lidar.noise,
    )
}
