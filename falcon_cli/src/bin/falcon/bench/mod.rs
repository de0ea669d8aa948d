//! `falcon bench`.

mod page;
mod report;
mod spread;
mod tables;

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::Result;
use falcon_planner::{Planner, Settings};
use falcon_report::OutputFolder;
use falcon_sim::{Conditions, Robot, Scene, Simulator, Team};

use crate::batch::{self, Fingerprint, Job, Sharing};
use crate::setup::{self, ConditionOptions, Overrides, Placing, TeamSize, Variant, option};
use crate::{console, interrupt, onboard};
use report::{Cell, Report};

#[derive(clap::Args)]
pub struct Arguments {
    /// Built-in scenes, map_config YAML files, or meshes or clouds [default: the six built-in kinds]
    #[arg(value_name = "SCENE")]
    scenes: Vec<PathBuf>,
    /// The planners; NAME+KEY=VALUE also changes a setting [default: all]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    planners: Vec<String>,
    /// Seeds for each scene and planner
    #[arg(long, value_name = "N", value_parser = batch::run_count, default_value_t = 10)]
    runs: u64,
    #[command(flatten)]
    sharing: Sharing,
    /// Where the results go. Runs that are already there are not flown again
    #[arg(long, value_name = "DIR", default_value = "falcon-out/bench")]
    out: PathBuf,
    /// paper, d435i, lidar, or a uav_model YAML file
    #[arg(long, value_name = "NAME|FILE", default_value = Robot::DEFAULT)]
    robot: PathBuf,
    #[command(flatten)]
    overrides: Overrides,
    #[command(flatten)]
    conditions: ConditionOptions,
    #[command(flatten)]
    vehicles: TeamSize,
    /// End each flight after this much simulated time
    #[arg(long, value_name = "SECONDS", value_parser = setup::time_limit, default_value_t = Simulator::TIME_LIMIT)]
    time_limit: f64,
    #[command(flatten)]
    placing: Placing,
}

pub fn run(arguments: &Arguments) -> Result<bool> {
    let robot = Robot::load(&arguments.robot)?;
    let build = Fingerprint::of_this_build()?;
    let (names, jobs) = arguments.jobs(&robot, &build)?;
    let folder = OutputFolder::create(&arguments.out)?;
    interrupt::watch()?;

    let records = arguments.sharing.fly(&jobs, &folder, batch::failure)?;
    let by_cell = records.chunks(arguments.runs as usize);
    let mut cells = Vec::new();
    for ([scene, planner], records) in names.into_iter().zip(by_cell) {
        cells.push(Cell {
            scene,
            planner,
            records,
        });
    }
    let report = Report::new(
        &cells,
        &robot.name,
        arguments.time_limit,
        build.text(),
        folder.path(),
    );
    folder.write(&[
        ("bench.json", &|file| {
            Ok(serde_json::to_writer_pretty(file, &report)?)
        }),
        ("bench.csv", &|file| tables::write_rows(file, &report)),
        ("runs.csv", &|file| tables::write_runs(file, &report)),
        ("bench.md", &|file| {
            writeln!(file, "{}", tables::markdown(&report))
        }),
        ("report.html", &|file| page::write(file, &report, &cells)),
    ])?;

    console::print(&tables::plain(&report))?;
    if report.missing_runs > 0 {
        console::log(format_args!(
            "{} runs have not been flown or gathered yet",
            report.missing_runs
        ));
    }
    console::log(format_args!("results are in {}", folder.path().display()));
    Ok(!interrupt::is_requested() && report.runs.iter().all(|run| run.failure.is_none()))
}

impl Arguments {
    /// The scene and planner of each cell of the table, and the cells' jobs. Bad input is found here, before any flight.
    fn jobs(&self, robot: &Robot, build: &Fingerprint) -> Result<(Vec<[String; 2]>, Vec<Job>)> {
        let planners = self.planners(robot)?;
        let conditions = self.conditions.apply(Conditions::default())?;
        let (count, starts) = (self.vehicles.count(), self.placing.team_starts());
        let mut names = Vec::<[String; 2]>::new();
        let mut jobs = Vec::<Job>::new();
        for path in distinct(&self.scenes, Scene::PAPER_KINDS.map(PathBuf::from)) {
            let scene = self.placing.load(&path, self.overrides.file()?)?;
            let is_taken = names.iter().any(|[name, _]| name == scene.name());
            let name = if is_taken {
                format!("{} ({})", scene.name(), path.display())
            } else {
                scene.name().into()
            };

            let of_scene = build
                .with((robot, self.time_limit, &conditions, count, &starts))
                .with_scene(&scene);
            for (planner, settings) in &planners {
                let fingerprint = of_scene.with((planner, settings)).text();
                if jobs.iter().any(|job| job.fingerprint == fingerprint) {
                    continue;
                }
                // Built only to see that they can be.
                let seed = self.sharing.seeds(1).start;
                let team = Team::new(&scene, robot, settings, seed, count, &starts)?
                    .with_conditions(&conditions)?;
                onboard::explorers(&team, &scene, settings, Variant(planner), seed)?;

                names.push([name.clone(), planner.clone()]);
                for seed in self.sharing.seeds(self.runs) {
                    jobs.push(Job {
                        name: format!("{name}, {planner}"),
                        fingerprint: fingerprint.clone(),
                        seed,
                        options: self.options(&path, planner, seed),
                    });
                }
            }
        }
        Ok((names, jobs))
    }

    /// The options of `falcon explore` for one run.
    fn options(&self, scene: &Path, planner: &str, seed: u64) -> Vec<OsString> {
        let mut options = vec![
            option("part-of", "bench"),
            option("robot", &self.robot),
            option("time-limit", self.time_limit.to_string()),
        ];
        options.extend(self.overrides.options());
        options.extend(self.conditions.options());
        options.extend(self.vehicles.options());
        options.extend(self.placing.options());
        options.extend([
            option("planner", planner),
            option("seed", seed.to_string()),
            "--".into(),
            scene.into(),
        ]);
        options
    }

    fn planners(&self, robot: &Robot) -> Result<Vec<(String, Settings)>> {
        let mut planners = Vec::new();
        for name in distinct(&self.planners, Planner::names().map(String::from)) {
            let settings = self.overrides.apply(robot.settings(), Variant(&name))?;
            planners.push((name.trim().into(), settings));
        }
        Ok(planners)
    }
}

/// What was given, each once, or else the defaults.
fn distinct<T: Clone + PartialEq>(given: &[T], defaults: impl IntoIterator<Item = T>) -> Vec<T> {
    if given.is_empty() {
        return defaults.into_iter().collect();
    }
    let mut items = Vec::new();
    for item in given {
        if !items.contains(item) {
            items.push(item.clone());
        }
    }
    items
}
