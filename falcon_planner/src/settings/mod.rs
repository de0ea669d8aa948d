//! The settings of every stage, each with its default, range and description.
//!
//! It may use `geometry`.

mod entry;
mod error;
mod groups;
mod rules;
mod serialisation;
mod table;
#[cfg(test)]
mod tests;
mod value;

pub use entry::SettingEntry;
pub use error::SettingsError;
pub use groups::{
    MapSettings, MissionSettings, PlanningSettings, SafetySettings, SensorSettings, Settings,
    VehicleSettings,
};
pub use value::SettingValue;
