//! The scenes that are known by name.

use super::recipe::Recipe;
use super::soak::SoakDraft;
use crate::draft::Draft;
use crate::yaml::Document;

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
        return Some(SoakDraft::new(seed?).draft);
    }

    let (_, text) = RECIPES.iter().find(|(known, _)| *known == name)?;
    let document = Document::parse(text.as_bytes()).ok()?;
    let mut recipe = Recipe::parse(&document).ok()?;
    recipe.seed = seed.unwrap_or(recipe.seed);
    Some(recipe.build())
}
