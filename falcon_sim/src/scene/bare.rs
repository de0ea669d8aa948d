//! Makes a scene of a mesh or cloud that has no YAML.

use std::path::Path;

use falcon_planner::Aabb;

use super::map_config::checked_scale;
use super::{Draft, Placement, bad_scene, check_box};
use crate::error::{show_box, show_point};
use crate::truth::safe_start;
use crate::{Error, Kind, Model, file};

/// The share of a cloud's points at each end of an axis that may be strays, such as returns through a window.
const STRAY_SHARE: f64 = 0.001;
/// How far the box goes past the rest, m.
const STRAY_DISTANCE: f64 = 1.0;
/// A model lower than this is taken for ground, and gets a box that is this much higher, m.
const LEAST_HEIGHT: f64 = 1.5;

pub(super) fn read(path: &Path, placement: &Placement) -> Result<Draft, Error> {
    let (name, mut model) = (file::stem(path), Model::load(path)?);
    let scale = checked_scale(placement.scale.unwrap_or(1.0)).map_err(bad_scene(&name))?;
    model
        .vertices
        .iter_mut()
        .for_each(|vertex| *vertex /= scale);
    let refuse =
        |cause: String| bad_scene(&name)([vec![cause], model.warnings()].concat().join("; "));

    let task_box = placement.task_box.unwrap_or_else(|| box_around(&model));
    check_box(&task_box, "the task box's ").map_err(refuse)?;
    let no_room = || {
        refuse(format!(
            "there is no room to fly in the box {}; give a box or a start",
            show_box(&task_box)
        ))
    };
    let start = placement
        .start
        .or_else(|| safe_start(&model, &task_box))
        .ok_or_else(no_room)?;
    let notes = vec![
        format!("task box {}", show_box(&task_box)),
        format!("start {}", show_point(&start)),
    ];
    let size = model.bounds().size();
    let advice = "the model is thinnest along y, so it may have y up; if so, export it with z up, or set `T_m_w` in a YAML file";
    let warnings = (size.y < 0.5 * size.x.min(size.z))
        .then(|| advice.into())
        .into_iter()
        .collect();
    Ok(Draft {
        model,
        task_box,
        start,
        start_yaw: 0.0,
        notes,
        warnings,
    })
}

fn box_around(model: &Model) -> Aabb {
    let mut area = model.bounds();
    if model.kind() == Kind::Cloud {
        for axis in 0..3 {
            let mut values: Vec<f64> = model.points().map(|point| point[axis]).collect();
            let strays = (values.len() as f64 * STRAY_SHARE) as usize;
            let [low, high] = [strays, values.len() - 1 - strays]
                .map(|rank| *values.select_nth_unstable_by(rank, f64::total_cmp).1);
            area.min[axis] = area.min[axis].max(low - STRAY_DISTANCE);
            area.max[axis] = area.max[axis].min(high + STRAY_DISTANCE);
        }
    }
    if area.size().z < LEAST_HEIGHT {
        area.max.z += LEAST_HEIGHT;
    }
    area
}
