//! The tree of models, and where each of its frames is.

use std::collections::HashMap;
use std::path::PathBuf;
use std::rc::Rc;

use falcon_planner::{Pose, Vec3};

use super::element::Placed;
use super::tuning::MAX_FRAME_STEPS;
use crate::error::{Parsed, quote};
use crate::model::tuning::MAX_NESTING;

/// What a world or a model holds. Those that are included more than once are shared.
#[derive(Default)]
pub(super) struct Group {
    /// The file that it stands in.
    pub file: PathBuf,
    /// Its links, joints and frames.
    pub frames: HashMap<String, Placed>,
    pub shapes: Vec<Shape>,
    pub models: Vec<Nested>,
}

pub(super) struct Shape {
    pub placed: Placed,
    pub corners: Rc<Vec<Vec3>>,
    pub scale: Vec3,
    pub is_plane: bool,
}

#[derive(Clone)]
pub(super) struct Nested {
    pub name: String,
    pub placed: Placed,
    /// The frame of its own that `placed` is the pose of; empty for the model's.
    pub placement_frame: String,
    /// Whether its frames go by their own names in the group that holds it.
    pub is_merged: bool,
    pub group: Rc<Group>,
}

/// Follows frames from one to the next, within limits.
#[derive(Default)]
pub(super) struct Resolver {
    steps: usize,
}

impl Resolver {
    /// A pose in the group's own frame.
    pub fn pose(&mut self, group: &Group, placed: &Placed, depth: usize) -> Parsed<Pose> {
        let name = &placed.frame;
        let frame = self.frame(group, name, depth)?;
        Ok(frame.ok_or_else(|| unknown(name))? * placed.pose)
    }

    /// A nested model's frame, in that of the group that holds it.
    pub fn model(&mut self, group: &Group, model: &Nested, depth: usize) -> Parsed<Pose> {
        let name = &model.placement_frame;
        let placement = self.frame(&model.group, name, depth)?;
        let placement = placement.ok_or_else(|| unknown(name))?;
        Ok(self.pose(group, &model.placed, depth)? * placement.inverse())
    }

    fn frame(&mut self, group: &Group, name: &str, depth: usize) -> Parsed<Option<Pose>> {
        // Before SDFormat 1.7, a link could be named `world`.
        let is_world = name == "world" && !group.frames.contains_key(name);
        if name.is_empty() || name == "__model__" || is_world {
            return Ok(Some(Pose::identity()));
        }
        self.steps += 1;
        if depth > MAX_NESTING || self.steps > MAX_FRAME_STEPS {
            return Err(format!(
                "the frame {} is placed relative to itself, or through too many others",
                quote(name)
            ));
        }
        if let Some(placed) = group.frames.get(name) {
            return self.pose(group, placed, depth + 1).map(Some);
        }

        let (first, rest) = name.split_once("::").unwrap_or((name, ""));
        for model in &group.models {
            self.steps += 1;
            let inner = if model.name == first {
                self.frame(&model.group, rest, depth + 1)?
            } else if model.is_merged {
                self.frame(&model.group, name, depth + 1)?
            } else {
                None
            };
            if let Some(inner) = inner {
                return Ok(Some(self.model(group, model, depth + 1)? * inner));
            }
        }
        Ok(None)
    }
}

fn unknown(name: &str) -> String {
    format!(
        "a pose refers to the frame {}, but there is none",
        quote(name)
    )
}
