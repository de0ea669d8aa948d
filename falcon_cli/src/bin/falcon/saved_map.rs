//! `--load-map` and `--save-map`.

use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use falcon_planner::{Map, Mapper};
use falcon_report::OutputFolder;

const MAX_BYTES: u64 = 1 << 30;

pub fn load(file: &Path, mapper: &mut Mapper) -> Result<()> {
    let mut read = || {
        let (opened, mut bytes) = (std::fs::File::open(file)?, Vec::new());
        ensure!(
            opened.metadata()?.len() <= MAX_BYTES,
            "it is larger than {} MiB",
            MAX_BYTES >> 20
        );
        opened.take(MAX_BYTES).read_to_end(&mut bytes)?;
        Ok(mapper.load(&bytes)?)
    };
    read().with_context(|| format!("cannot load the map {}", file.display()))
}

/// Where a map is to be saved, checked before the work that makes the map.
pub struct Destination {
    folder: OutputFolder,
    name: String,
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
        let parent = file
            .parent()
            .filter(|parent| *parent != Path::new(""))
            .map_or(".".into(), PathBuf::from);
        Ok(Self {
            folder: OutputFolder::create(parent)?,
            name: name.into(),
        })
    }

    pub fn save(&self, map: &Map) -> Result<()> {
        Ok(self
            .folder
            .write(&[(&self.name, &|file| file.write_all(&map.to_bytes()))])?)
    }
}
