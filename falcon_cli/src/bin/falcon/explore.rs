//! `falcon explore`.

use std::path::PathBuf;

use anyhow::Result;
use falcon_planner::Settings;
use falcon_report::{Labels, Outcome, OutputFolder, Recorder, Summary};
use falcon_sim::{Conditions, Robot, Scene, Scorer, Simulator, Team, soak_case};
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

use crate::onboard::{self, Computer};
use crate::saved_map::{self, Destination};
use crate::setup::{
    self, ConditionOptions, DEFAULT_PLANNER, Overrides, Placing, TeamSize, Variant,
};
use crate::simulation::Simulation;
use crate::tuning::{HUNG_FACTOR, LOADING_ALLOWANCE};
use crate::{console, interrupt, meter};

#[derive(clap::Args)]
pub struct Arguments {
    /// A built-in scene, a map_config YAML file, a Gazebo world, or a mesh or cloud
    #[arg(default_value = Scene::DEFAULT)]
    scene: PathBuf,
    /// paper, d435i, lidar, or a uav_model YAML file
    #[arg(long, value_name = "NAME|FILE", default_value = Robot::DEFAULT)]
    robot: PathBuf,
    /// The planner; NAME+KEY=VALUE also changes a setting
    #[arg(long, value_name = "NAME", default_value = DEFAULT_PLANNER)]
    planner: String,
    #[command(flatten)]
    overrides: Overrides,
    #[command(flatten)]
    conditions: ConditionOptions,
    #[command(flatten)]
    vehicles: TeamSize,
    /// Moves the start a little, and seeds all that is random
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Where the results go
    #[arg(long, value_name = "DIR", default_value = "falcon-out")]
    out: PathBuf,
    /// End the flight after this much simulated time [default: 900]
    #[arg(long, value_name = "SECONDS", value_parser = setup::time_limit)]
    time_limit: Option<f64>,
    #[command(flatten)]
    placing: Placing,
    /// Go on from a saved map
    #[arg(long, value_name = "FILE")]
    load_map: Option<PathBuf>,
    /// Save the map at the end, for --load-map
    #[arg(long, value_name = "FILE")]
    save_map: Option<PathBuf>,
    /// Repeat one flight of `falcon soak`: its world, robot, settings, conditions and seed
    #[arg(long, value_name = "SEED", conflicts_with_all = ["scene", "robot", "seed", "task_box", "start", "scale"])]
    soak: Option<u64>,
    /// Fly as one of a batch.
    #[arg(long, hide = true)]
    part_of: Option<Batch>,
}

/// Says which few files are written.
#[derive(Clone, Copy, clap::ValueEnum)]
enum Batch {
    Bench,
    Soak,
}

pub fn run(arguments: &Arguments) -> Result<bool> {
    interrupt::watch()?;
    let mut simulation = prepare(arguments)?;
    let folder = OutputFolder::create(&arguments.out)?;
    let destination = arguments
        .save_map
        .as_deref()
        .map(Destination::check)
        .transpose()?;
    let vehicles = simulation.computers.len();
    if arguments.part_of.is_some() {
        limit_processor_time(simulation.time_limit * vehicles as f64)?;
        // The batch keeps the other cores busy.
        start_threads(1)?;
    } else if vehicles > 1 {
        // A lone vehicle's planner has rayon's own threads to itself instead.
        start_threads(vehicles)?;
    }

    let (outcome, reason) = simulation.fly();
    let (mut run, explorer) = simulation.finish(outcome, &reason, arguments.vehicles.is_given())?;
    let map = explorer.map();
    meter::add_usage(&mut run.summary);
    tell(&run.summary);

    // Each is tried even if the other fails, since they may be on different disks.
    let saved = destination.map_or(Ok(()), |destination| destination.save(map));
    match arguments.part_of {
        None => run.write(&folder)?,
        Some(Batch::Bench) => run.write_sketch(&folder)?,
        Some(Batch::Soak) => run.write_summary(&folder)?,
    }
    console::log(format_args!("results are in {}", folder.path().display()));
    saved.map(|()| outcome == Outcome::Complete)
}

/// What is flown, from the options or from a soak's seed.
struct Case {
    scene: Scene,
    robot: Robot,
    settings: Settings,
    conditions: Conditions,
    vehicles: usize,
    time_limit: f64,
}

fn choose_case(arguments: &Arguments, variant: Variant<'_>) -> Result<Case> {
    if let Some(seed) = arguments.soak {
        return soak_flight(arguments, variant, seed);
    }

    let mut robot = Robot::load(&arguments.robot)?;
    let file = arguments.overrides.file()?;
    let settings = arguments.overrides.apply(robot.settings(), variant)?;
    setup::rehearsal(file).fit_robot(&mut robot, &settings);
    let conditions = arguments.conditions.apply(Conditions::default())?;
    Ok(Case {
        scene: arguments.placing.load(&arguments.scene, file)?,
        robot,
        settings,
        conditions,
        vehicles: arguments.vehicles.count(),
        time_limit: Simulator::TIME_LIMIT,
    })
}

fn soak_flight(arguments: &Arguments, variant: Variant<'_>, seed: u64) -> Result<Case> {
    let mut case = soak_case(seed)?;
    console::log(&case.description);
    case.settings = arguments.overrides.apply(case.settings, variant)?;

    let wanted = arguments.vehicles.count();
    let vehicles = Team::room_for(&case.scene, &case.settings, wanted);
    let drawn = match wanted {
        1 => case.conditions(),
        _ => case.team_conditions(),
    };
    let mut conditions = arguments.conditions.apply(drawn)?;
    if vehicles < wanted {
        console::warn(format_args!(
            "this world has room for only {vehicles} of the vehicles"
        ));
        conditions.lose_vehicle = conditions.lose_vehicle.filter(|_| vehicles > 1);
    }
    if conditions.people > 0 && !case.has_room_for_people() {
        console::warn("this world has no room for people, so it is flown without them");
        conditions.people = 0;
    }
    Ok(Case {
        scene: case.scene,
        robot: case.robot,
        settings: case.settings,
        conditions,
        vehicles,
        time_limit: case.time_limit,
    })
}

fn prepare(arguments: &Arguments) -> Result<Simulation> {
    let variant = Variant(&arguments.planner);
    let Case {
        scene,
        robot,
        settings,
        conditions,
        vehicles,
        time_limit,
    } = choose_case(arguments, variant)?;
    for note in scene.notes() {
        console::log(note);
    }
    if conditions != Conditions::default() {
        console::log(format_args!(
            "conditions: {}",
            conditions.assignments().join(", ")
        ));
    }

    let seed = arguments.soak.unwrap_or(arguments.seed);
    let starts = arguments.placing.team_starts();
    let team = Team::new(&scene, &robot, &settings, seed, vehicles, &starts)?
        .with_conditions(&conditions)?;

    let labels = Labels {
        scene: scene.name().into(),
        robot: robot.name.clone(),
        planner: variant.0.into(),
        seed,
    };
    let mut computers = Vec::new();
    for mut explorer in onboard::explorers(&team, &scene, &settings, variant, seed)? {
        if let Some(file) = &arguments.load_map {
            saved_map::load(file, explorer.mapper_mut())?;
        }
        let mut recorder = Recorder::new(labels.clone(), &settings, scene.task_box());
        recorder.conditions(conditions.assignments());
        let is_shown = computers.is_empty();
        if arguments.part_of.is_some() || !is_shown {
            recorder.skip_replay();
        }
        computers.push(Computer::new(explorer, recorder, is_shown));
    }
    Ok(Simulation {
        team,
        computers,
        scorer: Scorer::new(&scene, &robot, &settings),
        has_loaded_map: arguments.load_map.is_some(),
        time_limit: arguments.time_limit.unwrap_or(time_limit),
    })
}

/// At most one for each core, this one among them.
fn start_threads(wanted: usize) -> Result<()> {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(wanted.min(cores));
    Ok(pool.use_current_thread().build_global()?)
}

/// A planner that hangs then fails its own run, and does not hold up the batch.
fn limit_processor_time(time_limit: f64) -> Result<()> {
    let limit = getrlimit(Resource::Cpu);
    let allowed = (HUNG_FACTOR * time_limit) as u64 + LOADING_ALLOWANCE;
    let current = Some(limit.current.unwrap_or(allowed).min(allowed));
    Ok(setrlimit(Resource::Cpu, Rlimit { current, ..limit })?)
}

fn tell(summary: &Summary) {
    let Summary {
        outcome,
        reason,
        time_s,
        distance_m,
        coverage_m3,
        planning_ms,
        mapping_ms,
        ..
    } = summary;
    let seen = summary.seen_share.unwrap_or(0.0) * 100.0;
    let clearance = summary.min_clearance_m.unwrap_or(f64::INFINITY);
    console::log(format_args!(
        "{outcome}: {reason}\n\
         {time_s:.1} s, {distance_m:.1} m, {coverage_m3:.0} m³, {seen:.1}% seen, least clearance {clearance:.2} m\n\
         planning {:.2} ms (p99 {:.1}, max {:.1}), mapping {:.2} ms, processor time {:.1} s",
        planning_ms.mean,
        planning_ms.p99,
        planning_ms.max,
        mapping_ms.mean,
        summary.cpu_s.unwrap_or(0.0),
    ));
    if let Some((separation, rate)) = summary.min_separation_m.zip(summary.radio_kbit_s) {
        console::log(format_args!(
            "least separation {separation:.2} m, radio up to {rate:.0} kbit/s"
        ));
        for vehicle in &summary.vehicles {
            console::log(format_args!(
                "vehicle {}: {}, {:.1} m, {:.1}% seen first",
                vehicle.id,
                vehicle.state,
                vehicle.distance_m,
                100.0 * vehicle.seen_first
            ));
        }
    }
    if !summary.unreachable.is_empty() {
        console::log(format_args!(
            "places left unreachable: {}; the summary lists them",
            summary.unreachable.len()
        ));
    }
    for broken in &summary.broken_rules {
        console::warn(broken);
    }
}
