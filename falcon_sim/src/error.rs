//! Why an input was refused.

use std::path::{Path, PathBuf};

use falcon_planner::{Aabb, SettingsError, Vec3};

/// The most characters of a file that a message quotes, so that it stays about a line long.
const MAX_QUOTED: usize = 60;

/// Why a scene, robot or settings file cannot be used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file cannot be opened or read.
    #[error("cannot read {}: {cause}", path.display())]
    Unreadable {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: std::io::Error,
    },
    /// A file is truncated, mislabelled, past a limit, or holds a value that cannot be used.
    #[error("{}: {cause}", path.display())]
    Malformed {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        cause: String,
    },
    /// A settings file holds an unknown key or a bad value.
    #[error("{}: {cause}", path.display())]
    Settings {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        cause: SettingsError,
    },
    /// A name is neither built in nor a file.
    #[error("`{name}` is neither a file nor a built-in {kind} ({known})")]
    UnknownName {
        /// `scene` or `robot`.
        kind: &'static str,
        /// The name given.
        name: String,
        /// The built-in names.
        known: String,
    },
    /// The task box, the start and the model do not fit together.
    #[error("scene `{scene}`: {cause}")]
    BadScene {
        /// The scene's name.
        scene: String,
        /// What is wrong, and how to put it right.
        cause: String,
    },
    /// The body would touch the geometry at the start.
    #[error(
        "scene `{scene}`: the start {} is inside a wall or too close to one: the nearest surface is {clearance:.2} m \
         away, and the vehicle's radius is {radius} m; move the start",
        show_point(start)
    )]
    StartBlocked {
        /// The scene's name.
        scene: String,
        /// Where the vehicle would start.
        start: Vec3,
        /// The distance from there to the geometry.
        clearance: f64,
        /// The vehicle's radius.
        radius: f64,
    },
    /// The planner would take space as free that the camera cannot see.
    #[error(
        "setting `sensor.range` is {range} m, but the camera of robot `{robot}` sees only {reach} m"
    )]
    RangeBeyondSensor {
        /// The robot's name.
        robot: String,
        /// The setting.
        range: f64,
        /// How far the camera sees.
        reach: f64,
    },
    /// The planner would count on a wider view than the simulated sensor can have.
    #[error(
        "setting `{key}` is {fov} degrees, but the sensor of robot `{robot}` can see only {widest} degrees"
    )]
    ViewBeyondSensor {
        /// The robot's name.
        robot: String,
        /// The setting's name.
        key: &'static str,
        /// Its value.
        fov: f64,
        /// The most that it may be.
        widest: f64,
    },
    /// A condition is unknown, or its value cannot be used.
    #[error("{0}")]
    BadCondition(String),
    /// A team is too large, or its starts cannot be used.
    #[error("{0}")]
    BadTeam(String),
}

/// A parser's result. The caller knows which file was parsed, and adds that.
pub(crate) type Parsed<T> = Result<T, String>;

impl Error {
    pub(crate) fn malformed(path: &Path) -> impl Fn(String) -> Self {
        move |cause| Self::Malformed {
            path: path.into(),
            cause,
        }
    }

    pub(crate) fn bad_scene(name: &str) -> impl Fn(String) -> Self {
        move |cause| Self::BadScene {
            scene: name.into(),
            cause,
        }
    }

    pub(crate) fn unknown(
        kind: &'static str,
        name: &Path,
        known: impl Iterator<Item = &'static str>,
    ) -> Self {
        Self::UnknownName {
            kind,
            name: name.display().to_string(),
            known: known.collect::<Vec<_>>().join(", "),
        }
    }
}

pub(crate) fn show_point(point: &Vec3) -> String {
    format!("({:.2}, {:.2}, {:.2})", point.x, point.y, point.z)
}

pub(crate) fn show_box(area: &Aabb) -> String {
    format!("{} to {}", show_point(&area.min), show_point(&area.max))
}

/// A piece of a file, made short and printable.
pub(crate) fn quote(text: &str) -> String {
    let start: String = text
        .chars()
        .take(MAX_QUOTED)
        .map(|c| if c.is_control() { '?' } else { c })
        .collect();
    format!("`{start}`")
}
