//! Finds the file or folder that a URI names, where Gazebo would. Nothing is downloaded.

use std::env;
use std::path::{Path, PathBuf};

use percent_encoding::percent_decode_str;

use super::element::read_text;
use crate::error::Parsed;
use crate::model::xml::{self, child, children};

/// The lists of folders that Gazebo searches, from Harmonic back to Classic.
const SEARCH_PATHS: [&str; 5] = [
    "GZ_SIM_RESOURCE_PATH",
    "SDF_PATH",
    "IGN_GAZEBO_RESOURCE_PATH",
    "GAZEBO_MODEL_PATH",
    "GAZEBO_RESOURCE_PATH",
];

/// `from` is the file that holds the URI.
pub(super) fn find(uri: &str, from: &Path) -> Parsed<PathBuf> {
    let shown = uri.escape_debug();
    let (scheme, rest) = uri.split_once("://").unwrap_or(("", uri));
    if scheme.starts_with("http") {
        return in_fuel_cache(rest).ok_or_else(|| {
            format!("`{shown}` has not been downloaded; run `gz fuel download -u` on its model, or open the world in Gazebo once")
        });
    }

    let from = from.canonicalize().unwrap_or(from.into());
    let mut folders: Vec<PathBuf> = Vec::new();
    if ["", "file"].contains(&scheme) {
        folders.extend(from.parent().map(PathBuf::from));
    }
    for list in SEARCH_PATHS.iter().filter_map(env::var_os) {
        folders.extend(env::split_paths(&list));
    }
    folders.extend(env::home_dir().map(|home| home.join(".gazebo/models")));
    if scheme == "package" {
        let prefixes = env::var_os("AMENT_PREFIX_PATH").unwrap_or_default();
        folders.extend(env::split_paths(&prefixes).map(|prefix| prefix.join("share")));
    }
    let name = rest.split('/').next().unwrap_or_default();
    if ["model", "package"].contains(&scheme) {
        // A model or package finds its own files wherever it lies, and a world finds the models beside it.
        let own = from.ancestors().find(|folder| folder.ends_with(name));
        folders.extend(
            [own.and_then(Path::parent), from.parent()]
                .into_iter()
                .flatten()
                .map(PathBuf::from),
        );
    }

    let mut candidates = folders.iter().map(|folder| folder.join(rest));
    candidates
        .find(|path| path.exists())
        .ok_or_else(|| match scheme {
            "model" | "package" => format!(
                "cannot find `{shown}`; add the folder that holds `{}` to GZ_SIM_RESOURCE_PATH",
                name.escape_debug()
            ),
            _ => format!("cannot find `{shown}` beside this file or on GZ_SIM_RESOURCE_PATH"),
        })
}

/// For `SERVER/1.0/OWNER/models/NAME[/VERSION[/files/PATH]]`.
fn in_fuel_cache(url: &str) -> Option<PathBuf> {
    let url = percent_decode_str(url).decode_utf8_lossy();
    let parts: Vec<_> = url.split('/').filter(|part| !part.is_empty()).collect();
    let [server, _, owner, kind, name, rest @ ..] = parts.as_slice() else {
        return None;
    };

    let mut caches = Vec::from_iter(env::var_os("GZ_FUEL_CACHE_PATH").map(PathBuf::from));
    if let Some(home) = env::home_dir() {
        caches.extend([".gz/fuel", ".ignition/fuel"].map(|cache| home.join(cache)));
    }
    caches.iter().find_map(|cache| {
        let mut model = cache.clone();
        model.extend([server, owner, kind, name].map(|part| part.to_lowercase()));
        let wanted = rest.first().and_then(|version| version.parse().ok());
        let version: u32 = wanted.or_else(|| {
            let entries = model.read_dir().ok()?.flatten();
            entries
                .filter_map(|entry| entry.file_name().to_str()?.parse().ok())
                .max()
        })?;

        model.push(version.to_string());
        model.extend(rest.iter().skip(2));
        model.exists().then_some(model)
    })
}

/// The SDF file of a model's folder: the newest version that its `model.config` lists.
pub(super) fn model_file(found: PathBuf) -> PathBuf {
    if !found.is_dir() {
        return found;
    }
    let listed = || {
        let text = read_text(&found.join("model.config")).ok()?;
        let document = xml::parse(&text).ok()?;
        let model = child(document.root_element(), "model").ok()?;
        let newest = children(model, "sdf").max_by_key(|sdf| {
            let parts = sdf.attribute("version").unwrap_or_default().split('.');
            Vec::from_iter(parts.map(|part| part.trim().parse::<u32>().ok()))
        })?;
        Some(newest.text()?.trim().to_owned())
    };
    found.join(listed().unwrap_or("model.sdf".into()))
}
