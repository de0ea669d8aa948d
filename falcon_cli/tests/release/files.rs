//! A settings file, a summary and a saved map load whole.

use std::collections::BTreeMap;
use std::fs;

use falcon_cli::Summary;
use falcon_planner::{Mapper, Settings};
use falcon_sim::{Scene, read_settings};

use crate::support::{assert_keeps, json, written};

/// How many settings the release had.
const RELEASED_SETTINGS: usize = 29;
/// The saved map's layout: a header, then blocks, then a checksum.
const HEADER_BYTES: usize = 44;
const BLOCK_BYTES: usize = 140;

fn settings() -> Settings {
    let mut settings = Settings::default();
    read_settings(written("settings.yaml"), &mut settings).unwrap();
    settings.validate().unwrap();
    settings
}

fn summary() -> Summary {
    serde_json::from_value(json(&written("summary.json"))).unwrap()
}

fn texts(settings: &Settings) -> BTreeMap<&'static str, String> {
    let entries = settings.entries().into_iter();
    entries
        .map(|entry| (entry.key, entry.value.to_string()))
        .collect()
}

#[test]
fn every_setting_is_read_as_the_release_read_it() {
    let released = summary().settings;
    assert_eq!(released.len(), RELEASED_SETTINGS);

    let read = texts(&settings());
    let mut set_one_by_one = Settings::default();
    for (key, value) in &released {
        assert_eq!(read.get(key.as_str()), Some(value), "{key}");
        set_one_by_one.set(key, value).unwrap();
    }
    assert_eq!(texts(&set_one_by_one), read);
}

#[test]
fn a_summary_keeps_every_value() {
    let read = serde_json::to_value(summary()).unwrap();
    assert_keeps(&read, &json(&written("summary.json")), "summary");
}

#[test]
fn a_saved_map_keeps_every_voxel() {
    let bytes = fs::read(written("two_rooms.map")).unwrap();
    let task_box = Scene::load("two_rooms").unwrap().task_box();
    let mut mapper = Mapper::new(&settings(), task_box).unwrap();
    mapper.load(&bytes).unwrap();

    // The loaded blocks are put into the release's layout here, so that the map's own writer may change.
    let mut loaded = Vec::new();
    for block in mapper.map().snapshot().blocks {
        let index = block.index.iter().flat_map(|number| number.to_le_bytes());
        let words = block.free.iter().chain(&block.occupied);
        let record: Vec<u8> = index
            .chain(words.flat_map(|word| word.to_le_bytes()))
            .collect();
        loaded.push(record);
    }
    let saved = bytes[HEADER_BYTES..].as_chunks::<BLOCK_BYTES>().0;
    let mut saved: Vec<Vec<u8>> = saved.iter().map(Vec::from).collect();
    loaded.sort();
    saved.sort();
    assert!(
        loaded == saved,
        "the blocks differ: {} loaded, {} saved",
        loaded.len(),
        saved.len()
    );
    assert!((mapper.map().coverage() - summary().coverage_m3).abs() < 1e-3);
}

#[test]
fn the_upgrade_notes_give_every_default_that_has_changed() {
    let notes = include_str!("../../../docs/upgrading.md");
    let run = "bench/runs/two_rooms-falcon-248652296013/seed-0/summary.json";
    let released: Summary = serde_json::from_value(json(&written(run))).unwrap();
    assert_eq!(released.settings.len(), RELEASED_SETTINGS);

    let defaults = texts(&Settings::default());
    for (key, old) in &released.settings {
        let new = &defaults[key.as_str()];
        let note = format!("`{key}` is {new}, not {old}");
        assert_eq!(notes.contains(&note), new != old, "{note}");
    }
}
