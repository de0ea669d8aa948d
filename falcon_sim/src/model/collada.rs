//! COLLADA 1.4 and 1.5.
//!
//! Not `mesh-loader` 0.1: it ignores the up axis, loses half the triangles of a file with instanced nodes, and
//! overflows the stack on deeply nested XML.

use std::collections::HashMap;

use falcon_planner::Vec3;
use nalgebra::{Isometry3, Matrix4};
use roxmltree::Node;

use super::instances::{FROM_Y_UP, Instances, UpAxis};
use super::mesh_or_cloud::Model;
use super::polygon::{add_fan, add_polygon, add_strip, vertex};
use super::text::number;
use super::xml::{self, child, children, numbers, whole};
use crate::error::{Parsed, quote};
use crate::file;

/// Turns x up into z up.
#[rustfmt::skip]
const FROM_X_UP: Matrix4<f64> = Matrix4::new(
    0.0, -1.0,  0.0, 0.0,
    0.0,  0.0, -1.0, 0.0,
    1.0,  0.0,  0.0, 0.0,
    0.0,  0.0,  0.0, 1.0,
);

const TRANSFORMS: [&str; 6] = [
    "matrix",
    "bind_shape_matrix",
    "translate",
    "scale",
    "rotate",
    "lookat",
];

pub(super) fn parse(bytes: &[u8], up_axis: UpAxis) -> Parsed<Model> {
    let text = file::decode(bytes);
    let document = xml::parse(&text)?;
    let root = document.root_element();
    let library = Library::new(root);

    let chosen = child(root, "scene").and_then(|scene| child(scene, "instance_visual_scene"));
    let scene = match chosen {
        Ok(instance) => library.follow(instance, "url", "visual_scene")?,
        Err(_) => child(child(root, "library_visual_scenes")?, "visual_scene")?,
    };

    let turn = stated_up_axis(root).filter(|_| up_axis == UpAxis::AsStated);
    let upright = turn.map_or(Matrix4::identity(), |(_, turn)| turn);
    let mut instances = Instances::default();
    library.visit(scene, upright * to_metres(root)?, 0, &mut instances)?;

    let mut model = instances.into_model();
    model.notices.extend(turn.map(|(axis, _)| {
        format!(
            "the COLLADA file has {axis} up, so it was turned to z up; if it now lies on its side, as a Gazebo model \
             may, set its <up_axis> to Z_UP"
        )
    }));
    Ok(model)
}

fn asset<'a>(root: Node<'a, 'a>, name: &'a str) -> Option<Node<'a, 'a>> {
    child(child(root, "asset").ok()?, name).ok()
}

fn to_metres(root: Node) -> Parsed<Matrix4<f64>> {
    let unit = asset(root, "unit").and_then(|unit| unit.attribute("meter"));
    // Some exporters write the unit with a decimal comma.
    let metres = unit.unwrap_or("1").trim().replace(',', ".");
    Ok(Matrix4::new_scaling(number(Some(&metres))?))
}

/// The axis, and the turn that makes it z. `None` if it is z.
fn stated_up_axis(root: Node) -> Option<(char, Matrix4<f64>)> {
    let label = asset(root, "up_axis").and_then(|axis| axis.text());
    match label.map(str::trim) {
        Some("Z_UP") => None,
        Some("X_UP") => Some(('x', FROM_X_UP)),
        _ => Some(('y', FROM_Y_UP)),
    }
}

/// The elements by kind and id. Exporters reuse an id across kinds.
struct Library<'a>(HashMap<(&'a str, &'a str), Node<'a, 'a>>);

impl<'a> Library<'a> {
    fn new(root: Node<'a, 'a>) -> Self {
        let mut elements = HashMap::new();
        for node in root.descendants() {
            if let Some(id) = node.attribute("id") {
                elements.insert((node.tag_name().name(), id), node);
            }
        }
        Self(elements)
    }

    /// The element of this kind that an attribute points to.
    fn follow(&self, from: Node<'a, 'a>, attribute: &str, kind: &'a str) -> Parsed<Node<'a, 'a>> {
        let url = from.attribute(attribute).unwrap_or_default();
        let found = self.0.get(&(kind, url.trim_start_matches('#'))).copied();
        found.ok_or_else(|| format!("there is no <{kind}> {} in this file", quote(url)))
    }

    fn visit(
        &self,
        node: Node<'a, 'a>,
        outer: Matrix4<f64>,
        depth: usize,
        instances: &mut Instances,
    ) -> Parsed<()> {
        instances.enter_node(depth)?;
        let mut transform = outer;
        for step in node.children() {
            transform *= transform_of(step)?;
        }

        for inner in node.children() {
            match inner.tag_name().name() {
                "node" => self.visit(inner, transform, depth + 1, instances)?,
                "instance_node" => {
                    let shared = self.follow(inner, "url", "node")?;
                    self.visit(shared, transform, depth + 1, instances)?;
                }
                "instance_geometry" => {
                    let geometry = self.follow(inner, "url", "geometry")?;
                    self.place(geometry, transform, instances)?;
                }
                "instance_controller" => {
                    let controller = self.follow(inner, "url", "controller")?;
                    self.place_undeformed(controller, transform, instances)?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn place(
        &self,
        geometry: Node<'a, 'a>,
        transform: Matrix4<f64>,
        instances: &mut Instances,
    ) -> Parsed<()> {
        let id = geometry.id().get_usize();
        instances.place(id, transform, || self.triangles(geometry))
    }

    /// Places a skinned or morphed mesh in its rest pose.
    fn place_undeformed(
        &self,
        controller: Node<'a, 'a>,
        transform: Matrix4<f64>,
        instances: &mut Instances,
    ) -> Parsed<()> {
        let deformer = child(controller, "skin").or_else(|_| child(controller, "morph"))?;
        let bind_shape = match child(deformer, "bind_shape_matrix") {
            Ok(matrix) => transform_of(matrix)?,
            Err(_) => Matrix4::identity(),
        };
        let geometry = self.follow(deformer, "source", "geometry")?;
        self.place(geometry, transform * bind_shape, instances)
    }

    fn triangles(&self, geometry: Node<'a, 'a>) -> Parsed<Vec<Vec3>> {
        let mut corners = Vec::new();
        let Ok(mesh) = child(geometry, "mesh") else {
            return Ok(corners);
        };

        let positions = self.positions(child(mesh, "vertices")?)?;
        for element in mesh.children() {
            if input(element, "VERTEX").is_ok() {
                Primitive::new(element, &positions)?.add_to(&mut corners)?;
            }
        }
        Ok(corners)
    }

    fn positions(&self, vertices: Node<'a, 'a>) -> Parsed<Vec<Vec3>> {
        let source = self.follow(input(vertices, "POSITION")?, "source", "source")?;
        let accessor = child(child(source, "technique_common")?, "accessor")?;
        let array = child(source, "float_array")
            .or_else(|_| self.follow(accessor, "source", "float_array"))?;
        let values: Vec<f64> = numbers(array)?;

        let offset = whole(accessor, "offset", 0)?;
        let stride = whole(accessor, "stride", 3)?.max(3);
        let items = values.get(offset..).unwrap_or_default().chunks(stride);
        let triples = items.filter_map(|item| item.first_chunk::<3>());
        Ok(triples.map(|triple| Vec3::from(*triple)).collect())
    }
}

/// A `<triangles>`, a `<polylist>` or their like. Its lists interleave the indices of positions, normals and more.
struct Primitive<'a> {
    element: Node<'a, 'a>,
    positions: &'a [Vec3],
    /// Which of a corner's indices is its position's.
    offset: usize,
    /// How many indices a corner has.
    stride: usize,
}

impl<'a> Primitive<'a> {
    fn new(element: Node<'a, 'a>, positions: &'a [Vec3]) -> Parsed<Self> {
        let offset = whole(input(element, "VERTEX")?, "offset", 0)?;
        let mut stride = 1;
        for input in children(element, "input") {
            stride = stride.max(whole(input, "offset", 0)? + 1);
        }
        Ok(Self {
            element,
            positions,
            offset,
            stride,
        })
    }

    fn add_to(&self, corners: &mut Vec<Vec3>) -> Parsed<()> {
        for list in self.element.children() {
            match (self.element.tag_name().name(), list.tag_name().name()) {
                ("triangles", "p") => {
                    let run = self.look_up(list)?;
                    corners.extend(run.as_chunks::<3>().0.as_flattened());
                }
                ("polylist", "p") => self.add_polylist(corners, list)?,
                ("polygons", "p") => add_polygon(corners, &self.look_up(list)?, &[])?,
                ("polygons", "ph") => self.add_polygon_with_holes(corners, list)?,
                ("tristrips", "p") => add_strip(corners, &self.look_up(list)?)?,
                ("trifans", "p") => add_fan(corners, &self.look_up(list)?)?,
                _ => {}
            }
        }
        Ok(())
    }

    /// The positions that a list of indices names.
    fn look_up(&self, list: Node) -> Parsed<Vec<Vec3>> {
        let indices = numbers(list)?
            .into_iter()
            .skip(self.offset)
            .step_by(self.stride);
        indices.map(|index| vertex(self.positions, index)).collect()
    }

    fn add_polylist(&self, corners: &mut Vec<Vec3>, list: Node) -> Parsed<()> {
        let rings = self.look_up(list)?;
        let mut rest = rings.as_slice();
        for count in numbers(child(self.element, "vcount")?)? {
            let (ring, after) = rest
                .split_at_checked(count)
                .ok_or("a <polylist> has fewer indices than it counts")?;
            add_polygon(corners, ring, &[])?;
            rest = after;
        }
        Ok(())
    }

    fn add_polygon_with_holes(&self, corners: &mut Vec<Vec3>, polygon: Node) -> Parsed<()> {
        let mut ring = self.look_up(child(polygon, "p")?)?;
        let mut hole_starts = Vec::new();
        for hole in children(polygon, "h") {
            let hole = self.look_up(hole)?;
            if !hole.is_empty() {
                hole_starts.push(ring.len());
                ring.extend(hole);
            }
        }
        add_polygon(corners, &ring, &hole_starts)
    }
}

/// The identity for an element that is no transform.
fn transform_of(step: Node) -> Parsed<Matrix4<f64>> {
    let kind = step.tag_name().name();
    if !TRANSFORMS.contains(&kind) {
        return Ok(Matrix4::identity());
    }

    let values: Vec<f64> = numbers(step)?;
    let triple = |index: usize| Vec3::from_column_slice(&values[3 * index..][..3]);
    Ok(match (kind, values.len()) {
        ("matrix" | "bind_shape_matrix", 16) => Matrix4::from_row_slice(&values),
        ("translate", 3) => Matrix4::new_translation(&triple(0)),
        ("scale", 3) => Matrix4::new_nonuniform_scaling(&triple(0)),
        ("rotate", 4) => {
            let axis = triple(0).try_normalize(0.0).unwrap_or_default();
            Matrix4::new_rotation(axis * values[3].to_radians())
        }
        ("lookat", 9) => {
            let [eye, target, up] = [0, 1, 2].map(triple);
            let view = Isometry3::look_at_rh(&eye.into(), &target.into(), &up);
            view.inverse().to_homogeneous()
        }
        (_, count) => return Err(format!("a <{kind}> cannot have {count} numbers")),
    })
}

fn input<'a>(node: Node<'a, 'a>, semantic: &str) -> Parsed<Node<'a, 'a>> {
    let found = children(node, "input").find(|input| input.attribute("semantic") == Some(semantic));
    found.ok_or_else(|| format!("<{}> has no {semantic} input", node.tag_name().name()))
}
