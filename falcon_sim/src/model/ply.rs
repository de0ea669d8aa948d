//! PLY, as text or in either byte order. A file with no faces is a cloud.
//!
//! Not `ply-rs-bw` 4.0: it runs out of memory on an element with a huge count and no properties, and refuses text with
//! `nan`, `.5` or a blank line.

use std::str::SplitAsciiWhitespace;

use falcon_planner::Vec3;

use super::mesh_or_cloud::{Kind, Model, check_count};
use super::polygon::{add_polygon, add_strip, vertex};
use super::scalar::{ByteOrder, Scalar};
use super::text::{narrowed, number, split_header};
use crate::error::{Parsed, quote};

/// Ends each strip in the file, and each list of indices here.
const END_OF_RUN: i32 = -1;

struct Header<'a> {
    format: &'a str,
    elements: Vec<Element<'a>>,
}

struct Property<'a> {
    name: &'a str,
    /// The type of its length, if it is a list.
    length: Option<Scalar>,
    scalar: Scalar,
}

struct Element<'a> {
    name: &'a str,
    count: usize,
    properties: Vec<Property<'a>>,
}

enum Body<'a> {
    Text(SplitAsciiWhitespace<'a>),
    Binary(&'a [u8], ByteOrder),
}

pub(super) fn parse(bytes: &[u8]) -> Parsed<Model> {
    let bytes = narrowed(bytes);
    let (lines, bytes) = split_header(&bytes, "end_header")?;
    let Header { format, elements } = header(&lines)?;

    match format {
        "ascii" => {
            let text = String::from_utf8_lossy(bytes);
            read_body(&elements, Body::Text(text.split_ascii_whitespace()))
        }
        "binary_little_endian" => read_body(&elements, Body::Binary(bytes, ByteOrder::Little)),
        "binary_big_endian" => read_body(&elements, Body::Binary(bytes, ByteOrder::Big)),
        other => Err(format!("the format {} is not one of PLY's", quote(other))),
    }
}

fn read_body(elements: &[Element], mut body: Body) -> Parsed<Model> {
    // Faces may come before vertices, so their indices are kept until the end.
    let mut vertices = Vec::new();
    let mut faces = Vec::new();
    let mut strips = Vec::new();
    for element in elements {
        match element.name {
            "vertex" => vertices = element.vertices(&mut body)?,
            "face" => faces = element.indices(&mut body)?,
            "tristrips" => strips = element.indices(&mut body)?,
            _ => element.read(&mut body, |_, _| {})?,
        }
    }
    if faces.is_empty() && strips.is_empty() {
        return Ok(Model::cloud(vertices));
    }

    let look_up = |run: &[i32]| -> Parsed<Vec<Vec3>> {
        run.iter()
            .map(|index| vertex(&vertices, *index as usize))
            .collect()
    };
    let mut corners = Vec::new();
    for face in faces.split(|index| *index == END_OF_RUN) {
        add_polygon(&mut corners, &look_up(face)?, &[])?;
    }
    for strip in strips.split(|index| *index == END_OF_RUN) {
        add_strip(&mut corners, &look_up(strip)?)?;
    }
    Ok(Model::mesh(corners))
}

fn header(lines: &[Vec<String>]) -> Parsed<Header<'_>> {
    let mut format = None;
    let mut elements = Vec::new();
    for line in lines {
        let words: Vec<&str> = line.iter().map(String::as_str).collect();
        match words[..] {
            ["format", name, ..] => format = Some(name),
            ["element", name, count] => elements.push(Element {
                name,
                count: number(Some(count))?,
                properties: Vec::new(),
            }),
            ["property", "list", length, kind, name] => {
                let length = Some(scalar(length)?);
                let scalar = scalar(kind)?;
                add_property(
                    &mut elements,
                    Property {
                        name,
                        length,
                        scalar,
                    },
                )?;
            }
            ["property", kind, name] => {
                let length = None;
                let scalar = scalar(kind)?;
                add_property(
                    &mut elements,
                    Property {
                        name,
                        length,
                        scalar,
                    },
                )?;
            }
            ["property" | "element", ..] => {
                let line = quote(&line.join(" "));
                return Err(format!("cannot read the header's line {line}"));
            }
            _ => {}
        }
    }

    let format = format.ok_or("the header has no `format` line")?;
    Ok(Header { format, elements })
}

fn add_property<'a>(elements: &mut [Element<'a>], property: Property<'a>) -> Parsed<()> {
    let element = elements
        .last_mut()
        .ok_or("the header has a property before any element")?;
    element.properties.push(property);
    Ok(())
}

fn scalar(name: &str) -> Parsed<Scalar> {
    Ok(match name {
        "char" | "int8" => Scalar::Signed(1),
        "short" | "int16" => Scalar::Signed(2),
        "int" | "int32" => Scalar::Signed(4),
        "int64" => Scalar::Signed(8),
        "uchar" | "uint8" => Scalar::Unsigned(1),
        "ushort" | "uint16" => Scalar::Unsigned(2),
        "uint" | "uint32" => Scalar::Unsigned(4),
        "uint64" => Scalar::Unsigned(8),
        "float" | "float32" => Scalar::Single,
        "double" | "float64" => Scalar::Double,
        _ => return Err(format!("the type {} is not one of PLY's", quote(name))),
    })
}

impl Element<'_> {
    fn vertices(&self, body: &mut Body) -> Parsed<Vec<Vec3>> {
        check_count(Kind::Cloud, self.count)?;
        let [x, y, z] = ["x", "y", "z"].map(|axis| self.column(&[axis], false));
        let axes = [x?, y?, z?];

        let mut vertices = Vec::new();
        let mut point = Vec3::zeros();
        self.read(body, |column, values| {
            if let Some(axis) = axes.iter().position(|axis| *axis == column) {
                point[axis] = values[0];
            }
            if column + 1 == self.properties.len() {
                vertices.push(point);
            }
        })?;
        Ok(vertices)
    }

    fn indices(&self, body: &mut Body) -> Parsed<Vec<i32>> {
        check_count(Kind::Mesh, self.count)?;
        let mut indices = Vec::new();
        if self.count > 0 {
            let wanted = self.column(&["vertex_indices", "vertex_index"], true)?;
            self.read(body, |column, values| {
                if column == wanted {
                    indices.extend(values.iter().map(|index| *index as i32));
                    indices.push(END_OF_RUN);
                }
            })?;
        }
        Ok(indices)
    }

    fn column(&self, names: &[&str], is_list: bool) -> Parsed<usize> {
        let fits = |property: &Property| {
            names.contains(&property.name) && property.length.is_some() == is_list
        };
        self.properties.iter().position(fits).ok_or(format!(
            "element `{}` has no property `{}`",
            self.name, names[0]
        ))
    }

    /// Calls `take` with the column and the values of each property of each item.
    fn read(&self, body: &mut Body, mut take: impl FnMut(usize, &[f64])) -> Parsed<()> {
        // Some writers declare an element with a count and no properties.
        if self.properties.is_empty() {
            return Ok(());
        }

        let mut values = Vec::new();
        for item in 1..=self.count {
            let at_item = |cause| format!("{} {item} of {}: {cause}", quote(self.name), self.count);
            for (column, property) in self.properties.iter().enumerate() {
                body.read_property(property, &mut values).map_err(at_item)?;
                take(column, &values);
            }
        }
        Ok(())
    }
}

impl Body<'_> {
    /// Replaces `values` with the next property's.
    fn read_property(&mut self, property: &Property, values: &mut Vec<f64>) -> Parsed<()> {
        let count = match property.length {
            Some(length) => self.next(length)? as usize,
            None => 1,
        };
        values.clear();
        for _ in 0..count {
            values.push(self.next(property.scalar)?);
        }
        Ok(())
    }

    fn next(&mut self, scalar: Scalar) -> Parsed<f64> {
        match self {
            Self::Text(words) => number(words.next()),
            Self::Binary(bytes, order) => {
                let value = scalar.read(bytes, *order).ok_or("the file is truncated")?;
                *bytes = &bytes[scalar.size()..];
                Ok(value)
            }
        }
    }
}
