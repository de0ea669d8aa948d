//! Builds a recipe's layout, and puts it in its place.

use falcon_planner::{Aabb, Vec3};
use nalgebra::Rotation3;
use rand::SeedableRng;

use super::recipe::{Layout, Recipe};
use super::{building, site, tunnel};
use crate::draft::Draft;
use crate::model::bounds;
use crate::random::Random;

impl Recipe {
    pub fn build(&self) -> Draft {
        let mut random = Random::seed_from_u64(self.seed);
        let mut draft = match self.layout {
            Layout::Rooms | Layout::Maze => building::build(self, &mut random),
            Layout::Plant | Layout::Forest => site::build(self, &mut random),
            Layout::Tunnel => tunnel::build(self, &mut random),
        };

        let middle = (draft.task_box.min + draft.task_box.max) / 2.0;
        shift(&mut draft, Vec3::new(-middle.x, -middle.y, 0.0));
        if self.turn != 0.0 {
            turn(&mut draft, self.turn.to_radians());
        }
        if let Some(size) = self.box_size {
            let middle = Vec3::z() * middle.z;
            draft.task_box = Aabb::new(middle - size / 2.0, middle + size / 2.0);
        }
        draft
    }
}

pub(super) fn shift(draft: &mut Draft, offset: Vec3) {
    for vertex in &mut draft.model.vertices {
        *vertex += offset;
    }
    draft.start += offset;
    draft.task_box.min += offset;
    draft.task_box.max += offset;
}

/// The task box must be centred on the z axis.
fn turn(draft: &mut Draft, angle: f64) {
    let rotation = Rotation3::from_euler_angles(0.0, 0.0, angle);
    for vertex in &mut draft.model.vertices {
        *vertex = rotation * *vertex;
    }
    draft.start = rotation * draft.start;
    draft.start_yaw += angle;

    let Aabb { min, max } = draft.task_box;
    let corners = [
        min,
        max,
        Vec3::new(min.x, max.y, min.z),
        Vec3::new(max.x, min.y, min.z),
    ];
    draft.task_box = bounds(&corners.map(|corner| rotation * corner));
}
