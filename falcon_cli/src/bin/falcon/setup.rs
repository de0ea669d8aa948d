//! The options that several commands share, and what they resolve to.

use std::cell::OnceCell;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use falcon_planner::{Aabb, Planner, Settings, Vec3};
use falcon_sim::{Conditions, Placement, Rehearsal, Scene, Team, VehicleFile};

use crate::console;
use crate::tuning::MAX_DURATION;

pub const DEFAULT_PLANNER: &str = "falcon";

#[derive(clap::Args)]
pub struct Overrides {
    /// A YAML file of settings, such as a vehicle's robot.yaml
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// One setting, such as vehicle.max_speed=1.5; overrides the file
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Read once, since it may be a pipe.
    #[arg(skip)]
    file: OnceCell<VehicleFile>,
}

impl Overrides {
    /// What `--config` holds; nothing if it is not given.
    pub fn file(&self) -> Result<&VehicleFile> {
        if let Some(file) = self.file.get() {
            return Ok(file);
        }
        let file = self.config.as_ref().map(VehicleFile::read).transpose()?;
        Ok(self.file.get_or_init(|| file.unwrap_or_default()))
    }

    /// Lays over `settings` the file, then `--set`, then what the planner's name adds.
    pub fn apply(&self, mut settings: Settings, variant: Variant<'_>) -> Result<Settings> {
        self.file()?.apply(&mut settings)?;
        // A vehicle's file waits for an operator, and here there is none.
        settings.mission.auto_start = true;
        let options = self.set.iter().map(String::as_str);
        for assignment in options.chain(variant.assignments()) {
            let pair = assignment.split_once('=');
            let (key, value) = pair
                .with_context(|| format!("the setting `{assignment}` must be written KEY=VALUE"))?;
            settings.set(key.trim(), value)?;
        }

        settings.validate()?;
        // An unknown planner is bad input too.
        variant.planner(&settings, 0)?;
        Ok(settings)
    }

    /// The options that give the same again.
    pub fn options(&self) -> Vec<OsString> {
        let file = self.config.iter().map(|file| option("config", file));
        file.chain(self.set.iter().map(|assignment| option("set", assignment)))
            .collect()
    }
}

#[derive(clap::Args)]
pub struct ConditionOptions {
    /// Makes the world unkind: people=N, dark=SHARE or drift=METRES_PER_METRE; for a team, radio_range=METRES,
    /// radio_loss=SHARE, radio_delay=SECONDS or lose_vehicle=SECONDS
    #[arg(long = "condition", value_name = "KEY=VALUE")]
    assignments: Vec<String>,
}

impl ConditionOptions {
    /// Lays the options over `conditions`.
    pub fn apply(&self, mut conditions: Conditions) -> Result<Conditions> {
        for assignment in &self.assignments {
            conditions.assign(assignment)?;
        }
        Ok(conditions)
    }

    /// The options that give the same again.
    pub fn options(&self) -> Vec<OsString> {
        self.assignments
            .iter()
            .map(|assignment| option("condition", assignment))
            .collect()
    }
}

#[derive(clap::Args)]
pub struct TeamSize {
    /// Fly a team of N vehicles
    #[arg(long, value_name = "N", value_parser = team_size)]
    vehicles: Option<usize>,
}

impl TeamSize {
    pub fn is_given(&self) -> bool {
        self.vehicles.is_some()
    }

    pub fn count(&self) -> usize {
        self.vehicles.unwrap_or(1)
    }

    /// The options that give the same again.
    pub fn options(&self) -> Option<OsString> {
        self.vehicles
            .map(|count| option("vehicles", count.to_string()))
    }
}

fn team_size(text: &str) -> Result<usize, String> {
    text.parse()
        .ok()
        .filter(|count| (1..=Team::MAX_VEHICLES).contains(count))
        .ok_or(format!("a team has 1 to {} vehicles", Team::MAX_VEHICLES))
}

/// A planner's name, which may carry settings: `falcon+planning.period=0.1`.
#[derive(Clone, Copy)]
pub struct Variant<'a>(pub &'a str);

impl<'a> Variant<'a> {
    pub fn planner(self, settings: &Settings, seed: u64) -> Result<Planner> {
        let name = self.0.split('+').next().unwrap_or_default();
        Ok(Planner::named(name.trim(), settings, seed)?)
    }

    fn assignments(self) -> impl Iterator<Item = &'a str> {
        self.0.split('+').skip(1)
    }
}

#[derive(clap::Args)]
pub struct Placing {
    /// The task box, m, in place of the scene's
    #[arg(long = "box", value_name = "X0,Y0,Z0,X1,Y1,Z1", value_parser = task_box, allow_hyphen_values = true)]
    task_box: Option<Aabb>,
    /// The start, m, in place of the scene's; with --vehicles, once for each
    #[arg(long, value_name = "X,Y,Z", value_parser = numbers::<3>, allow_hyphen_values = true)]
    start: Vec<[f64; 3]>,
    /// The model's units in a metre: 1000 for millimetres
    #[arg(long, value_name = "UNITS")]
    scale: Option<f64>,
}

impl Placing {
    pub fn is_given(&self) -> bool {
        self.task_box.is_some() || !self.start.is_empty() || self.scale.is_some()
    }

    /// Each vehicle's start, or none if they are to be chosen near the scene's, which a single `--start` has moved.
    pub fn team_starts(&self) -> Vec<Vec3> {
        match self.start.len() {
            1 => Vec::new(),
            _ => self.start.iter().copied().map(Vec3::from).collect(),
        }
    }

    /// Loads the scene, within the file's box, and passes on its warnings.
    pub fn load(&self, path: &Path, file: &VehicleFile) -> Result<Scene> {
        let placement = Placement {
            task_box: self.task_box,
            start: self.start.first().copied().map(Vec3::from),
            scale: self.scale,
        };
        Ok(rehearsal(file).load_scene(path, placement)?)
    }

    /// The options that give the same again.
    pub fn options(&self) -> Vec<OsString> {
        let list = |numbers: &[f64]| {
            let words: Vec<_> = numbers.iter().map(f64::to_string).collect();
            words.join(",")
        };

        let mut options = Vec::new();
        if let Some(area) = &self.task_box {
            let corners = [area.min.as_slice(), area.max.as_slice()].concat();
            options.push(option("box", list(&corners)));
        }
        for start in &self.start {
            options.push(option("start", list(start)));
        }
        if let Some(scale) = self.scale {
            options.push(option("scale", scale.to_string()));
        }
        options
    }
}

/// A rehearsal of the file that speaks on the console.
pub fn rehearsal(file: &VehicleFile) -> Rehearsal<'_> {
    Rehearsal::new(file, &|note| console::log(note), &|warning| {
        console::warn(warning)
    })
}

/// `--name=value`, in one word so that the value may begin with a dash.
pub fn option(name: &str, value: impl Into<OsString>) -> OsString {
    let mut word = OsString::from(format!("--{name}="));
    word.push(value.into());
    word
}

pub fn numbers<const N: usize>(text: &str) -> Result<[f64; N], String> {
    let words = text
        .split([',', ' ', '[', ']'])
        .filter(|word| !word.is_empty());
    let numbers: Option<Vec<f64>> = words
        .map(|word| word.parse().ok().filter(|n: &f64| n.is_finite()))
        .collect();
    numbers
        .and_then(|numbers| numbers.try_into().ok())
        .ok_or(format!("it must be {N} numbers, with commas between"))
}

pub fn task_box(text: &str) -> Result<Aabb, String> {
    let [x0, y0, z0, x1, y1, z1] = numbers(text)?;
    let area = Aabb::new(Vec3::new(x0, y0, z0), Vec3::new(x1, y1, z1));
    for (side, axis) in area.size().iter().zip(['x', 'y', 'z']) {
        if *side <= 0.0 {
            return Err(format!("the box's min {axis} is not below its max {axis}"));
        }
    }
    Ok(area)
}

pub fn time_limit(text: &str) -> Result<f64, String> {
    let seconds = text
        .parse()
        .ok()
        .filter(|seconds| *seconds > 0.0 && *seconds <= MAX_DURATION);
    seconds.ok_or(format!(
        "it must be a number of seconds above 0, and at most {MAX_DURATION}"
    ))
}
