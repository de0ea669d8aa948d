//! Reads a settings file.

use std::path::Path;

use falcon_planner::{SettingEntry, Settings};

use crate::Error;
use crate::yaml::Document;

/// Applies a YAML file of settings, with nested or dotted keys, or in the layout of a ROS parameter file. On an
/// error `settings` is unchanged. Call [`Settings::validate`] after the last change.
pub fn read_settings(path: impl AsRef<Path>, settings: &mut Settings) -> Result<(), Error> {
    let path = path.as_ref();
    let mut changed = settings.clone();
    for (key, values) in Document::read(path)?.entries() {
        let key = key
            .split_once("ros__parameters.")
            .map_or(key, |(_node, key)| key);
        let is_group = |entry: &SettingEntry| entry.key.split('.').next() == Some(key);
        if values.is_empty()
            && (key.ends_with("ros__parameters") || settings.entries().iter().any(is_group))
        {
            continue;
        }
        changed
            .set(key, &values.join(", "))
            .map_err(|cause| Error::Settings {
                path: path.into(),
                cause,
            })?;
    }
    *settings = changed;
    Ok(())
}
