//! A place to explore: true geometry, a task box and a start.

mod bare;
mod export;
mod map_config;

use std::path::Path;
use std::sync::Arc;

use falcon_planner::{Aabb, Vec3};

use crate::error::{show_box, show_point};
use crate::generate::{self, Recipe, Solids};
use crate::geometry::Geometry;
use crate::truth::starts_in_a_solid;
use crate::yaml::Document;
use crate::{Error, Kind, Model, file};

/// The longest side of a task box, m.
const MAX_BOX_SIDE: f64 = 10_000.0;
/// The greatest coordinate of a task box, m. UTM northings stay below it.
const MAX_BOX_COORDINATE: f64 = 2e7;

/// What overrides a scene's own values, or stands in for the YAML of a bare mesh or cloud.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Placement {
    /// The space to explore.
    pub task_box: Option<Aabb>,
    /// Where the vehicle hovers at first.
    pub start: Option<Vec3>,
    /// The model's units per metre: 1000 for millimetres.
    pub scale: Option<f64>,
}

/// A scene before it is checked and indexed.
pub(crate) struct Draft {
    pub model: Model,
    pub task_box: Aabb,
    pub start: Vec3,
    pub start_yaw: f64,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

/// True geometry with a task box and a start, all in the world frame. Clones share the geometry.
#[derive(Clone, Debug)]
pub struct Scene {
    name: String,
    geometry: Arc<Geometry>,
    task_box: Aabb,
    start: Vec3,
    start_yaw: f64,
    notes: Vec<String>,
    warnings: Vec<String>,
}

impl Scene {
    /// The scene to fly when none is named.
    pub const DEFAULT: &str = Self::PAPER_KINDS[0];
    /// The built-in scenes of the paper's six kinds: plain office, complex office, maze, tunnel, two storeys, plant.
    pub const PAPER_KINDS: [&str; 6] = [
        "office",
        "headquarters",
        "labyrinth",
        "mine",
        "townhouse",
        "refinery",
    ];

    /// Every built-in name. `NAME:SEED` is another scene of the same kind.
    pub fn names() -> impl Iterator<Item = &'static str> {
        generate::names()
    }

    /// A built-in scene, a YAML file in the original planner's `map_config` format, a recipe, or a bare mesh or
    /// cloud.
    pub fn load(name_or_path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load_with(name_or_path, &Placement::default())
    }

    /// As [`load`](Self::load), with the box, start or scale given.
    pub fn load_with(name_or_path: impl AsRef<Path>, placement: &Placement) -> Result<Self, Error> {
        let path = name_or_path.as_ref();
        let text = path.to_string_lossy();
        let (name, mut draft) = match generate::built_in(&text) {
            Some(_) if placement.scale.is_some() => {
                return Err(bad_scene(&text)("a built-in scene has no scale".into()));
            }
            Some(draft) => (text.into(), draft),
            None if file::is_bare_word(path) => {
                return Err(Error::unknown("scene", path, Self::names()));
            }
            None if Model::is_model_path(path) => (file::stem(path), bare::read(path, placement)?),
            None => (file::stem(path), read_yaml(path, placement)?),
        };
        draft.task_box = placement.task_box.unwrap_or(draft.task_box);
        draft.start = placement.start.unwrap_or(draft.start);
        Self::new(&name, draft)
    }

    /// A scene made of solid boxes.
    pub fn from_boxes(
        name: &str,
        boxes: &[Aabb],
        task_box: Aabb,
        start: Vec3,
        start_yaw: f64,
    ) -> Result<Self, Error> {
        let draft = Solids::from_boxes(boxes).into_draft(task_box, start, start_yaw);
        Self::new(
            name,
            Draft {
                model: draft.model.checked().map_err(bad_scene(name))?,
                ..draft
            },
        )
    }

    pub(crate) fn new(name: &str, draft: Draft) -> Result<Self, Error> {
        let Draft {
            model,
            task_box,
            start,
            start_yaw,
            mut notes,
            mut warnings,
        } = draft;
        check_box(&task_box, "the task box's ").map_err(bad_scene(name))?;
        if !task_box.contains(&start) || !start_yaw.is_finite() {
            let cause = format!(
                "the start {} is outside the task box {}",
                show_point(&start),
                show_box(&task_box)
            );
            return Err(bad_scene(name)(cause));
        }
        let items = if model.kind() == Kind::Mesh {
            "triangles"
        } else {
            "points"
        };
        notes.insert(
            0,
            format!(
                "{} {items} from {}",
                model.count(),
                show_box(&model.bounds())
            ),
        );
        warnings.extend(model.warnings());
        warnings.extend(misfit(&model.bounds(), &task_box));
        let geometry = Arc::new(Geometry::new(model, start));
        let scene = Self {
            name: name.into(),
            geometry,
            task_box,
            start,
            start_yaw,
            notes,
            warnings,
        };
        if starts_in_a_solid(&scene) {
            let cause = format!(
                "the start {} is inside a wall or another closed solid; move it",
                show_point(&start)
            );
            return Err(bad_scene(name)(cause));
        }
        Ok(scene)
    }

    /// Its built-in name, or its file's without the extension.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The space to explore.
    pub fn task_box(&self) -> Aabb {
        self.task_box
    }

    /// Where the vehicle hovers at first, before the seed moves it.
    pub fn start(&self) -> Vec3 {
        self.start
    }

    /// Where the vehicle faces at first.
    pub fn start_yaw(&self) -> f64 {
        self.start_yaw
    }

    /// What a user should be told: the model's extent, and anything that was chosen for them.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// What looks wrong, each with its remedy.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The mesh or cloud.
    pub fn model(&self) -> &Model {
        &self.geometry.model
    }

    /// The distance from a point to the nearest triangle or point of the model.
    pub fn clearance(&self, point: &Vec3) -> f64 {
        self.geometry.distance(point)
    }

    pub(crate) fn geometry(&self) -> &Geometry {
        &self.geometry
    }
}

fn read_yaml(path: &Path, placement: &Placement) -> Result<Draft, Error> {
    let document = Document::read(path)?;
    match document.section("recipe") {
        Ok(_) => Ok(Recipe::parse(&document)
            .map_err(Error::malformed(path))?
            .build()),
        Err(_) => map_config::read(&document, path, placement),
    }
}

fn bad_scene(name: &str) -> impl Fn(String) -> Error {
    move |cause| Error::BadScene {
        scene: name.into(),
        cause,
    }
}

/// `prefix` goes before `min_x` and its like in the message.
fn check_box(area: &Aabb, prefix: &str) -> Result<(), String> {
    for (axis, (min, max)) in "xyz".chars().zip(area.min.iter().zip(&area.max)) {
        let ends = format!("{prefix}min_{axis} is {min} and {prefix}max_{axis} is {max}");
        if !(min.abs() <= MAX_BOX_COORDINATE && max.abs() <= MAX_BOX_COORDINATE) {
            return Err(format!("{ends}, but the limit is ±{MAX_BOX_COORDINATE} m"));
        } else if min >= max {
            return Err(format!("{ends}, but min must be below max"));
        } else if max - min > MAX_BOX_SIDE {
            return Err(format!(
                "{ends}, but the limit on a side is {MAX_BOX_SIDE} m"
            ));
        }
    }
    Ok(())
}

/// A warning if the model and the box seem to be in different frames or units.
fn misfit(model: &Aabb, task_box: &Aabb) -> Option<String> {
    let overlap = model.max.inf(&task_box.max) - model.min.sup(&task_box.min);
    let smaller = model.size().inf(&task_box.size());
    let verdict = match overlap.min() < 0.0 {
        true => "lies outside",
        false if (0..3).any(|axis| overlap[axis] < 0.75 * smaller[axis]) => "lies partly outside",
        false => return None,
    };
    Some(format!(
        "the model, {}, {verdict} the task box, {}; the box is in the world frame, so move it, or set the model's \
         `scale` and `T_m_w`",
        show_box(model),
        show_box(task_box)
    ))
}
