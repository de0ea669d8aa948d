//! Where in a scene a person can stand.

use falcon_planner::Vec3;

use super::tuning::{
    BALL_HEIGHTS, BALL_RADIUS, FLOOR_DEPTH, FLOOR_SEARCH, FOOT_RADIUS, LANDED, MAX_STEP, SPACING,
};
use crate::scene::Scene;

#[derive(Debug)]
pub(super) struct Floor {
    scene: Scene,
    /// Nobody stands lower than this. In a model with no floor, they stand at this height.
    lowest: f64,
}

impl Floor {
    pub fn new(scene: &Scene) -> Self {
        let bottom = scene.task_box().min.z;
        let under_start = drop_foot(scene, scene.start(), bottom - FLOOR_DEPTH);
        Self {
            scene: scene.clone(),
            lowest: under_start.map_or(bottom, |height| height.min(bottom)),
        }
    }

    /// The lowest place to stand that is under the start or in plain sight beside it.
    pub fn place_near_start(&self) -> Option<Vec3> {
        let start = self.scene.start();
        let mut best: Option<Vec3> = None;
        for x in -FLOOR_SEARCH..=FLOOR_SEARCH {
            for y in -FLOOR_SEARCH..=FLOOR_SEARCH {
                let above = start + Vec3::new(x.into(), y.into(), 0.0) * SPACING;
                let is_in_sight =
                    along(start, above).all(|point| self.scene.clearance(&point) > FOOT_RADIUS);
                if is_in_sight
                    && let Some(feet) = self.place_under(above, self.lowest)
                    && best.is_none_or(|best| feet.z < best.z - MAX_STEP)
                {
                    best = Some(feet);
                }
            }
        }
        best
    }

    /// The place to stand that is within a step up or down of `near`.
    pub fn place_at(&self, near: Vec3) -> Option<Vec3> {
        let above = near + Vec3::z() * (MAX_STEP + FOOT_RADIUS);
        let feet = self.place_under(above, near.z - MAX_STEP)?;
        (feet.z < near.z + MAX_STEP - LANDED).then_some(feet)
    }

    /// Whether someone can walk straight from one place to another.
    pub fn is_walkable(&self, from: Vec3, to: Vec3) -> bool {
        along(from, to).all(|feet| self.fits(&feet) && self.place_at(feet).is_some())
    }

    fn place_under(&self, above: Vec3, deepest: f64) -> Option<Vec3> {
        let surface = drop_foot(&self.scene, above, deepest.max(self.lowest));
        let height = surface.or((deepest <= self.lowest).then_some(self.lowest))?;
        let feet = above.xy().push(height);

        let task_box = self.scene.task_box();
        let is_in_box = task_box.clamp(&feet).xy() == feet.xy() && height < task_box.max.z;
        (is_in_box && self.fits(&feet)).then_some(feet)
    }

    fn fits(&self, feet: &Vec3) -> bool {
        BALL_HEIGHTS
            .iter()
            .all(|height| self.scene.clearance(&(feet + Vec3::z() * *height)) >= BALL_RADIUS)
    }
}

/// The height at which a ball dropped from `centre` lands, unless it falls past `deepest`.
fn drop_foot(scene: &Scene, mut centre: Vec3, deepest: f64) -> Option<f64> {
    while centre.z - FOOT_RADIUS >= deepest - LANDED {
        let gap = scene.clearance(&centre) - FOOT_RADIUS;
        if gap < LANDED {
            return Some(centre.z - FOOT_RADIUS);
        }
        centre.z -= gap;
    }
    None
}

/// Points of a line after its start, no further apart than the walkway's places.
fn along(from: Vec3, to: Vec3) -> impl Iterator<Item = Vec3> {
    let pieces = ((to - from).norm() / SPACING) as usize + 1;
    (1..=pieces).map(move |piece| from.lerp(&to, piece as f64 / pieces as f64))
}
