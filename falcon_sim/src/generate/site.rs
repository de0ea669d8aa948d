//! One large space full of things: an industrial plant or a forest of poles.

use falcon_planner::{Aabb, Vec3};

use super::Solids;
use super::clutter::{self, MACHINERY, TREES};
use super::recipe::{Layout, Recipe};
use crate::Random;
use crate::scene::Draft;

/// How far the ground of an open site goes past the task box, m.
const VERGE: f64 = 2.0;

pub(super) fn build(recipe: &Recipe, random: &mut Random) -> Draft {
    let (inside, mut solids) = (Aabb::new(Vec3::zeros(), recipe.size), Solids::default());
    if recipe.is_open {
        solids.block(
            [-VERGE, -VERGE, -0.2],
            [recipe.size.x + VERGE, recipe.size.y + VERGE, 0.0],
        );
    } else {
        solids.shell(&inside);
    }
    let start = (recipe.size / 2.0).inf(&Vec3::new(2.0, f64::INFINITY, recipe.passage.max(1.0)));
    let things = if recipe.layout == Layout::Plant {
        MACHINERY
    } else {
        TREES
    };
    clutter::scatter(
        &mut solids,
        &inside,
        &[clutter::around_start(&start, recipe)],
        things,
        recipe,
        random,
    );
    solids.into_draft(inside, start, 0.0)
}
