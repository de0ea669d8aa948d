//! A simulated vehicle's topics: odometry and the sensor.

use anyhow::Result;
use falcon_planner::{DepthImage, Frame, Measurement};
use falcon_sim::{Sensor, Simulator};
use sensor_msgs::msg::CameraInfo;
use sensor_msgs::msg::rmw::{Image, PointCloud2};

use super::world::World;
use crate::runtime::{Node, Output};
use crate::{convert, topics};

pub struct Vehicle {
    body_frame: String,
    sensor_frame: String,
    odometry: Output<nav_msgs::msg::Odometry>,
    sensor: SensorOutput,
}

enum SensorOutput {
    Camera(Output<CameraInfo>, Output<Image>),
    Lidar(Output<PointCloud2>),
}

impl Vehicle {
    /// `frame_prefix` keeps its frames apart from its teammates', which a namespace does not.
    pub fn new(node: &Node, sensor: &Sensor, frame_prefix: &str) -> Result<Self> {
        let sensor = match sensor {
            Sensor::Camera(_) => SensorOutput::Camera(
                node.output(topics::CAMERA_INFO.reliable())?,
                node.output(topics::DEPTH.reliable())?,
            ),
            Sensor::Lidar(_) => SensorOutput::Lidar(node.output(topics::POINTS.reliable())?),
        };
        Ok(Self {
            body_frame: format!("{frame_prefix}base_link"),
            sensor_frame: format!("{frame_prefix}sensor"),
            odometry: node.output(topics::ODOMETRY.reliable())?,
            sensor,
        })
    }

    pub fn is_sensor_heard(&self) -> bool {
        match &self.sensor {
            SensorOutput::Camera(info, depth) => info.subscribers().min(depth.subscribers()) > 0,
            SensorOutput::Lidar(points) => points.subscribers() > 0,
        }
    }

    pub fn send_odometry(&self, simulator: &mut Simulator, world: &World) {
        let odometry = simulator.odometry();
        let mut message = nav_msgs::msg::Odometry {
            header: convert::header(odometry.stamp + world.epoch(), &world.frame),
            child_frame_id: self.body_frame.clone(),
            ..Default::default()
        };
        message.pose.pose = convert::pose(&odometry.pose);
        message.twist.twist.linear =
            convert::vector(&odometry.pose.inverse_transform_vector(&odometry.velocity));
        self.odometry.send(message);
    }

    /// Sends a frame if one is due, and returns its stamp.
    pub fn send_frame(&self, simulator: &mut Simulator, world: &World) -> Option<f64> {
        let Frame {
            stamp, measurement, ..
        } = simulator.take_frame()?;
        let (stamp, frame) = (stamp + world.epoch(), &self.sensor_frame);
        match (&self.sensor, measurement) {
            (SensorOutput::Camera(infos, images), Measurement::Depth(depth)) => {
                infos.send(camera_info(stamp, frame, &depth));
                images.send(image(stamp, frame, &depth));
            }
            (SensorOutput::Lidar(clouds), Measurement::Points(points)) => {
                clouds.send(convert::cloud(stamp, frame, &points))
            }
            _ => return None,
        }
        Some(stamp)
    }
}

fn camera_info(stamp: f64, frame: &str, image: &DepthImage) -> CameraInfo {
    let camera = image.intrinsics;
    CameraInfo {
        header: convert::header(stamp, frame),
        width: camera.width as u32,
        height: camera.height as u32,
        k: [
            camera.fx, 0.0, camera.cx, 0.0, camera.fy, camera.cy, 0.0, 0.0, 1.0,
        ],
        p: [
            camera.fx, 0.0, camera.cx, 0.0, 0.0, camera.fy, camera.cy, 0.0, 0.0, 0.0, 1.0, 0.0,
        ],
        ..Default::default()
    }
}

fn image(stamp: f64, frame: &str, image: &DepthImage) -> Image {
    Image {
        header: convert::raw_header(stamp, frame),
        width: image.intrinsics.width as u32,
        height: image.intrinsics.height as u32,
        encoding: "32FC1".into(),
        is_bigendian: 0,
        step: 4 * image.intrinsics.width as u32,
        data: convert::float_bytes(&image.depth),
    }
}
