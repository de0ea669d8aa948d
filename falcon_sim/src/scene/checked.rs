//! A scene that has been checked and indexed.

use std::sync::Arc;

use falcon_planner::{Aabb, Vec3};

use super::placement::check_box;
use super::tuning::MIN_OVERLAP;
use crate::draft::Draft;
use crate::error::{Error, show_box, show_point};
use crate::geometry::Geometry;
use crate::model::Model;
use crate::truth::access::Site;
use crate::truth::starts_in_a_solid;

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
    pub(crate) fn new(name: &str, draft: Draft) -> Result<Self, Error> {
        let Draft {
            model,
            task_box,
            start,
            start_yaw,
            mut notes,
            mut warnings,
        } = draft;
        let refuse = Error::bad_scene(name);

        check_box(&task_box, "the task box's ").map_err(&refuse)?;
        if !task_box.contains(&start) || !start_yaw.is_finite() {
            return Err(refuse(format!(
                "the start {} is outside the task box {}",
                show_point(&start),
                show_box(&task_box)
            )));
        }
        if starts_in_a_solid(Site {
            model: &model,
            task_box,
            start,
        }) {
            return Err(refuse(format!(
                "the start {} is inside a wall or another closed solid; move it",
                show_point(&start)
            )));
        }

        let bounds = model.bounds();
        let (count, items) = (model.count(), model.kind().items());
        notes.insert(0, format!("{count} {items} from {}", show_box(&bounds)));
        warnings.extend(model.warnings());
        warnings.extend(misfit(&bounds, &task_box));

        Ok(Self {
            name: name.into(),
            geometry: Arc::new(Geometry::new(model, start)),
            task_box,
            start,
            start_yaw,
            notes,
            warnings,
        })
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

/// A warning if the model and the box seem to be in different frames or units.
fn misfit(model: &Aabb, task_box: &Aabb) -> Option<String> {
    let overlap = model.max.inf(&task_box.max) - model.min.sup(&task_box.min);
    let smaller = model.size().inf(&task_box.size());
    let verdict = if overlap.min() < 0.0 {
        "lies outside"
    } else if (0..3).any(|axis| overlap[axis] < MIN_OVERLAP * smaller[axis]) {
        "lies partly outside"
    } else {
        return None;
    };
    Some(format!(
        "the model, {}, {verdict} the task box, {}; the box is in the world frame, so move it, or set the model's \
         `scale` and `T_m_w`",
        show_box(model),
        show_box(task_box)
    ))
}
