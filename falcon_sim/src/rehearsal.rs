//! What a vehicle's file, such as `config/robot.yaml`, means in the simulator.

use std::path::Path;

use falcon_planner::{Aabb, Settings};

use crate::error::Error;
use crate::robot::Robot;
use crate::scene::{Placement, Scene};
use crate::sensor::Sensor;
use crate::vehicle_file::VehicleFile;

/// Fits a simulation to a vehicle's file.
pub struct Rehearsal<'a> {
    file: &'a VehicleFile,
    note: &'a dyn Fn(&str),
    warn: &'a dyn Fn(&str),
}

impl<'a> Rehearsal<'a> {
    /// What the user should know goes to `note`, and what may be a mistake to `warn`.
    pub fn new(file: &'a VehicleFile, note: &'a dyn Fn(&str), warn: &'a dyn Fn(&str)) -> Self {
        Self { file, note, warn }
    }

    /// Loads a scene, and passes on its warnings. Unless `placement` has a box, the scene's is cut to the file's.
    pub fn load_scene(&self, path: &Path, mut placement: Placement) -> Result<Scene, Error> {
        let scene = Scene::load_with(path, &placement)?;
        for warning in scene.warnings() {
            (self.warn)(warning);
        }

        if placement.task_box.is_none()
            && let Some(task_box) = self.task_box(&scene)
        {
            placement.task_box = Some(task_box);
            placement.start = Some(scene.start());
            return Scene::load_with(path, &placement);
        }
        Ok(scene)
    }

    /// The part of the scene's box that is in the file's. `None` if the scene's box stands.
    fn task_box(&self, scene: &Scene) -> Option<Aabb> {
        let (own, wanted) = (scene.task_box(), self.file.task_box?);
        let both = Aabb::new(own.min.sup(&wanted.min), own.max.inf(&wanted.max));
        if !both.contains(&scene.start()) || both.size().min() <= 0.0 {
            (self.warn)(&format!(
                "`box` in the settings file does not hold the start of `{}`, so the scene's own box is flown",
                scene.name()
            ));
            return None;
        }
        if both == own {
            return None;
        }
        (self.note)("the scene's box is cut to `box` of the settings file");
        Some(both)
    }

    /// Tilts the robot's camera as the settings say, and tells what of the file is not simulated.
    pub fn fit_robot(&self, robot: &mut Robot, settings: &Settings) {
        if let Sensor::Camera(camera) = &mut robot.sensor {
            camera.elevation = settings.sensor.elevation;
        }

        let file = self.file;
        let has_lidar = matches!(robot.sensor, Sensor::Lidar(_));
        if file.maps_points == Some(!has_lidar) {
            (self.warn)(&format!(
                "`input` in the settings file is not what robot `{}` gives; the robot chooses the sensor",
                robot.name
            ));
        }

        let wiring = [
            ("sensor_mount", file.sensor_mount.is_some()),
            ("odometry_mount", file.odometry_mount.is_some()),
            ("odometry_origin", file.odometry_origin.is_some()),
            ("body_frame", file.body_frame.is_some()),
        ];
        let given = wiring.into_iter().filter(|(_, is_given)| *is_given);
        let others = file.others.iter().map(String::as_str);
        let unused: Vec<_> = given.map(|(name, _)| name).chain(others).collect();
        if !unused.is_empty() {
            (self.note)(&format!("not used in simulation: {}", unused.join(", ")));
        }
    }
}
