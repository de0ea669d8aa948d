//! Reading and writing the file of a saved map.

use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use falcon_planner::{Map, Mapper};
use falcon_report::OutputFolder;

use crate::tuning::MAX_MAP_BYTES;

pub fn load(file: &Path, mapper: &mut Mapper) -> Result<()> {
    read(file, |bytes| Ok(mapper.load(bytes)?))
}

pub fn read<T>(file: &Path, parse: impl FnOnce(&[u8]) -> Result<T>) -> Result<T> {
    let read = || {
        let opened = std::fs::File::open(file)?;
        ensure!(
            opened.metadata()?.len() <= MAX_MAP_BYTES,
            "it is larger than {} MiB",
            MAX_MAP_BYTES >> 20
        );
        let mut bytes = Vec::new();
        opened.take(MAX_MAP_BYTES).read_to_end(&mut bytes)?;
        ensure!(
            !bytes.starts_with(b"VERSION"),
            "it is a point cloud; --save-map and `exploration/save_map` write a map"
        );
        parse(&bytes)
    };
    read().with_context(|| format!("cannot load the map {}", file.display()))
}

/// Where a map is to be saved, checked before the work that makes the map.
pub struct Destination {
    pub folder: OutputFolder,
    pub name: String,
}

impl Destination {
    pub fn check(file: &Path) -> Result<Self> {
        let name = file
            .file_name()
            .and_then(|name| name.to_str())
            .filter(|_| !file.is_dir());
        let name = name.with_context(|| {
            format!(
                "cannot save the map as {}: give a file's name",
                file.display()
            )
        })?;
        let parent = match file.parent() {
            Some(parent) if parent != Path::new("") => parent,
            _ => Path::new("."),
        };
        Ok(Self {
            folder: OutputFolder::create(parent)?,
            name: name.into(),
        })
    }

    pub fn save(&self, map: &Map) -> Result<()> {
        let bytes = map.to_bytes();
        self.folder
            .write(&[(&self.name, &|file| file.write_all(&bytes))])?;
        Ok(())
    }
}
