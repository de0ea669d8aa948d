//! Reads a settings file.

use std::path::Path;

use falcon_planner::Settings;

use crate::error::Error;
use crate::yaml::Document;

/// Applies a YAML file of settings, with nested or dotted keys, or in the layout of a ROS parameter file. On an
/// error `settings` is unchanged. Call [`Settings::validate`] after the last change.
pub fn read_settings(path: impl AsRef<Path>, settings: &mut Settings) -> Result<(), Error> {
    let path = path.as_ref();
    apply(path, &entries(path)?, settings)
}

/// Each key without its ROS node, and its value as text.
pub(crate) fn entries(path: &Path) -> Result<Vec<(String, String)>, Error> {
    let defaults = Settings::default();
    let mut entries = Vec::new();
    for (key, values) in Document::read(path)?.entries() {
        let key = key
            .split_once("ros__parameters.")
            .map_or(key, |(_node, key)| key);
        // A heading is left with no value when all under it is commented out.
        if !(values.is_empty() && is_heading(key, &defaults)) {
            entries.push((key.into(), values.join(", ")));
        }
    }
    Ok(entries)
}

pub(crate) fn apply(
    path: &Path,
    entries: &[(String, String)],
    settings: &mut Settings,
) -> Result<(), Error> {
    let mut changed = settings.clone();
    for (key, text) in entries {
        changed.set(key, text).map_err(|cause| Error::Settings {
            path: path.into(),
            cause,
        })?;
    }
    *settings = changed;
    Ok(())
}

fn is_heading(key: &str, settings: &Settings) -> bool {
    let is_group_of = |setting: &str| setting.split('.').next() == Some(key);
    key.ends_with("ros__parameters")
        || settings
            .entries()
            .iter()
            .any(|entry| is_group_of(entry.key))
}
