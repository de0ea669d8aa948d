//! Times each stage on the inputs that it had in the first 40 s of a flight through the built-in office.
//!
//! Run it with `cargo bench -p falcon_sim`. A sample is one frame for mapping and one iteration for the others.
//! The stages keep state, so samples run in the flight's order and the sample size has to stay 1.

use std::cell::RefCell;
use std::sync::LazyLock;

use divan::Bencher;
use falcon_planner::{
    Aabb, Explorer, Frame, Map, MapDelta, Mapper, Mission, Odometry, Plan, Planner, Settings,
    Status, Survey, Surveyor, Trajectory,
};
use falcon_sim::{Robot, Scene, Simulator};

const ITERATIONS: u32 = 200;
const FRAMES: u32 = 600;

static FLIGHT: LazyLock<Recording> = LazyLock::new(record);

struct Recording {
    settings: Settings,
    task_box: Aabb,
    frames: Vec<Frame>,
    iterations: Vec<Iteration>,
}

struct Iteration {
    now: f64,
    /// What came in at each step of the simulator since the last iteration.
    inputs: Vec<(Odometry, Option<MapDelta>)>,
    /// As they were before the iteration.
    trajectory: Trajectory,
    status: Status,
    survey: Survey,
    plan: Plan,
}

fn main() {
    divan::main();
}

fn new_planner(settings: &Settings) -> Planner {
    Planner::named("falcon", settings, 0).unwrap()
}

fn record() -> Recording {
    let scene = Scene::load(Scene::DEFAULT).unwrap();
    let robot = Robot::load(Robot::DEFAULT).unwrap();
    let settings = robot.settings();
    let task_box = scene.task_box();
    let mut simulator = Simulator::new(&scene, &robot, &settings, 0).unwrap();
    let mut explorer = Explorer::new(&settings, task_box, new_planner(&settings)).unwrap();

    let mut frames = Vec::new();
    let mut iterations = Vec::new();
    let mut inputs = Vec::new();
    while iterations.len() < ITERATIONS as usize || frames.len() < FRAMES as usize {
        let now = simulator.time();
        let odometry = simulator.odometry();
        let frame = simulator.take_frame();
        explorer.odometry(&odometry);
        let delta = frame
            .as_ref()
            .map(|frame| explorer.map_frame(frame).unwrap());
        inputs.push((odometry, delta));
        frames.extend(frame);

        let trajectory = explorer.mission().trajectory().cloned();
        let status = explorer.status().clone();
        assert!(
            !status.state.has_ended(),
            "the flight is too short to record: {}",
            status.reason
        );
        if explorer.step(now, &mut |_| {}) {
            iterations.push(Iteration {
                now,
                inputs: std::mem::take(&mut inputs),
                trajectory: trajectory.unwrap(),
                status,
                survey: explorer.survey().clone(),
                plan: explorer.plan().clone(),
            });
        }
        simulator.step(explorer.setpoint(now).as_ref());
    }
    Recording {
        settings,
        task_box,
        frames,
        iterations,
    }
}

/// Times `stage` on each step in turn, after an untimed `prepare`. Past the last step it starts afresh.
fn replay<State, Step, Output>(
    bencher: Bencher<'_, '_>,
    steps: &[Step],
    new: impl Fn() -> State,
    prepare: impl Fn(&mut State, &Step),
    stage: impl Fn(&mut State, &Step) -> Output,
) {
    let state = RefCell::new(new());
    let order = RefCell::new(steps.iter().enumerate().cycle());
    let next = || {
        let (index, step) = order.borrow_mut().next().unwrap();
        if index == 0 {
            state.replace(new());
        }
        prepare(&mut state.borrow_mut(), step);
        step
    };
    bencher
        .with_inputs(next)
        .bench_local_values(|step| stage(&mut state.borrow_mut(), step));
}

/// The stages that read the map.
struct Readers {
    map: Map,
    surveyor: Surveyor,
    planner: Planner,
    mission: Mission,
}

impl Readers {
    fn new() -> Self {
        let Recording {
            settings, task_box, ..
        } = &*FLIGHT;
        Self {
            map: Map::new(settings, *task_box).unwrap(),
            surveyor: Surveyor::new(settings),
            planner: new_planner(settings),
            mission: Mission::new(settings),
        }
    }

    fn update_map(&mut self, iteration: &Iteration) {
        for delta in iteration.inputs.iter().flat_map(|(_, delta)| delta) {
            self.map.apply(delta).unwrap();
        }
    }

    fn survey(&mut self, iteration: &Iteration) -> Survey {
        self.surveyor.survey(
            &self.map,
            iteration.trajectory.setpoint(iteration.now).position,
        )
    }

    /// Brings the mission to where the iteration found it.
    fn fly_to(&mut self, iteration: &Iteration) {
        for (step, (odometry, delta)) in iteration.inputs.iter().enumerate() {
            self.mission.odometry(odometry);
            if let Some(delta) = delta {
                self.map.apply(delta).unwrap();
            }
            if step + 1 < iteration.inputs.len() {
                self.mission.supervise(&self.map, odometry.stamp);
            }
        }
        assert!(
            self.mission.trajectory() == Some(&iteration.trajectory),
            "the replay has left the flight"
        );
    }
}

#[divan::bench(sample_size = 1, sample_count = FRAMES)]
fn mapping(bencher: Bencher<'_, '_>) {
    let new = || Mapper::new(&FLIGHT.settings, FLIGHT.task_box).unwrap();
    replay(
        bencher,
        &FLIGHT.frames,
        new,
        |_, _| {},
        |mapper, frame| mapper.integrate(frame).unwrap(),
    );
}

#[divan::bench(sample_size = 1, sample_count = ITERATIONS)]
fn survey(bencher: Bencher<'_, '_>) {
    replay(
        bencher,
        &FLIGHT.iterations,
        Readers::new,
        Readers::update_map,
        Readers::survey,
    );
}

#[divan::bench(sample_size = 1, sample_count = ITERATIONS)]
fn planning(bencher: Bencher<'_, '_>) {
    // The survey brings the roadmap up to date, which planning would otherwise pay for.
    let prepare = |readers: &mut Readers, iteration: &Iteration| {
        readers.update_map(iteration);
        readers.survey(iteration);
    };
    replay(
        bencher,
        &FLIGHT.iterations,
        Readers::new,
        prepare,
        |Readers { map, planner, .. }, iteration| {
            planner.plan(
                map,
                &iteration.survey,
                &iteration.trajectory,
                &iteration.status,
            )
        },
    );
}

#[divan::bench(sample_size = 1, sample_count = ITERATIONS)]
fn trajectory(bencher: Bencher<'_, '_>) {
    replay(
        bencher,
        &FLIGHT.iterations,
        Readers::new,
        Readers::fly_to,
        |Readers { map, mission, .. }, iteration| {
            mission.follow(map, &iteration.plan, iteration.now);
        },
    );
}
