//! A place to explore: true geometry, a task box and a start.
//!
//! `load` gets a draft from a recipe, a `map_config` file or a bare model, and `checked` makes a scene of it.

mod bare;
mod checked;
mod export;
mod load;
mod map_config;
mod placement;
mod tuning;

pub use checked::Scene;
pub use placement::Placement;
