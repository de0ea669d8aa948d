//! Gathers the meshes that a scene graph places, and counts before it copies, so that a small file cannot ask for
//! a huge model.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use falcon_planner::Vec3;
use nalgebra::Matrix4;

use super::{Kind, Model, check_count};
use crate::error::Parsed;

pub(super) const MAX_NESTING: usize = 128;
const MAX_NODES: usize = 1_000_000;
/// Turns y up into z up.
pub(super) const FROM_Y_UP: Matrix4<f64> = Matrix4::new(
    1.0, 0.0, 0.0, 0.0, 0.0, 0.0, -1.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0,
);

#[derive(Default)]
pub(super) struct Instances {
    meshes: BTreeMap<usize, Vec<Vec3>>,
    placed: Vec<(usize, Matrix4<f64>)>,
    nodes: usize,
    corners: usize,
}

impl Instances {
    pub fn enter_node(&mut self, depth: usize) -> Parsed<()> {
        self.nodes += 1;
        if depth > MAX_NESTING {
            return Err(format!(
                "the nodes form a cycle, or are nested deeper than the limit of {MAX_NESTING}"
            ));
        }
        if self.nodes > MAX_NODES {
            Err(format!(
                "the scene has more nodes than the limit of {MAX_NODES}"
            ))
        } else {
            Ok(())
        }
    }

    /// Places a mesh, which is read only when its `id` is new.
    pub fn place(
        &mut self,
        id: usize,
        transform: Matrix4<f64>,
        read: impl FnOnce() -> Parsed<Vec<Vec3>>,
    ) -> Parsed<()> {
        self.enter_node(0)?;
        self.corners += match self.meshes.entry(id) {
            Entry::Occupied(mesh) => mesh.get().len(),
            Entry::Vacant(gap) => gap.insert(read()?).len(),
        };
        self.placed.push((id, transform));
        check_count(Kind::Mesh, self.corners / 3)
    }

    pub fn into_model(self) -> Model {
        let mut corners = Vec::with_capacity(self.corners);
        for (id, transform) in &self.placed {
            corners.extend(
                self.meshes[id]
                    .iter()
                    .map(|corner| (transform * corner.push(1.0)).xyz()),
            );
        }
        Model::mesh(corners)
    }
}
