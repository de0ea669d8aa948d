//! Finds a scene by its name or its file.

use std::path::Path;

use falcon_planner::{Aabb, Vec3};

use super::checked::Scene;
use super::placement::Placement;
use super::{bare, map_config};
use crate::draft::Draft;
use crate::error::Error;
use crate::file;
use crate::generate::{self, Recipe, Solids};
use crate::model::Model;
use crate::yaml::Document;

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

    /// A built-in scene, a YAML file in the original planner's `map_config` format, a recipe, a Gazebo world, or a
    /// bare mesh or cloud.
    pub fn load(name_or_path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load_with(name_or_path, &Placement::default())
    }

    /// As [`load`](Self::load), with the box, start or scale given.
    pub fn load_with(name_or_path: impl AsRef<Path>, placement: &Placement) -> Result<Self, Error> {
        let path = name_or_path.as_ref();
        let text = path.to_string_lossy();
        let (name, mut draft) = match generate::built_in(&text) {
            Some(_) if placement.scale.is_some() => {
                return Err(Error::bad_scene(&text)(
                    "a built-in scene has no scale".into(),
                ));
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
        let mut draft = Solids::from_boxes(boxes).into_draft(task_box, start, start_yaw);
        draft.model = draft.model.checked().map_err(Error::bad_scene(name))?;
        Self::new(name, draft)
    }
}

fn read_yaml(path: &Path, placement: &Placement) -> Result<Draft, Error> {
    let document = Document::read(path)?;
    if document.section("recipe").is_err() {
        return map_config::read(&document, path, placement);
    }
    let recipe = Recipe::parse(&document).map_err(Error::malformed(path))?;
    Ok(recipe.build())
}
