//! Flies a robot in a scene, one command step at a time.

use std::collections::VecDeque;

use falcon_planner::{Aabb, Frame, Odometry, Pose, Setpoint, Settings, Vec3};
use nalgebra::Translation3;
use rand::{Rng, SeedableRng};
use rand_distr::{StandardNormal, UnitBall};

use crate::generate::Solids;
use crate::geometry::Geometry;
use crate::vehicle::{Quadrotor, extrapolate, rotor_commands};
use crate::{Error, Random, Robot, Scene, Sensor};

const STEPS_PER_SECOND: f64 = 100.0;
/// Steps of the controller and the dynamics in each command step.
const SUBSTEPS: usize = 5;
/// How far the seed moves the start, in metres and in radians.
const START_JITTER: f64 = 0.1;
/// The time over which odometry's wandering error forgets itself, s.
const WANDER_TIME: f64 = 5.0;

/// What can be made to go wrong. Each takes effect at the next step.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Faults {
    /// Something holds the vehicle still.
    pub pinned: bool,
    /// Commands reach the controller this late, s.
    pub control_lag: f64,
    /// The vehicle flies this far from its commands, as in a steady wind. Odometry shows it.
    pub tracking_offset: Vec3,
    /// Odometry is wrong by this much, for planner and controller alike. A change is a jump.
    pub odometry_offset: Vec3,
    /// Standard deviation of a further error in each odometry reading, m on each axis.
    pub odometry_noise: f64,
    /// The sensor delivers nothing.
    pub drop_frames: bool,
}

/// A quadrotor in a scene.
#[derive(Debug)]
pub struct Simulator {
    scene: Scene,
    robot: Robot,
    radius: f64,
    /// Obstacles added during the flight.
    obstacles: Vec<Geometry>,
    body: Quadrotor,
    steps: u64,
    random: Random,
    faults: Faults,
    /// Commands on their way to the controller.
    commands: VecDeque<Setpoint>,
    /// What the controller holds while it gets no command.
    hold: Setpoint,
    wander: Vec3,
    /// The error of the present odometry reading.
    odometry_error: Vec3,
    /// The number of the sensor period in which the last frame was taken.
    last_period: Option<u64>,
    /// Frames on their way to the planner.
    frames: VecDeque<Frame>,
    clearance: f64,
    has_collided: bool,
}

impl Simulator {
    /// The time between commands, s.
    pub const STEP: f64 = 1.0 / STEPS_PER_SECOND;
    /// The benchmark protocol's time limit, s.
    pub const TIME_LIMIT: f64 = 900.0;

    /// A vehicle of radius `vehicle.radius`, hovering within 0.1 m and 0.1 rad of the scene's start.
    pub fn new(
        scene: &Scene,
        robot: &Robot,
        settings: &Settings,
        seed: u64,
    ) -> Result<Self, Error> {
        let (radius, range) = (settings.vehicle.radius, settings.sensor.range);
        if let Sensor::Camera(camera) = &robot.sensor
            && range > camera.reach
        {
            return Err(Error::RangeBeyondSensor {
                robot: robot.name.clone(),
                range,
                reach: camera.reach,
            });
        }
        let mut random = Random::seed_from_u64(seed);
        let position = scene
            .task_box()
            .clamp(&(scene.start() + Vec3::from(random.sample(UnitBall)) * START_JITTER));
        let yaw = scene.start_yaw() + random.random_range(-START_JITTER..START_JITTER);
        for start in [scene.start(), position] {
            let clearance = scene.clearance(&start);
            if clearance <= radius {
                return Err(Error::StartBlocked {
                    scene: scene.name().into(),
                    start,
                    clearance,
                    radius,
                });
            }
        }
        Ok(Self {
            scene: scene.clone(),
            robot: robot.clone(),
            radius,
            obstacles: Vec::new(),
            body: Quadrotor::hovering(position, yaw),
            steps: 0,
            random,
            faults: Faults::default(),
            commands: VecDeque::new(),
            hold: Setpoint {
                position,
                yaw,
                ..Setpoint::default()
            },
            wander: Vec3::zeros(),
            odometry_error: Vec3::zeros(),
            last_period: None,
            frames: VecDeque::new(),
            clearance: scene.clearance(&position),
            has_collided: false,
        })
    }

    /// Seconds since the start.
    pub fn time(&self) -> f64 {
        self.steps as f64 / STEPS_PER_SECOND
    }

    /// What the vehicle believes of its motion.
    pub fn odometry(&self) -> Odometry {
        let pose = Translation3::from(self.odometry_error) * self.pose();
        Odometry {
            stamp: self.time(),
            pose,
            velocity: self.body.velocity,
        }
    }

    /// The frame that the sensor delivers now, if any, posed by odometry. Call it once a step.
    pub fn take_frame(&mut self) -> Option<Frame> {
        let (sensor, now) = (&self.robot.sensor, self.time());
        let period = Some((now * sensor.rate() + 1e-9) as u64);
        if std::mem::replace(&mut self.last_period, period) != period && !self.faults.drop_frames {
            let layers: Vec<_> = self
                .obstacles
                .iter()
                .chain([self.scene.geometry()])
                .collect();
            let measurement = sensor.measure(
                &layers,
                &(self.body.pose() * sensor.mounting()),
                &mut self.random,
            );
            let sensor_pose = self.odometry().pose * sensor.mounting();
            self.frames.push_back(Frame {
                stamp: now,
                sensor_pose,
                measurement,
            });
        }
        self.frames
            .pop_front_if(|frame| frame.stamp + sensor.latency() <= now + 1e-9)
    }

    /// Flies for one [`STEP`](Self::STEP). `setpoint` is the command for the present [`time`](Self::time). Without
    /// one, or with one that is not finite, the vehicle holds the last position commanded.
    pub fn step(&mut self, setpoint: Option<&Setpoint>) {
        let command = self.delayed(setpoint.filter(|setpoint| is_finite(setpoint)));
        let error = self.wander + self.faults.odometry_offset - self.faults.tracking_offset;
        let substep = Self::STEP / SUBSTEPS as f64;
        if self.faults.pinned {
            self.body = Quadrotor::hovering(self.body.position, self.odometry().yaw());
        } else {
            for index in 0..SUBSTEPS {
                let target = extrapolate(&command, index as f64 * substep);
                self.body.advance(
                    &rotor_commands(&self.body, &(self.body.position + error), &target),
                    substep,
                );
            }
        }
        self.steps += 1;
        self.advance_odometry_error();
        self.measure_clearance();
    }

    fn delayed(&mut self, setpoint: Option<&Setpoint>) -> Setpoint {
        let command = setpoint.copied().unwrap_or(self.hold);
        self.hold = Setpoint {
            position: command.position,
            yaw: command.yaw,
            ..Setpoint::default()
        };
        self.commands.push_back(command);
        let lag = (self.faults.control_lag * STEPS_PER_SECOND).round() as usize;
        self.commands
            .drain(..(self.commands.len() - 1).saturating_sub(lag));
        self.commands[0]
    }

    fn advance_odometry_error(&mut self) {
        let mut gaussian = |deviation: f64| match deviation > 0.0 {
            true => Vec3::from_fn(|_, _| deviation * self.random.sample::<f64, _>(StandardNormal)),
            false => Vec3::zeros(),
        };
        let kept = 1.0 - Self::STEP / WANDER_TIME;
        self.wander =
            self.wander * kept + gaussian(self.robot.odometry_wander * (1.0 - kept * kept).sqrt());
        let noise = gaussian(self.robot.odometry_noise.hypot(self.faults.odometry_noise));
        self.odometry_error = self.wander + noise + self.faults.odometry_offset;
    }

    fn measure_clearance(&mut self) {
        let layers = self.obstacles.iter().chain([self.scene.geometry()]);
        self.clearance = layers
            .map(|layer| layer.distance(&self.body.position))
            .fold(f64::INFINITY, f64::min);
        self.has_collided |= self.clearance < self.radius;
    }

    /// The true pose of the body.
    pub fn pose(&self) -> Pose {
        self.body.pose()
    }

    /// The true velocity.
    pub fn velocity(&self) -> Vec3 {
        self.body.velocity
    }

    /// The distance from the body's centre to the true geometry.
    pub fn clearance(&self) -> f64 {
        self.clearance
    }

    /// Whether the body has ever touched the geometry. A touch does not change its motion.
    pub fn has_collided(&self) -> bool {
        self.has_collided
    }

    /// The faults in force.
    pub fn faults_mut(&mut self) -> &mut Faults {
        &mut self.faults
    }

    /// Moves the vehicle at once, as a shove would.
    pub fn push(&mut self, displacement: Vec3) {
        self.body.position += displacement;
        self.measure_clearance();
    }

    /// Puts a solid box into the world.
    pub fn add_obstacle(&mut self, obstacle: Aabb) {
        self.obstacles.push(Geometry::new(
            Solids::from_boxes(&[obstacle]).into_model(),
            obstacle.min,
        ));
        self.measure_clearance();
    }

    /// Takes away every box that was added.
    pub fn clear_obstacles(&mut self) {
        self.obstacles.clear();
        self.measure_clearance();
    }
}

fn is_finite(setpoint: &Setpoint) -> bool {
    let Setpoint {
        position,
        velocity,
        acceleration,
        jerk,
        yaw,
        yaw_rate,
        yaw_acceleration,
    } = setpoint;
    ((position + velocity + acceleration + jerk).sum() + yaw + yaw_rate + yaw_acceleration)
        .is_finite()
}
