//! Makes a scene of a mesh, a cloud or a Gazebo world that has no YAML.

use std::path::Path;

use falcon_planner::Aabb;

use super::placement::{Placement, check_box, checked_scale};
use super::tuning::{LEAST_HEIGHT, STRAY_DISTANCE, STRAY_SHARE, Y_UP_RATIO};
use crate::draft::Draft;
use crate::error::{Error, show_box, show_point};
use crate::file;
use crate::model::{Kind, Model};
use crate::truth::safe_start;

pub(super) fn read(path: &Path, placement: &Placement) -> Result<Draft, Error> {
    let name = file::stem(path);
    let mut model = Model::load(path)?;
    let scale = checked_scale(placement.scale.unwrap_or(1.0)).map_err(Error::bad_scene(&name))?;
    for vertex in &mut model.vertices {
        *vertex /= scale;
    }

    // A wrong unit is the likely cause of either refusal, so the model's warnings go with it.
    let refuse = |cause: String| {
        let mut causes = vec![cause];
        causes.extend(model.warnings());
        Error::bad_scene(&name)(causes.join("; "))
    };
    let task_box = placement.task_box.unwrap_or_else(|| box_around(&model));
    check_box(&task_box, "the task box's ").map_err(refuse)?;
    let Some(start) = placement.start.or_else(|| safe_start(&model, &task_box)) else {
        return Err(refuse(format!(
            "there is no room to fly in the box {}; give a box or a start",
            show_box(&task_box)
        )));
    };

    let notes = vec![
        format!("task box {}", show_box(&task_box)),
        format!("start {}", show_point(&start)),
    ];
    let mut warnings = Vec::new();
    let size = model.site().size();
    if size.y < Y_UP_RATIO * size.x.min(size.z) {
        let advice = "the model is thinnest along y, so it may have y up; if so, export it with z up, or set `T_m_w` \
                      in a YAML file";
        warnings.push(advice.into());
    }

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
    let mut area = model.site();
    if model.kind() == Kind::Cloud {
        for axis in 0..3 {
            let mut values: Vec<f64> = model.points().map(|point| point[axis]).collect();
            let strays = (values.len() as f64 * STRAY_SHARE) as usize;
            let last = values.len() - 1;
            let low = *values.select_nth_unstable_by(strays, f64::total_cmp).1;
            let high = *values
                .select_nth_unstable_by(last - strays, f64::total_cmp)
                .1;
            area.min[axis] = area.min[axis].max(low - STRAY_DISTANCE);
            area.max[axis] = area.max[axis].min(high + STRAY_DISTANCE);
        }
    }
    if area.size().z < LEAST_HEIGHT {
        area.max.z += LEAST_HEIGHT;
    }
    area
}
