//! Scenes generated from a short recipe and a seed. `scene` checks and indexes what is drafted here.

mod assemble;
mod building;
mod built_in;
mod clutter;
mod floor_plan;
mod recipe;
mod site;
mod soak;
mod solids;
mod tuning;
mod tunnel;

pub(crate) use built_in::{built_in, names};
pub(crate) use recipe::Recipe;
pub(crate) use soak::SoakDraft;
pub(crate) use solids::Solids;
