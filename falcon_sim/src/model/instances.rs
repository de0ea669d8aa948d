//! Gathers the meshes that a scene graph places, and counts before it copies, so that a small file cannot ask for
//! a huge model.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use falcon_planner::Vec3;
use nalgebra::Matrix4;

use super::mesh_or_cloud::{Kind, Model, check_count};
use super::tuning::{MAX_NESTING, MAX_NODES};
use crate::error::Parsed;

/// Turns y up into z up.
#[rustfmt::skip]
pub(super) const FROM_Y_UP: Matrix4<f64> = Matrix4::new(
    1.0, 0.0,  0.0, 0.0,
    0.0, 0.0, -1.0, 0.0,
    0.0, 1.0,  0.0, 0.0,
    0.0, 0.0,  0.0, 1.0,
);

/// Whether a file's own idea of up is followed. Gazebo takes the coordinates as they are.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum UpAxis {
    AsStated,
    Ignored,
}

struct Instance {
    mesh: usize,
    transform: Matrix4<f64>,
}

#[derive(Default)]
pub(super) struct Instances {
    meshes: BTreeMap<usize, Vec<Vec3>>,
    placed: Vec<Instance>,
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
            return Err(format!(
                "the scene has more nodes than the limit of {MAX_NODES}"
            ));
        }
        Ok(())
    }

    /// Places a mesh, which is read only when its `id` is new.
    pub fn place(
        &mut self,
        id: usize,
        transform: Matrix4<f64>,
        read: impl FnOnce() -> Parsed<Vec<Vec3>>,
    ) -> Parsed<()> {
        self.enter_node(0)?;
        let mesh = match self.meshes.entry(id) {
            Entry::Occupied(mesh) => mesh.into_mut(),
            Entry::Vacant(gap) => gap.insert(read()?),
        };
        self.corners += mesh.len();
        self.placed.push(Instance {
            mesh: id,
            transform,
        });
        check_count(Kind::Mesh, self.corners / 3)
    }

    pub fn into_model(self) -> Model {
        let mut corners = Vec::with_capacity(self.corners);
        for Instance { mesh, transform } in &self.placed {
            let place = |corner: &Vec3| (transform * corner.push(1.0)).xyz();
            corners.extend(self.meshes[mesh].iter().map(place));
        }
        Model::mesh(corners)
    }
}
