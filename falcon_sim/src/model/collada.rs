//! COLLADA 1.4 and 1.5.

use std::collections::HashMap;
use std::str::FromStr;

use falcon_planner::Vec3;
use nalgebra::Matrix4;
use roxmltree::{Document, Node};

use super::Model;
use super::instances::{FROM_Y_UP, Instances, MAX_NESTING};
use super::polygon::{add_fan, add_polygon, add_strip, vertex};
use super::text::number;
use crate::error::{Parsed, quote};
use crate::file;

const FROM_X_UP: Matrix4<f64> = Matrix4::new(
    0.0, -1.0, 0.0, 0.0, 0.0, 0.0, -1.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0,
);

pub(super) fn parse(bytes: &[u8]) -> Parsed<Model> {
    let text = file::decode(bytes);
    check_nesting(&text)?;
    let document = Document::parse(text.trim_start())
        .map_err(|error| format!("not valid XML, or truncated: {error}"))?;
    let root = document.root_element();
    // Exporters reuse an id across kinds of element, so the kind is part of the key.
    let ids = root
        .descendants()
        .filter_map(|node| Some(((node.tag_name().name(), node.attribute("id")?), node)));
    let library = Library(ids.collect());
    let scene = match child(root, "scene").and_then(|scene| child(scene, "instance_visual_scene")) {
        Ok(instance) => library.follow(instance, "url", "visual_scene")?,
        Err(_) => child(child(root, "library_visual_scenes")?, "visual_scene")?,
    };
    let mut instances = Instances::default();
    library.visit(scene, to_metres_z_up(root)?, 0, &mut instances)?;
    Ok(instances.into_model())
}

/// The XML parser recurses, so depth is counted before it runs.
fn check_nesting(text: &str) -> Parsed<()> {
    let (mut depth, mut rest) = (0usize, text);
    while let Some((_, tag)) = rest.split_once('<') {
        let skipped = [("!--", "-->"), ("![CDATA[", "]]>"), ("?", "?>")]
            .into_iter()
            .find(|ends| tag.starts_with(ends.0));
        rest = skipped.map_or(tag, |(_, end)| {
            tag.split_once(end).map_or("", |(_, after)| after)
        });
        if tag.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if skipped.is_none() && !is_self_closing(tag) {
            depth += 1;
        }
        if depth > MAX_NESTING {
            return Err(format!(
                "the XML is nested deeper than the limit of {MAX_NESTING}"
            ));
        }
    }
    Ok(())
}

fn is_self_closing(tag: &str) -> bool {
    let mut open_quote = None;
    let end = tag.bytes().position(|byte| {
        if open_quote == Some(byte) {
            open_quote = None;
        } else if open_quote.is_none() && matches!(byte, b'"' | b'\'') {
            open_quote = Some(byte);
        }
        byte == b'<' || (byte == b'>' && open_quote.is_none())
    });
    end.is_some_and(|end| tag[..=end].ends_with("/>"))
}

fn to_metres_z_up(root: Node) -> Parsed<Matrix4<f64>> {
    let asset = |name| {
        child(root, "asset")
            .and_then(|asset| child(asset, name))
            .ok()
    };
    // Some exporters write the unit with a decimal comma.
    let metres = asset("unit")
        .and_then(|unit| unit.attribute("meter"))
        .unwrap_or("1")
        .trim()
        .replace(',', ".");
    let upright = match asset("up_axis").and_then(|axis| axis.text()).map(str::trim) {
        Some("Z_UP") => Matrix4::identity(),
        Some("X_UP") => FROM_X_UP,
        _ => FROM_Y_UP,
    };
    Ok(upright * Matrix4::new_scaling(number(Some(&metres))?))
}

struct Library<'a>(HashMap<(&'a str, &'a str), Node<'a, 'a>>);

impl<'a> Library<'a> {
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
        let transform = node.children().try_fold(outer, |so_far, step| {
            transform_of(step).map(|step| so_far * step)
        })?;
        for inner in node.children() {
            let (geometry, transform) = match inner.tag_name().name() {
                kind @ ("node" | "instance_node") => {
                    let inner = if kind == "node" {
                        inner
                    } else {
                        self.follow(inner, "url", "node")?
                    };
                    self.visit(inner, transform, depth + 1, instances)?;
                    continue;
                }
                "instance_geometry" => (self.follow(inner, "url", "geometry")?, transform),
                "instance_controller" => {
                    let controller = self.follow(inner, "url", "controller")?;
                    let deformer =
                        child(controller, "skin").or_else(|_| child(controller, "morph"))?;
                    let bind = child(deformer, "bind_shape_matrix")
                        .map_or(Ok(Matrix4::identity()), transform_of)?;
                    (
                        self.follow(deformer, "source", "geometry")?,
                        transform * bind,
                    )
                }
                _ => continue,
            };
            instances.place(geometry.id().get_usize(), transform, || {
                self.triangles(geometry)
            })?;
        }
        Ok(())
    }

    fn triangles(&self, geometry: Node<'a, 'a>) -> Parsed<Vec<Vec3>> {
        let mut corners = Vec::new();
        let Ok(mesh) = child(geometry, "mesh") else {
            return Ok(corners);
        };
        let positions = self.positions(child(mesh, "vertices")?)?;
        for primitive in mesh
            .children()
            .filter(|primitive| input(*primitive, "VERTEX").is_ok())
        {
            let offset = whole(input(primitive, "VERTEX")?, "offset", 0)?;
            let last = children(primitive, "input").try_fold(0, |last, input| {
                whole(input, "offset", 0).map(|at| at.max(last))
            })?;
            let ring = |list: Node| -> Parsed<Vec<Vec3>> {
                numbers(list)?
                    .into_iter()
                    .skip(offset)
                    .step_by(last + 1)
                    .map(|index| vertex(&positions, index))
                    .collect()
            };
            for list in primitive.children() {
                match (primitive.tag_name().name(), list.tag_name().name()) {
                    ("triangles", "p") => {
                        corners.extend(ring(list)?.as_chunks::<3>().0.as_flattened())
                    }
                    ("polylist", "p") => add_polylist(
                        &mut corners,
                        &ring(list)?,
                        numbers(child(primitive, "vcount")?)?,
                    )?,
                    ("polygons", "p") => add_polygon(&mut corners, &ring(list)?, &[])?,
                    ("polygons", "ph") => {
                        let (mut outline, mut holes) = (ring(child(list, "p")?)?, Vec::new());
                        for hole in children(list, "h").map(ring) {
                            let hole = hole?;
                            holes.extend(hole.first().map(|_| outline.len()));
                            outline.extend(hole);
                        }
                        add_polygon(&mut corners, &outline, &holes)?;
                    }
                    ("tristrips", "p") => add_strip(&mut corners, &ring(list)?)?,
                    ("trifans", "p") => add_fan(&mut corners, &ring(list)?)?,
                    _ => {}
                }
            }
        }
        Ok(corners)
    }

    fn positions(&self, vertices: Node<'a, 'a>) -> Parsed<Vec<Vec3>> {
        let source = self.follow(input(vertices, "POSITION")?, "source", "source")?;
        let accessor = child(child(source, "technique_common")?, "accessor")?;
        let values: Vec<f64> = numbers(
            child(source, "float_array")
                .or_else(|_| self.follow(accessor, "source", "float_array"))?,
        )?;
        let (offset, stride) = (
            whole(accessor, "offset", 0)?,
            whole(accessor, "stride", 3)?.max(3),
        );
        let items = values.get(offset..).unwrap_or_default().chunks(stride);
        Ok(items
            .filter_map(|item| item.first_chunk::<3>())
            .map(|item| Vec3::from(*item))
            .collect())
    }
}

fn add_polylist(corners: &mut Vec<Vec3>, mut rings: &[Vec3], counts: Vec<usize>) -> Parsed<()> {
    counts.into_iter().try_for_each(|count| {
        add_polygon(
            corners,
            rings
                .split_off(..count)
                .ok_or("a <polylist> has fewer indices than it counts")?,
            &[],
        )
    })
}

/// The identity for an element that is no transform.
fn transform_of(step: Node) -> Parsed<Matrix4<f64>> {
    let kind = step.tag_name().name();
    if ![
        "matrix",
        "bind_shape_matrix",
        "translate",
        "scale",
        "rotate",
        "lookat",
    ]
    .contains(&kind)
    {
        return Ok(Matrix4::identity());
    }
    let values: Vec<f64> = numbers(step)?;
    let triple = |index: usize| Vec3::from_column_slice(&values[3 * index..][..3]);
    Ok(match (kind, values.len()) {
        ("matrix" | "bind_shape_matrix", 16) => Matrix4::from_row_slice(&values),
        ("translate", 3) => Matrix4::new_translation(&triple(0)),
        ("scale", 3) => Matrix4::new_nonuniform_scaling(&triple(0)),
        ("rotate", 4) => Matrix4::new_rotation(
            triple(0).try_normalize(0.0).unwrap_or_default() * values[3].to_radians(),
        ),
        ("lookat", 9) => {
            let view =
                nalgebra::Isometry3::look_at_rh(&triple(0).into(), &triple(1).into(), &triple(2));
            view.inverse().to_homogeneous()
        }
        (_, count) => return Err(format!("a <{kind}> cannot have {count} numbers")),
    })
}

fn children<'a>(node: Node<'a, 'a>, name: &'a str) -> impl Iterator<Item = Node<'a, 'a>> {
    node.children()
        .filter(move |child| child.tag_name().name() == name)
}

fn child<'a>(node: Node<'a, 'a>, name: &'a str) -> Parsed<Node<'a, 'a>> {
    children(node, name)
        .next()
        .ok_or_else(|| format!("<{}> has no <{name}>", node.tag_name().name()))
}

fn input<'a>(node: Node<'a, 'a>, semantic: &str) -> Parsed<Node<'a, 'a>> {
    let found = children(node, "input").find(|input| input.attribute("semantic") == Some(semantic));
    found.ok_or_else(|| format!("<{}> has no {semantic} input", node.tag_name().name()))
}

fn whole(node: Node, attribute: &str, default: usize) -> Parsed<usize> {
    node.attribute(attribute).map_or(Ok(default), |text| {
        number::<u32>(Some(text.trim())).map(|value| value as usize)
    })
}

fn numbers<T: FromStr>(node: Node) -> Parsed<Vec<T>> {
    let texts = node
        .children()
        .filter(Node::is_text)
        .filter_map(|part| part.text());
    let words = texts.flat_map(str::split_ascii_whitespace);
    words
        .map(|word| {
            number(Some(word)).map_err(|cause| format!("<{}>: {cause}", node.tag_name().name()))
        })
        .collect()
}
