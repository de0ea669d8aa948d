//! What passes between Gazebo and ROS. The names are those of `sdf/`, and the same on both sides.

use falcon_sim::Sensor;

pub const VELOCITY: &str = "/gazebo/cmd_vel";

/// The arguments of `parameter_bridge`: `[` is into ROS, and `]` out of it.
pub fn bridged(sensor: &Sensor) -> Vec<String> {
    let mut topics = vec![
        "/clock@rosgraph_msgs/msg/Clock[gz.msgs.Clock".into(),
        "/odom@nav_msgs/msg/Odometry[gz.msgs.Odometry".into(),
        format!("{VELOCITY}@geometry_msgs/msg/Twist]gz.msgs.Twist"),
    ];
    match sensor {
        Sensor::Camera(_) => topics.extend([
            "/depth/image@sensor_msgs/msg/Image[gz.msgs.Image".into(),
            "/depth/camera_info@sensor_msgs/msg/CameraInfo[gz.msgs.CameraInfo".into(),
        ]),
        Sensor::Lidar(_) => {
            topics.push("/lidar/points@sensor_msgs/msg/PointCloud2[gz.msgs.PointCloudPacked".into())
        }
    }
    topics
}
