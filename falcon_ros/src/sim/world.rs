//! What all simulated vehicles share: the clock, and the true scene for display.

use anyhow::Result;
use falcon_planner::Vec3;
use falcon_sim::{Scene, Simulator};
use rclrs::vendor::rosgraph_msgs::msg::Clock;
use sensor_msgs::msg::rmw::PointCloud2;

use super::tuning::{
    CEILING_CUT, FIRST_STEP, MAX_SCENE_POINTS, SCENE_MARGIN, SCENE_SPACING, VIEWER_CHECK_PERIOD,
};
use crate::runtime::{Node, Output, Throttle};
use crate::{convert, display, parameters, topics};

pub struct World {
    pub frame: String,
    /// The ROS time in steps. It runs before the flight does, while the nodes come up.
    steps: u32,
    flown_steps: u32,
    clock: Output<Clock>,
    scene_output: Output<PointCloud2>,
    /// Until someone subscribes.
    unshown_scene: Option<Scene>,
    viewer_check: Throttle,
}

impl World {
    pub fn new(node: &Node, scene: &Scene) -> Result<Self> {
        Ok(Self {
            frame: parameters::FRAME.text(node)?,
            steps: FIRST_STEP,
            flown_steps: 0,
            clock: node.output(topics::CLOCK)?,
            scene_output: node.output(topics::SCENE)?,
            unshown_scene: Some(scene.clone()),
            viewer_check: Throttle::every(VIEWER_CHECK_PERIOD),
        })
    }

    pub fn now(&self) -> f64 {
        f64::from(self.steps) * Simulator::STEP
    }

    /// The time since the flight began.
    pub fn flight_time(&self) -> f64 {
        f64::from(self.flown_steps) * Simulator::STEP
    }

    /// The ROS time at which the flight began.
    pub fn epoch(&self) -> f64 {
        self.now() - self.flight_time()
    }

    /// Lets one step pass before the flight.
    pub fn idle(&mut self) {
        self.steps += 1;
    }

    /// Lets one step of the flight pass.
    pub fn step(&mut self) {
        self.steps += 1;
        self.flown_steps += 1;
    }

    pub fn send_clock(&self) {
        let time = convert::time(self.now());
        let mut message = Clock::default();
        message.clock.sec = time.sec;
        message.clock.nanosec = time.nanosec;
        self.clock.send(message);
    }

    pub fn show_scene_if_wanted(&mut self) {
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
