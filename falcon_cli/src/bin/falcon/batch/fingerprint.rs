//! Tells runs that may share a table from runs that may not.

use std::fmt::Debug;
use std::hash::{DefaultHasher, Hash, Hasher};

use anyhow::{Context, Result};
use falcon_sim::Scene;

/// A hash of this program, and of whatever is added to it. Paths play no part, so shards may run anywhere.
#[derive(Clone)]
pub struct Fingerprint(DefaultHasher);

impl Fingerprint {
    pub fn of_this_build() -> Result<Self> {
        let binary = super::child::own_binary()
            .and_then(std::fs::read)
            .context("cannot read this program's file")?;
        let mut hasher = DefaultHasher::new();
        binary.hash(&mut hasher);
        Ok(Self(hasher))
    }

    pub fn with(&self, part: impl Debug) -> Self {
        let mut next = self.clone();
        format!("{part:?}").hash(&mut next.0);
        next
    }

    pub fn with_scene(&self, scene: &Scene) -> Self {
        let mut next = self.with((
            scene.name(),
            scene.task_box(),
            scene.start(),
            scene.start_yaw(),
        ));
        let model = scene.model();
        for point in model.triangles().flatten().chain(model.points()) {
            for coordinate in &point {
                next.0.write_u64(coordinate.to_bits());
            }
        }
        next
    }

    pub fn text(&self) -> String {
        format!("{:012x}", self.0.finish() >> 16)
    }
}
