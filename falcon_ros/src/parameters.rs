//! The parameters that are not settings of the planner.

use std::fmt::Display;
use std::str::FromStr;

use anyhow::{Context, Result, anyhow, bail, ensure};
use falcon_planner::input::checked_pose;
use falcon_planner::{Pose, Vec3};
use nalgebra::UnitQuaternion;
use rclrs::ParameterValue;

use crate::runtime::{Declared, Node};

pub struct Parameter {
    pub name: &'static str,
    default: &'static str,
    description: &'static str,
}

macro_rules! parameters {
    ($($constant:ident: $name:literal = $default:literal, $description:literal;)+) => {
        $(pub const $constant: Parameter = Parameter { name: $name, default: $default, description: $description };)+
        pub const NAMES: &[&str] = &[$($name),+];
    };
}

parameters! {
    BOX: "box" = "", "The space to explore, in the odometry's frame: min x, y, z, then max x, y, z, m. Required.";
    FRAME: "frame" = "world", "The name of the odometry's frame, which every output carries.";
    ODOMETRY: "odometry" = "standard", "The estimator: standard, mavros, px4, isaac_vslam, vins_fusion, openvins or fast_lio.";
    ODOMETRY_MOUNT: "odometry_mount" = "",
        "Where the frame that odometry tracks sits on the body, like `sensor_mount`. Empty if it is the body.";
    ODOMETRY_ORIGIN: "odometry_origin" = "",
        "Where an estimator's tilted world sits in a level one, like `sensor_mount`. Empty if it is level.";
    INPUT: "input" = "depth", "What is mapped: depth or points.";
    SENSOR_MOUNT: "sensor_mount" = "",
        "Where the sensor sits on the body: x, y, z, m, then roll, pitch, yaw, degrees. Empty to take it from TF.";
    BODY_FRAME: "body_frame" = "base_link", "The body's name on /tf_static.";
    LOAD_MAP: "load_map" = "", "A saved map to go on from.";
    SAVE_MAP: "save_map" = "falcon-out/map.falcon", "The file that `exploration/save_map` writes.";
    PLANNER: "planner" = "falcon", "The planner, by the names of `falcon explore --planner`.";
    SEED: "seed" = "0", "Seeds whatever is random.";
    CONTROLLER: "controller" = "falcon", "Whom commands go to, besides `planning/pos_cmd`: falcon (nobody), mavros, px4, ardupilot or px4ctrl.";
    SETPOINT_RATE: "setpoint_rate" = "50", "Setpoints a second to PX4 or ArduPilot, from 10 to 100. Each takes 65 bytes of a MAVLink link.";
    VEHICLES: "vehicles" = "0", "How many vehicles the team has, up to 16; 0 for no team.";
    VEHICLE_ID: "vehicle_id" = "1", "This vehicle's number in its team, from 1.";
    RADIO_RANGE: "radio_range" = "15", "A team's radio is sure to carry this far, through walls too, m.";
    RADIO_LOSS: "radio_loss" = "0.3", "Within that range, it loses at most this share of packets.";
    RADIO_DELAY: "radio_delay" = "0.25", "A packet takes at most this long, the nodes' own lag included, s.";
    SIMULATED_RADIO: "simulated_radio" = "false", "Hear the team through `sim_node`, which applies its conditions.";
    SIMULATED: "simulated" = "false", "Take the box and the defaults from `sim_node`, and exit with it.";
    LOCKSTEP: "lockstep" = "false", "Simulated time waits for nodes that are late. Never set it on a vehicle.";
    MAP_NAME: "map_name" = "", "The scene: a built-in name, a map_config file, or a mesh or cloud. Empty for the office.";
    ROBOT: "robot" = "paper", "The simulated robot: paper, d435i, lidar, or a uav_model file.";
    CONDITION: "condition" = "", "The simulator's conditions, such as people=6,dark=0.17.";
    CONFIG: "config" = "", "A settings file, as for `falcon explore --config`.";
    GUI: "gui" = "false", "Open Gazebo's window, and keep running after the end.";
    OUT: "out" = "falcon-out", "The folder for the run's results.";
    SPEED: "speed" = "1", "The most simulated seconds in one second.";
    TIME_LIMIT: "time_limit" = "900", "The run ends after this much simulated time, s.";
    STAY: "stay" = "false", "Keep running after the end, for a viewer.";
}

/// The parameters and settings that can change in flight. All others are read once, at start.
pub const CHANGEABLE: [&str; 6] = [
    "box",
    "map.no_fly_boxes",
    "vehicle.max_speed",
    "vehicle.max_acceleration",
    "vehicle.max_yaw_rate",
    "vehicle.max_yaw_acceleration",
];

impl Parameter {
    pub fn text(&self, node: &Node) -> Result<String> {
        let mut declared = node.parameters();
        if let Some(text) = declared.values.get(self.name) {
            return Ok(text.clone());
        }
        let simulators_default = declared.defaults.get(self.name);
        let default = typed(simulators_default.map_or(self.default, String::as_str));
        let text = declare(node, self.name, default, self.description, "")?;
        declared.values.insert(self.name, text.clone());
        Ok(text)
    }

    pub fn parsed<T: FromStr<Err: Display>>(&self, node: &Node) -> Result<T> {
        let text = self.text(node)?;
        text.parse()
            .map_err(|error| anyhow!("parameter `{}` is `{text}`: {error}", self.name))
    }

    pub fn positive(&self, node: &Node) -> Result<f64> {
        let number: f64 = self.parsed(node)?;
        ensure!(
            number > 0.0,
            "parameter `{}` is `{number}`, but must be above zero",
            self.name
        );
        Ok(number)
    }

    /// Six numbers, or `None` if the parameter is empty.
    pub fn six_numbers(&self, node: &Node) -> Result<Option<[f64; 6]>> {
        self.read_six(&self.text(node)?)
    }

    /// The same from a text.
    pub fn read_six(&self, text: &str) -> Result<Option<[f64; 6]>> {
        let words = text
            .split(|c: char| c.is_whitespace() || ",[]".contains(c))
            .filter(|word| !word.is_empty());
        let numbers: Option<Vec<f64>> = words
            .map(|word| word.parse().ok().filter(|n: &f64| n.is_finite()))
            .collect();
        if numbers.as_ref().is_some_and(Vec::is_empty) {
            return Ok(None);
        }
        let six = numbers.and_then(|numbers| numbers.try_into().ok());
        six.map(Some).with_context(|| {
            format!(
                "parameter `{}` is `{text}`, but must be six numbers",
                self.name
            )
        })
    }

    /// A place on the body, or `None` if the parameter is empty.
    pub fn mount(&self, node: &Node) -> Result<Option<Pose>> {
        let Some([x, y, z, roll, pitch, yaw]) = self.six_numbers(node)? else {
            return Ok(None);
        };
        let turn = UnitQuaternion::from_euler_angles(
            roll.to_radians(),
            pitch.to_radians(),
            yaw.to_radians(),
        );
        let pose = checked_pose([x, y, z], turn.coords.into())
            .with_context(|| format!("parameter `{}`", self.name))?;
        Ok(Some(pose))
    }
}

/// The text that [`Parameter::mount`] reads as this pose.
pub fn mount_text(pose: &Pose) -> String {
    let (roll, pitch, yaw) = pose.rotation.euler_angles();
    let angles = Vec3::new(roll, pitch, yaw).map(f64::to_degrees);
    let rounded = |number: &f64| (number * 1e6).round() / 1e6 + 0.0;
    let numbers: Vec<_> = pose
        .translation
        .vector
        .iter()
        .chain(&angles)
        .map(rounded)
        .collect();
    format!("{numbers:?}")
}

/// Declares a parameter of any type, so that `2` does for `2.0`, and returns its value as text.
pub fn declare(
    node: &Node,
    name: &str,
    default: ParameterValue,
    description: &str,
    limits: &str,
) -> Result<String> {
    let builder = node.ros.declare_parameter(name).default(default);
    let parameter = builder
        .read_only()
        .with_context(|| format!("parameter `{name}`"))?;
    let value: ParameterValue = parameter.get();
    let text = text_of(name, &value)?;
    let declared = Declared {
        value,
        description: description.into(),
        limits: limits.into(),
    };
    node.table.declared().insert(name.into(), declared);
    node.keep(parameter);
    Ok(text)
}

pub fn text_of(name: &str, value: &ParameterValue) -> Result<String> {
    Ok(match value {
        ParameterValue::Bool(flag) => flag.to_string(),
        ParameterValue::Integer(number) => number.to_string(),
        ParameterValue::Double(number) => format!("{number:?}"),
        ParameterValue::String(text) => text.to_string(),
        ParameterValue::IntegerArray(numbers) => format!("{numbers:?}"),
        ParameterValue::DoubleArray(numbers) => format!("{numbers:?}"),
        ParameterValue::StringArray(texts) => texts.join(", "),
        // The type that `ros2 param set` gives to an empty list.
        ParameterValue::BoolArray(flags) if flags.is_empty() => String::new(),
        ParameterValue::ByteArray(_) | ParameterValue::BoolArray(_) => {
            bail!("parameter `{name}` cannot be such a list")
        }
    })
}

fn typed(text: &str) -> ParameterValue {
    if let Ok(flag) = text.parse() {
        ParameterValue::Bool(flag)
    } else if let Ok(number) = text.parse() {
        ParameterValue::Integer(number)
    } else {
        ParameterValue::String(text.into())
    }
}
