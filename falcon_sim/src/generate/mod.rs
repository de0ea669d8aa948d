//! Scenes generated from a short recipe and a seed.

mod building;
mod clutter;
mod floor_plan;
mod recipe;
mod site;
mod soak;
mod solids;
mod tunnel;

use crate::scene::Draft;
use crate::yaml::Document;
pub(crate) use recipe::Recipe;
pub use soak::{SoakCase, soak_case};
pub(crate) use solids::Solids;

macro_rules! embedded {
    ($($name:literal),+) => { [$(($name, include_str!(concat!("../../maps/", $name, ".yaml")))),+] };
}

const RECIPES: [(&str, &str); 10] = embedded!(
    "office",
    "headquarters",
    "labyrinth",
    "mine",
    "townhouse",
    "refinery",
    "two_rooms",
    "campus",
    "incline",
    "incline_unbounded"
);

pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    RECIPES.iter().map(|(name, _)| *name)
}

/// The scene called `NAME`, `NAME:SEED` or `soak:SEED`, if there is one.
pub(crate) fn built_in(name: &str) -> Option<Draft> {
    let (name, seed) = match name.split_once(':') {
        Some((name, seed)) => (name, Some(seed.parse().ok()?)),
        None => (name, None),
    };
    if name == "soak" {
        return Some(soak::draft(seed?));
    }
    let (_, text) = RECIPES.iter().find(|(known, _)| *known == name)?;
    let recipe = Document::parse(text.as_bytes())
        .and_then(|document| Recipe::parse(&document))
        .ok()?;
    Some(
        Recipe {
            seed: seed.unwrap_or(recipe.seed),
            ..recipe
        }
        .build(),
    )
}
