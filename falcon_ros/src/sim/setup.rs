//! What is to be simulated, from the node's parameters.

use anyhow::Result;
use falcon_msgs::msg;
use falcon_planner::Planner;
use falcon_report::{Labels, OutputFolder};
use falcon_sim::{Conditions, Placement, Rehearsal, Robot, Scene, Sensor, VehicleFile};
use rclrs::{log_info, log_warn};

use crate::mapping::optical_frame;
use crate::runtime::Node;
use crate::task::{Task, declare_settings};
use crate::{convert, parameters};

pub struct Setup {
    pub scene: Scene,
    pub robot: Robot,
    pub conditions: Conditions,
    pub task: Task,
    pub labels: Labels,
    pub folder: OutputFolder,
}

impl Setup {
    /// Checks all that the other nodes will be given too, so that bad input ends the whole launch.
    pub fn read(node: &Node) -> Result<Self> {
        let config = parameters::CONFIG.text(node)?;
        let file = if config.is_empty() {
            VehicleFile::default()
        } else {
            VehicleFile::read(config)?
        };
        let note = |text: &str| log_info!(node.ros.logger(), "{text}");
        let warn = |text: &str| log_warn!(node.ros.logger(), "{text}");
        let rehearsal = Rehearsal::new(&file, &note, &warn);

        let mut robot = Robot::load(parameters::ROBOT.text(node)?)?;
        let mut settings = robot.settings();
        file.apply(&mut settings)?;
        let settings = declare_settings(node, settings)?;
        rehearsal.fit_robot(&mut robot, &settings);

        let planner = parameters::PLANNER.text(node)?;
        let seed = parameters::SEED.parsed(node)?;
        Planner::named(&planner, &settings, seed)?;

        let mut conditions = Conditions::default();
        let assignments = parameters::CONDITION.text(node)?;
        for assignment in assignments.split(',') {
            if !assignment.trim().is_empty() {
                conditions.assign(assignment)?;
            }
        }

        let name = parameters::MAP_NAME.text(node)?;
        let name = if name.is_empty() {
            Scene::DEFAULT
        } else {
            &name
        };
        let scene = rehearsal.load_scene(name.as_ref(), Placement::default())?;
        scene.notes().iter().for_each(|text| note(text));

        Ok(Self {
            labels: Labels {
                scene: scene.name().into(),
                robot: robot.name.clone(),
                planner,
                seed,
            },
            task: Task {
                settings,
                task_box: scene.task_box(),
            },
            folder: OutputFolder::create(parameters::OUT.text(node)?)?,
            scene,
            robot,
            conditions,
        })
    }

    pub fn announcement(&self, node: &Node) -> Result<msg::Simulation> {
        let (input, mount) = match self.robot.sensor {
            Sensor::Camera(_) => ("depth", self.robot.mounting() * optical_frame().inverse()),
            Sensor::Lidar(_) => ("points", self.robot.mounting()),
        };
        let parameters = [
            (
                parameters::BOX.name,
                format!("{:?}", convert::corners(&self.task.task_box)),
            ),
            (parameters::INPUT.name, input.into()),
            (
                parameters::SENSOR_MOUNT.name,
                parameters::mount_text(&mount),
            ),
            (parameters::PLANNER.name, self.labels.planner.clone()),
            (parameters::SEED.name, self.labels.seed.to_string()),
            (parameters::FRAME.name, parameters::FRAME.text(node)?),
            (parameters::LOCKSTEP.name, parameters::LOCKSTEP.text(node)?),
            (
                parameters::SAVE_MAP.name,
                self.folder.path().join("map.falcon").display().to_string(),
            ),
        ];

        let mut message = msg::Simulation::default();
        for entry in self.task.settings.entries() {
            message.keys.push(entry.key.to_string());
            message.values.push(entry.value.to_string());
        }
        for (name, value) in parameters {
            message.keys.push(name.to_string());
            message.values.push(value);
        }
        Ok(message)
    }
}
