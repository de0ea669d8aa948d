//! What a vehicle's file, such as `config/robot.yaml`, means in the simulator.

use falcon_planner::{Aabb, Settings};
use falcon_sim::{Robot, Scene, Sensor, VehicleFile};

use crate::console;

/// The part of the scene's box that is in the file's. `None` if the scene's box stands.
pub fn task_box(scene: &Scene, file: &VehicleFile) -> Option<Aabb> {
    let (own, wanted) = (scene.task_box(), file.task_box?);
    let both = Aabb::new(own.min.sup(&wanted.min), own.max.inf(&wanted.max));
    if !both.contains(&scene.start()) || both.size().min() <= 0.0 {
        console::warn(format_args!(
            "`box` in the settings file does not hold the start of `{}`, so the scene's own box is flown; --box sets \
             another",
            scene.name()
        ));
        return None;
    }
    if both == own {
        return None;
    }
    console::log("the scene's box is cut to `box` of the settings file");
    Some(both)
}

/// Tilts the robot's camera as the settings say, and tells what of the file is not simulated.
pub fn fit(robot: &mut Robot, settings: &Settings, file: &VehicleFile) {
    if let Sensor::Camera(camera) = &mut robot.sensor {
        camera.elevation = settings.sensor.elevation;
    }

    let has_lidar = matches!(robot.sensor, Sensor::Lidar(_));
    if file.maps_points == Some(!has_lidar) {
        console::warn(format_args!(
            "`input` in the settings file is not what robot `{}` gives; --robot chooses the sensor",
            robot.name
        ));
    }

    let wiring = [
        ("sensor_mount", file.sensor_mount.is_some()),
        ("odometry_mount", file.odometry_mount.is_some()),
        ("body_frame", file.body_frame.is_some()),
    ];
    let given = wiring.into_iter().filter(|(_, is_given)| *is_given);
    let others = file.others.iter().map(String::as_str);
    let unused: Vec<_> = given.map(|(name, _)| name).chain(others).collect();
    if !unused.is_empty() {
        console::log(format_args!(
            "not used in simulation: {}",
            unused.join(", ")
        ));
    }
}
