//! One large space full of things: an industrial plant or a forest of poles.

use falcon_planner::{Aabb, Vec3};

use super::clutter::{self, MACHINERY, TREES};
use super::recipe::{Layout, Recipe};
use super::solids::Solids;
use super::tuning::{SHELL_THICKNESS, START_HEIGHT, START_INSET, VERGE};
use crate::draft::Draft;
use crate::random::Random;

pub(super) fn build(recipe: &Recipe, random: &mut Random) -> Draft {
    let inside = Aabb::new(Vec3::zeros(), recipe.size);
    let mut solids = Solids::default();
    if recipe.is_open {
        solids.block(
            [-VERGE, -VERGE, -SHELL_THICKNESS],
            [recipe.size.x + VERGE, recipe.size.y + VERGE, 0.0],
        );
    } else {
        solids.shell(&inside);
    }

    let height = recipe.passage.max(START_HEIGHT);
    let start = (recipe.size / 2.0).inf(&Vec3::new(START_INSET, f64::INFINITY, height));
    let keep_clear = [clutter::around_start(&start, recipe)];
    let things = if recipe.layout == Layout::Plant {
        MACHINERY
    } else {
        TREES
    };
    clutter::scatter(&mut solids, &inside, &keep_clear, things, recipe, random);
    solids.into_draft(inside, start, 0.0)
}
