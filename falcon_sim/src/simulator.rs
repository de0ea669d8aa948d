//! Flies a robot in a scene, one command step at a time.

use std::collections::VecDeque;

use falcon_planner::{Aabb, Frame, Odometry, Pose, Setpoint, Settings, Vec3};
use nalgebra::Translation3;
use rand::{Rng, SeedableRng};
use rand_distr::{StandardNormal, UnitBall};

use crate::conditions::Conditions;
use crate::error::Error;
use crate::generate::Solids;
use crate::geometry::Geometry;
use crate::people::{Crowd, Person};
use crate::random::{Random, Stream};
use crate::robot::Robot;
use crate::scene::Scene;
use crate::seen_space::SeenSpace;
use crate::sensor::{Carrier, DarkPatches};
use crate::vehicle::{Bodies, Drift, Quadrotor, extrapolate, rotor_commands};

/// Commands a second, as on the vehicle.
const STEPS_PER_SECOND: f64 = 100.0;
/// Steps of the controller and the dynamics in each command step. Fewer are too coarse for the attitude loop.
const SUBSTEPS: usize = 5;
/// How far the seed moves the start, in metres and in radians, by the benchmark protocol.
pub(crate) const START_JITTER: f64 = 0.1;
/// The time over which odometry's wandering error forgets itself, s. Longer makes it more like drift.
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

/// Where a vehicle hovers at first, before the seed moves it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Start {
    pub position: Vec3,
    pub yaw: f64,
}

/// A quadrotor in a scene.
#[derive(Debug)]
pub struct Simulator {
    scene: Scene,
    robot: Robot,
    radius: f64,
    /// Obstacles added during the flight.
    obstacles: Vec<Geometry>,
    crowd: Crowd,
    teammates: Bodies,
    dark: Option<DarkPatches>,
    drift: Drift,
    body: Quadrotor,
    carrier: Carrier,
    steps: u64,
    seed: u64,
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
    seen_space: SeenSpace,
    clearance: f64,
    has_collided: bool,
    has_touched_person: bool,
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
        let start = Start {
            position: scene.start(),
            yaw: scene.start_yaw(),
        };
        Self::starting_at(start, scene, robot, settings, [seed; 2])
    }

    /// The team's seed moves all its starts alike, so that they stay as far apart as they were given.
    pub(crate) fn starting_at(
        start: Start,
        scene: &Scene,
        robot: &Robot,
        settings: &Settings,
        [team_seed, seed]: [u64; 2],
    ) -> Result<Self, Error> {
        robot.check(settings)?;
        let radius = settings.vehicle.radius;

        let mut random = Random::seed_from_u64(team_seed);
        let jitter = Vec3::from(random.sample(UnitBall)) * START_JITTER;
        if seed != team_seed {
            random = Random::seed_from_u64(seed);
        }
        let position = scene.task_box().clamp(&(start.position + jitter));
        let yaw = start.yaw + random.random_range(-START_JITTER..START_JITTER);
        for start in [start.position, position] {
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
            robot: robot.following(settings),
            radius,
            obstacles: Vec::new(),
            crowd: Crowd::default(),
            teammates: Bodies::new(Vec::new(), radius),
            dark: None,
            drift: Drift::default(),
            body: Quadrotor::hovering(position, yaw),
            carrier: Carrier::new(radius),
            steps: 0,
            seed,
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
            seen_space: SeenSpace::new(position, settings),
            clearance: scene.clearance(&position),
            has_collided: false,
            has_touched_person: false,
        })
    }

    /// The same flight in these conditions. Call it before the first step. It fails if people are asked for, and the
    /// scene has no room for them.
    pub fn with_conditions(mut self, conditions: &Conditions) -> Result<Self, Error> {
        conditions.validate_for(1)?;

        if conditions.people > 0 {
            let random = Stream::People.seeded(self.seed);
            self.crowd
                .add_walkers(&self.scene, &[self.scene.start()], conditions, random)?;
        }
        self.set_dark_and_drift(conditions, self.seed);

        self.measure_clearance();
        Ok(self)
    }

    /// A team shares its dark patches, and each vehicle drifts in its own way.
    pub(crate) fn set_dark_and_drift(&mut self, conditions: &Conditions, team_seed: u64) {
        if conditions.dark > 0.0 {
            let mut random = Stream::Dark.seeded(team_seed);
            self.dark = Some(DarkPatches::new(conditions.dark, &mut random));
        }
        self.drift = Drift::new(conditions.drift, &mut Stream::Drift.seeded(self.seed));
    }

    /// Where the others in the scene now are.
    pub(crate) fn set_company(&mut self, teammates: Vec<Vec3>, people: Crowd) {
        self.teammates = Bodies::new(teammates, self.radius);
        self.crowd = people;
        self.measure_clearance();
    }

    pub(crate) fn seen_space_mut(&mut self) -> &mut SeenSpace {
        &mut self.seen_space
    }

    /// Seconds since the start.
    pub fn time(&self) -> f64 {
        self.steps as f64 / STEPS_PER_SECOND
    }

    /// What the vehicle believes of its motion.
    pub fn odometry(&self) -> Odometry {
        let believed = self.drift.believed(&self.body);
        let pose = Translation3::from(self.odometry_error) * believed.pose();
        Odometry {
            stamp: self.time(),
            pose,
            velocity: believed.velocity,
        }
    }

    /// The frame that the sensor delivers now, if any, posed by odometry. Call it once a step.
    pub fn take_frame(&mut self) -> Option<Frame> {
        let now = self.time();
        let odometry = self.odometry();
        self.carrier.record(self.pose(), &odometry);

        let period = Some((now * self.robot.sensor.rate() + 1e-9) as u64);
        if period != self.last_period && !self.faults.drop_frames {
            self.seen_space
                .add_view(&(self.body.pose() * self.robot.sensor.mounting()));
            let frame = self.measure();
            self.frames.extend(frame);
        }
        self.last_period = period;

        let latency = self.robot.sensor.latency();
        self.frames
            .pop_front_if(|frame| frame.stamp + latency <= now + 1e-9)
    }

    /// `None` if the poses of a sweep were not all recorded.
    fn measure(&mut self) -> Option<Frame> {
        let sensor = &self.robot.sensor;
        let (people, teammates) = (self.crowd.geometry(), self.teammates.geometry());
        let layers: Vec<_> = self
            .obstacles
            .iter()
            .chain(&people)
            .chain(&teammates)
            .chain([self.scene.geometry()])
            .collect();

        // The patches are fixed in the world, so a person or teammate who passes through one stays visible.
        let is_dark = self.dark.as_ref().map(|patches| {
            |point: &Vec3| {
                patches.contains(point)
                    && !self.crowd.is_on_someone(point)
                    && !self.teammates.is_on_one(point)
            }
        });

        let is_dark = is_dark.as_ref().map(|test| test as _);
        sensor
            .frame(&layers, &self.carrier, is_dark, &mut self.random)
            .ok()
    }

    /// Flies for one [`STEP`](Self::STEP). `setpoint` is the command for the present [`time`](Self::time). Without
    /// one, or with one that is not finite, the vehicle holds the last position commanded.
    pub fn step(&mut self, setpoint: Option<&Setpoint>) {
        self.fly(setpoint);
        self.crowd
            .step(&[self.body.position], &[self.body.velocity], Self::STEP);
        self.measure_clearance();
    }

    /// The vehicle's own part of a step.
    pub(crate) fn fly(&mut self, setpoint: Option<&Setpoint>) {
        let command = self.delayed(setpoint.filter(|setpoint| is_finite(setpoint)));
        let before = self.body.position;
        if self.faults.pinned {
            let yaw = self.odometry().yaw() - self.drift.yaw;
            self.body = Quadrotor::hovering(self.body.position, yaw);
        } else {
            self.track(&command);
        }

        self.steps += 1;
        self.drift.advance(&(self.body.position - before));
        self.advance_odometry_error();
    }

    /// Runs the controller and the dynamics for one step.
    fn track(&mut self, command: &Setpoint) {
        let error = self.wander + self.faults.odometry_offset - self.faults.tracking_offset;
        let substep = Self::STEP / SUBSTEPS as f64;
        for index in 0..SUBSTEPS {
            let target = extrapolate(command, index as f64 * substep);
            let believed = self.drift.believed(&self.body);
            let speeds = rotor_commands(&believed, &(believed.position + error), &target);
            self.body.advance(&speeds, substep);
        }
    }

    /// Queues a command, and gives the one that reaches the controller now.
    fn delayed(&mut self, setpoint: Option<&Setpoint>) -> Setpoint {
        let command = setpoint.copied().unwrap_or(self.hold);
        self.hold = Setpoint {
            position: command.position,
            yaw: command.yaw,
            ..Setpoint::default()
        };
        self.commands.push_back(command);
        let lag = (self.faults.control_lag * STEPS_PER_SECOND).round() as usize;
        let overdue = (self.commands.len() - 1).saturating_sub(lag);
        self.commands.drain(..overdue);
        self.commands[0]
    }

    fn advance_odometry_error(&mut self) {
        // A Gauss-Markov process: what is added makes up for the variance that is forgotten.
        let kept = 1.0 - Self::STEP / WANDER_TIME;
        let added = self.robot.odometry_wander * (1.0 - kept * kept).sqrt();
        self.wander = self.wander * kept + gaussian(added, &mut self.random);

        let deviation = self.robot.odometry_noise.hypot(self.faults.odometry_noise);
        let noise = gaussian(deviation, &mut self.random);
        self.odometry_error = self.wander + noise + self.faults.odometry_offset;
    }

    fn measure_clearance(&mut self) {
        let layers = self.obstacles.iter().chain([self.scene.geometry()]);
        let to_person = self.crowd.distance(&self.body.position);
        self.clearance = layers
            .map(|layer| layer.distance(&self.body.position))
            .fold(to_person, f64::min);
        self.has_touched_person |= to_person < self.radius;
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

    /// The distance from the body's centre to the true geometry, or to a person.
    pub fn clearance(&self) -> f64 {
        self.clearance
    }

    /// Whether the body has ever touched the geometry or a person. A touch does not change its motion.
    pub fn has_collided(&self) -> bool {
        self.has_collided
    }

    /// Checks flight rule 2, and gives how deep the body has just moved into space that no ray has crossed, m. The start
    /// bubble and half a voxel's diagonal are allowed. Call it once a step; anything above zero breaks the rule.
    pub fn check_seen_space(&mut self) -> f64 {
        self.seen_space.intrusion(
            &self.body.position,
            &self.robot.sensor,
            self.scene.geometry(),
        )
    }

    /// How far odometry has drifted from the true position, m.
    pub fn drift(&self) -> f64 {
        self.drift.offset.norm()
    }

    /// Whether the body has ever touched a person.
    pub fn has_touched_person(&self) -> bool {
        self.has_touched_person
    }

    /// Where each person's feet are. The order never changes.
    pub fn people(&self) -> Vec<Vec3> {
        self.crowd.feet().collect()
    }

    /// Puts a person into the world, who begins their walk now.
    pub fn add_person(&mut self, person: Person) {
        self.crowd.add(person);
        self.measure_clearance();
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
        let model = Solids::from_boxes(&[obstacle]).into_model();
        self.obstacles.push(Geometry::new(model, obstacle.min));
        self.measure_clearance();
    }

    /// Takes away every box that was added.
    pub fn clear_obstacles(&mut self) {
        self.obstacles.clear();
        self.measure_clearance();
    }
}

/// Draws nothing if the deviation is zero.
fn gaussian(deviation: f64, random: &mut Random) -> Vec3 {
    if deviation > 0.0 {
        Vec3::from_fn(|_, _| deviation * random.sample::<f64, _>(StandardNormal))
    } else {
        Vec3::zeros()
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
