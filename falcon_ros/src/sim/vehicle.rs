//! The simulated vehicle's topics: the clock, odometry, the sensor, and the true scene for display.

use anyhow::Result;
use falcon_planner::{DepthImage, Frame, Measurement, Setpoint, Vec3};
use falcon_sim::{Scene, Sensor, Simulator};
use rclrs::vendor::rosgraph_msgs::msg::Clock;
use sensor_msgs::msg::CameraInfo;
use sensor_msgs::msg::rmw::{Image, PointCloud2};

use super::setup::Setup;
use super::tuning::{
    CEILING_CUT, FIRST_STEP, MAX_SCENE_POINTS, SCENE_MARGIN, SCENE_SPACING, VIEWER_CHECK_PERIOD,
};
use crate::runtime::{Node, Output, Throttle};
use crate::{convert, display, parameters, topics};

const SENSOR_FRAME: &str = "sensor";

pub struct Vehicle {
    pub simulator: Simulator,
    /// The ROS time in steps. It runs before the flight does, while the nodes come up.
    steps: u32,
    frame: String,
    clock: Output<Clock>,
    odometry: Output<nav_msgs::msg::Odometry>,
    sensor: SensorOutput,
    scene_output: Output<PointCloud2>,
    /// Until someone subscribes.
    unshown_scene: Option<Scene>,
    viewer_check: Throttle,
}

enum SensorOutput {
    Camera(Output<CameraInfo>, Output<Image>),
    Lidar(Output<PointCloud2>),
}

impl Vehicle {
    pub fn new(node: &Node, setup: &Setup, simulator: Simulator) -> Result<Self> {
        let sensor = match setup.robot.sensor {
            Sensor::Camera(_) => SensorOutput::Camera(
                node.output(topics::CAMERA_INFO.reliable())?,
                node.output(topics::DEPTH.reliable())?,
            ),
            Sensor::Lidar(_) => SensorOutput::Lidar(node.output(topics::POINTS.reliable())?),
        };
        Ok(Self {
            simulator,
            steps: FIRST_STEP,
            frame: parameters::FRAME.text(node)?,
            clock: node.output(topics::CLOCK)?,
            odometry: node.output(topics::ODOMETRY.reliable())?,
            sensor,
            scene_output: node.output(topics::SCENE)?,
            unshown_scene: Some(setup.scene.clone()),
            viewer_check: Throttle::every(VIEWER_CHECK_PERIOD),
        })
    }

    pub fn now(&self) -> f64 {
        f64::from(self.steps) * Simulator::STEP
    }

    /// The ROS time at which the flight began.
    pub fn epoch(&self) -> f64 {
        self.now() - self.simulator.time()
    }

    pub fn is_sensor_heard(&self) -> bool {
        match &self.sensor {
            SensorOutput::Camera(info, depth) => info.subscribers().min(depth.subscribers()) > 0,
            SensorOutput::Lidar(points) => points.subscribers() > 0,
        }
    }

    /// Lets one step of ROS time pass before the flight.
    pub fn idle(&mut self) {
        self.send_state();
        self.steps += 1;
    }

    /// Sends what is due now, and returns the stamp of the frame if there is one.
    pub fn sense(&mut self) -> Option<f64> {
        self.send_state();
        let Frame {
            stamp, measurement, ..
        } = self.simulator.take_frame()?;
        let stamp = stamp + self.epoch();
        match (&self.sensor, measurement) {
            (SensorOutput::Camera(infos, images), Measurement::Depth(depth)) => {
                infos.send(camera_info(stamp, &depth));
                images.send(image(stamp, &depth));
            }
            (SensorOutput::Lidar(clouds), Measurement::Points(points)) => {
                clouds.send(convert::cloud(stamp, SENSOR_FRAME, &points))
            }
            _ => return None,
        }
        Some(stamp)
    }

    pub fn step(&mut self, command: Option<&Setpoint>) {
        self.simulator.step(command);
        self.steps += 1;
    }

    pub fn send_clock(&self) {
        let time = convert::time(self.now());
        let mut message = Clock::default();
        message.clock.sec = time.sec;
        message.clock.nanosec = time.nanosec;
        self.clock.send(message);
    }

    fn send_state(&mut self) {
        let odometry = self.simulator.odometry();
        let header = convert::header(odometry.stamp + self.epoch(), &self.frame);
        let mut message = nav_msgs::msg::Odometry {
            header,
            child_frame_id: "base_link".into(),
            ..Default::default()
        };
        message.pose.pose = convert::pose(&odometry.pose);
        message.twist.twist.linear =
            convert::vector(&odometry.pose.inverse_transform_vector(&odometry.velocity));
        self.send_clock();
        self.odometry.send(message);
        self.show_scene_if_wanted();
    }

    fn show_scene_if_wanted(&mut self) {
        if let Some(scene) = &self.unshown_scene
            && self.viewer_check.is_due()
            && self.scene_output.subscribers() > 0
        {
            let cloud = convert::cloud(0.0, &self.frame, &surface_points(scene));
            self.scene_output.send(cloud);
            self.unshown_scene = None;
        }
    }
}

fn camera_info(stamp: f64, image: &DepthImage) -> CameraInfo {
    let camera = image.intrinsics;
    CameraInfo {
        header: convert::header(stamp, SENSOR_FRAME),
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

fn image(stamp: f64, image: &DepthImage) -> Image {
    Image {
        header: convert::raw_header(stamp, SENSOR_FRAME),
        width: image.intrinsics.width as u32,
        height: image.intrinsics.height as u32,
        encoding: "32FC1".into(),
        is_bigendian: 0,
        step: 4 * image.intrinsics.width as u32,
        data: convert::float_bytes(&image.depth),
    }
}

/// An even sample of the scene's surfaces in and around the task box, without the ceiling.
fn surface_points(scene: &Scene) -> Vec<[f32; 3]> {
    let model = scene.model();
    let total_area: f64 = model.triangles().map(|triangle| area(&triangle)).sum();
    let spacing = SCENE_SPACING.max((total_area / (4 * MAX_SCENE_POINTS) as f64).sqrt());
    let on_triangles = model
        .triangles()
        .flat_map(|triangle| points_on(triangle, spacing));

    let near = scene.task_box().grown(SCENE_MARGIN);
    let top = scene.task_box().max.z - CEILING_CUT;
    let points = on_triangles
        .chain(model.points())
        .filter(|point| near.contains(point) && point.z < top);
    display::thinned(points.collect(), SCENE_SPACING / 2.0, MAX_SCENE_POINTS)
}

fn area([a, b, c]: &[Vec3; 3]) -> f64 {
    (b - a).cross(&(c - a)).norm() / 2.0
}

/// The R2 sequence covers a square evenly at any count; half of it is folded onto the triangle.
fn points_on(triangle: [Vec3; 3], spacing: f64) -> impl Iterator<Item = Vec3> {
    const R2_STEPS: [f64; 2] = [0.754_877_666, 0.569_840_291];
    let [a, b, c] = triangle;
    let count = (area(&triangle) / spacing.powi(2)).ceil() as u32;
    (0..count).map(move |index| {
        let [mut u, mut v] = R2_STEPS.map(|step| (0.3 + step * f64::from(index)).fract());
        if u + v > 1.0 {
            (u, v) = (1.0 - u, 1.0 - v);
        }
        a + u * (b - a) + v * (c - a)
    })
}
