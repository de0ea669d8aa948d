//! Every topic's name, type and quality of service.

use std::marker::PhantomData;
use std::time::Duration;

use diagnostic_msgs::msg::DiagnosticArray;
use falcon_msgs::msg as falcon;
use rclrs::{IntoPrimitiveOptions, PrimitiveOptions, QoSProfile};
use sensor_msgs::msg::rmw::{Image, PointCloud2};
use visualization_msgs::msg::MarkerArray;

/// How a topic's messages are delivered.
#[derive(Clone, Copy)]
enum Delivery {
    /// Best effort, which matches whatever a driver offers, keeping this many.
    Sensor(u32),
    /// Reliable, keeping this many.
    Reliable(u32),
    /// Reliable, and a late subscriber gets this many.
    Latched(u32),
}
use Delivery::{Latched, Reliable, Sensor};

#[derive(Clone)]
pub struct Topic<T> {
    pub name: &'static str,
    delivery: Delivery,
    lifespan: Option<Duration>,
    message: PhantomData<T>,
}

impl<T> Topic<T> {
    /// The same topic, with messages that are not delivered once they are this old.
    pub fn expiring(self, lifespan: Duration) -> Self {
        Self {
            lifespan: Some(lifespan),
            ..self
        }
    }

    /// The same topic as a driver offers it, which suits every subscriber.
    pub fn reliable(self) -> Self {
        let (Sensor(depth) | Reliable(depth) | Latched(depth)) = self.delivery;
        Self {
            delivery: Reliable(depth),
            ..self
        }
    }

    pub fn options(&self) -> PrimitiveOptions<'static> {
        let profile = match self.delivery {
            Sensor(depth) => QoSProfile::sensor_data_default().keep_last(depth),
            Reliable(depth) => QoSProfile::topics_default().keep_last(depth),
            Latched(depth) => QoSProfile::topics_default()
                .keep_last(depth)
                .transient_local(),
        };
        match self.lifespan {
            Some(lifespan) => self.name.qos(profile.lifespan_duration(lifespan)),
            None => self.name.qos(profile),
        }
    }
}

const fn topic<T>(name: &'static str, delivery: Delivery) -> Topic<T> {
    Topic {
        name,
        delivery,
        lifespan: None,
        message: PhantomData,
    }
}

/// A topic whose package may not be installed, so that its type is loaded at run time.
pub struct OptionalTopic {
    pub topic: Topic<()>,
    pub type_name: &'static str,
}

const fn optional(
    name: &'static str,
    type_name: &'static str,
    delivery: Delivery,
) -> OptionalTopic {
    OptionalTopic {
        topic: topic(name, delivery),
        type_name,
    }
}

// From the vehicle and the operator. Images and clouds stay in the middleware's layout, which saves a copy.
pub const ODOMETRY: Topic<nav_msgs::msg::Odometry> = topic("odom", Sensor(50));
pub const DEPTH: Topic<Image> = topic("depth/image", Sensor(2));
pub const CAMERA_INFO: Topic<sensor_msgs::msg::CameraInfo> = topic("depth/camera_info", Sensor(2));
pub const POINTS: Topic<PointCloud2> = topic("points", Sensor(2));
pub const GOAL: Topic<geometry_msgs::msg::PoseStamped> = topic("goal_pose", Reliable(1));
pub const GO_TO: Topic<geometry_msgs::msg::PoseStamped> = topic("exploration/go_to", Reliable(1));
pub const PILOTED: Topic<std_msgs::msg::Bool> = topic("exploration/piloted", Reliable(10));
pub const STATIC_TF: OptionalTopic = optional("/tf_static", "tf2_msgs/msg/TFMessage", Latched(100));
pub const MAVROS_STATE: OptionalTopic =
    optional("mavros/state", "mavros_msgs/msg/State", Latched(10));
pub const MAVROS_ODOMETRY: Topic<nav_msgs::msg::Odometry> =
    topic("mavros/local_position/odom", Sensor(50));
// PX4 offers only best effort. It adds a version to the names of some topics, but to none of ours up to 1.18.
pub const PX4_ODOMETRY: OptionalTopic = optional(
    "fmu/out/vehicle_odometry",
    "px4_msgs/msg/VehicleOdometry",
    Sensor(50),
);
pub const PX4_MODE: OptionalTopic = optional(
    "fmu/out/vehicle_control_mode",
    "px4_msgs/msg/VehicleControlMode",
    Sensor(10),
);

// Between the stages.
pub const DELTA: Topic<falcon::MapDelta> = topic("voxel_mapping/delta", Reliable(64));
pub const DOORWAYS: Topic<falcon::Doorways> = topic("voxel_mapping/doorways", Latched(1));
pub const SNAPSHOT_REQUEST: Topic<std_msgs::msg::Empty> =
    topic("voxel_mapping/snapshot_request", Reliable(1));
pub const BACKUP_REQUEST: Topic<std_msgs::msg::Empty> =
    topic("voxel_mapping/backup_request", Reliable(1));
pub const BACKUP: Topic<falcon::MapBackup> = topic("voxel_mapping/backup", Reliable(3));
pub const SURVEY: Topic<falcon::Survey> = topic("planning/survey", Reliable(1));
pub const PLAN: Topic<falcon::Plan> = topic("planning/plan", Reliable(1));
pub const IN_CHARGE: Topic<std_msgs::msg::Bool> = topic("exploration/in_charge", Latched(1));
pub const MEMORY: Topic<falcon::Handover> = topic("exploration/memory", Latched(1));
pub const HANDOVER: Topic<falcon::Handover> = topic("exploration/handover", Latched(1));
pub const ACTIVE_GOAL: Topic<falcon::Goal> = topic("exploration/goal", Latched(1));
pub const CHANGES: Topic<falcon::Changes> = topic("exploration/changes", Latched(4));
pub const ALIGNMENT: Topic<falcon::Alignment> = topic("exploration/alignment", Latched(1));

// Between the vehicles of a team. What is lost, the stages send again themselves.
pub const RADIO: Topic<falcon::TeamPacket> = topic("/team/radio", Sensor(256));
pub const RECEIVED: Topic<falcon::TeamPacket> = topic("team/received", Sensor(256));

// To the vehicle and the operator.
pub const BSPLINE: Topic<falcon::Bspline> = topic("planning/bspline", Latched(1));
pub const PATH: Topic<nav_msgs::msg::Path> = topic("planning/path", Latched(1));
pub const COMMAND: Topic<falcon::PositionCommand> = topic("planning/pos_cmd", Reliable(10));
pub const PX4CTRL_COMMAND: OptionalTopic = optional(
    "position_cmd",
    "quadrotor_msgs/msg/PositionCommand",
    Reliable(1),
);
pub const MAVROS_SETPOINT: OptionalTopic = optional(
    "mavros/setpoint_raw/local",
    "mavros_msgs/msg/PositionTarget",
    Reliable(1),
);
pub const PX4_SETPOINT: OptionalTopic = optional(
    "fmu/in/trajectory_setpoint",
    "px4_msgs/msg/TrajectorySetpoint",
    Sensor(1),
);
pub const PX4_HEARTBEAT: OptionalTopic = optional(
    "fmu/in/offboard_control_mode",
    "px4_msgs/msg/OffboardControlMode",
    Sensor(1),
);
pub const COVERAGE: Topic<std_msgs::msg::Float32> =
    topic("voxel_mapping/map_coverage", Reliable(1));
pub const PROJECTED_MAP: Topic<nav_msgs::msg::OccupancyGrid> =
    topic("voxel_mapping/projected_map", Latched(1));
pub const STATUS: Topic<falcon::Status> = topic("exploration/status", Latched(1));
pub const TIMING: Topic<falcon::Timing> = topic("planning/timing", Reliable(10));
pub const DIAGNOSTICS: Topic<DiagnosticArray> = topic("/diagnostics", Reliable(20));

// For display.
pub const TF: OptionalTopic = optional("/tf", "tf2_msgs/msg/TFMessage", Reliable(10));
pub const OCCUPIED: Topic<PointCloud2> =
    topic("voxel_mapping/occupancy_grid_occupied", Reliable(1));
pub const ZONES: Topic<MarkerArray> = topic("planning_vis/zones", Reliable(1));
pub const GRAPH: Topic<MarkerArray> = topic("planning_vis/graph", Reliable(1));
pub const FRONTIERS: Topic<MarkerArray> = topic("planning_vis/frontiers", Reliable(1));
pub const VIEWPOINTS: Topic<MarkerArray> = topic("planning_vis/viewpoints", Reliable(1));
pub const COVERAGE_PATH: Topic<MarkerArray> = topic("planning_vis/coverage_path", Reliable(1));
pub const SPLINE: Topic<MarkerArray> = topic("planning_vis/trajectory", Reliable(1));
pub const FLOWN_PATH: Topic<MarkerArray> = topic("planning_vis/flown_path", Reliable(1));
pub const BOXES: Topic<MarkerArray> = topic("planning_vis/boxes", Reliable(1));
pub const STATUS_LABEL: Topic<MarkerArray> = topic("planning_vis/status", Reliable(1));
pub const VEHICLE: Topic<MarkerArray> = topic("planning_vis/vehicle", Reliable(1));

// From the simulator.
pub const CLOCK: Topic<rclrs::vendor::rosgraph_msgs::msg::Clock> = topic("/clock", Reliable(1));
pub const SIMULATION: Topic<falcon::Simulation> = topic("sim/task", Latched(1));
pub const SIMULATED_RADIO: Topic<falcon::TeamPacket> = topic("sim/radio", Sensor(256));
pub const SCENE: Topic<PointCloud2> = topic("sim/scene", Latched(1));
