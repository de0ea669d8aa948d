//! What the docs and ROS are told of a setting.

use std::ops::RangeInclusive;

use super::value::SettingValue;

/// One setting, as listed by [`Settings::entries`](crate::settings::Settings::entries).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SettingEntry {
    /// Its name, such as `vehicle.radius`.
    pub key: &'static str,
    /// What it means, with its unit.
    pub description: &'static str,
    /// Its value.
    pub value: SettingValue,
    /// The values that a number may take.
    pub range: Option<RangeInclusive<f64>>,
}
