//! Makes one mesh of a tree of models.

use std::path::Path;
use std::rc::Rc;

use falcon_planner::Pose;
use nalgebra::Matrix4;

use super::frames::{Group, Resolver};
use super::parts::Reader;
use crate::error::{Error, Parsed};
use crate::model::instances::Instances;
use crate::model::mesh_or_cloud::Model;

pub(in crate::model) fn read(path: &Path) -> Result<Model, Error> {
    let mut reader = Reader::default();
    let top = Group {
        file: path.into(),
        models: vec![reader.file(path)?],
        ..Group::default()
    };

    let mut world = World::default();
    world.add(&top, &Pose::identity(), 0)?;
    let mut model = world.solids.into_model();
    let planes = world.planes.into_model().vertices;
    model.plane_vertices = planes.len();
    model.vertices.extend(planes);
    model.notices.extend(reader.notices);
    model.checked().map_err(Error::malformed(path))
}

#[derive(Default)]
struct World {
    solids: Instances,
    planes: Instances,
    resolver: Resolver,
}

impl World {
    fn add(&mut self, group: &Group, pose: &Pose, depth: usize) -> Result<(), Error> {
        let refuse = Error::malformed(&group.file);
        self.solids.enter_node(depth).map_err(&refuse)?;
        self.add_shapes(group, pose).map_err(&refuse)?;
        for model in &group.models {
            let within = self.resolver.model(group, model, 0).map_err(&refuse)?;
            self.add(&model.group, &(pose * within), depth + 1)?;
        }
        Ok(())
    }

    fn add_shapes(&mut self, group: &Group, pose: &Pose) -> Parsed<()> {
        for shape in &group.shapes {
            let pose = pose * self.resolver.pose(group, &shape.placed, 0)?;
            let transform = pose.to_homogeneous() * Matrix4::new_nonuniform_scaling(&shape.scale);
            let instances = if shape.is_plane {
                &mut self.planes
            } else {
                &mut self.solids
            };
            let id = Rc::as_ptr(&shape.corners).addr();
            instances.place(id, transform, || Ok(shape.corners.to_vec()))?;
        }
        Ok(())
    }
}
