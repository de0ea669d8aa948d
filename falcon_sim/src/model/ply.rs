//! PLY, as text or in either byte order. A file with no faces is a cloud.

use std::str::SplitAsciiWhitespace;

use falcon_planner::Vec3;

use super::polygon::{add_polygon, add_strip, vertex};
use super::scalar::Scalar;
use super::text::{narrowed, number, split_header};
use super::{Kind, Model, check_count};
use crate::error::{Parsed, quote};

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
    Binary {
        bytes: &'a [u8],
        is_big_endian: bool,
    },
}

pub(super) fn parse(bytes: &[u8]) -> Parsed<Model> {
    let bytes = narrowed(bytes);
    let (lines, bytes) = split_header(&bytes, "end_header")?;
    let (format, elements) = header(&lines)?;
    let text = if format == "ascii" {
        String::from_utf8_lossy(bytes)
    } else {
        "".into()
    };
    let mut body = match format {
        "ascii" => Body::Text(text.split_ascii_whitespace()),
        "binary_little_endian" => Body::Binary {
            bytes,
            is_big_endian: false,
        },
        "binary_big_endian" => Body::Binary {
            bytes,
            is_big_endian: true,
        },
        other => return Err(format!("the format {} is not one of PLY's", quote(other))),
    };
    // Faces may come before vertices, so their indices are kept, with -1 after each.
    let (mut vertices, mut faces, mut strips) = (Vec::new(), Vec::new(), Vec::new());
    for element in &elements {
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
    let mut corners = Vec::new();
    let ring = |run: &[i32]| {
        run.iter()
            .map(|index| vertex(&vertices, *index as usize))
            .collect::<Parsed<Vec<_>>>()
    };
    faces
        .split(|index| *index == -1)
        .try_for_each(|face| add_polygon(&mut corners, &ring(face)?, &[]))?;
    strips
        .split(|index| *index == -1)
        .try_for_each(|strip| add_strip(&mut corners, &ring(strip)?))?;
    Ok(Model::mesh(corners))
}

fn header(lines: &[Vec<String>]) -> Parsed<(&str, Vec<Element<'_>>)> {
    let (mut format, mut elements) = (None, Vec::<Element>::new());
    for line in lines {
        let words: Vec<&str> = line.iter().map(String::as_str).collect();
        let property = match words[..] {
            ["property", "list", length, kind, name] => Property {
                name,
                length: Some(scalar(length)?),
                scalar: scalar(kind)?,
            },
            ["property", kind, name] => Property {
                name,
                length: None,
                scalar: scalar(kind)?,
            },
            ["element", name, count] => {
                elements.push(Element {
                    name,
                    count: number(Some(count))?,
                    properties: Vec::new(),
                });
                continue;
            }
            ["property" | "element", ..] => {
                return Err(format!(
                    "cannot read the header's line {}",
                    quote(&line.join(" "))
                ));
            }
            ["format", name, ..] => {
                format = Some(name);
                continue;
            }
            _ => continue,
        };
        elements
            .last_mut()
            .ok_or("the header has a property before any element")?
            .properties
            .push(property);
    }
    Ok((format.ok_or("the header has no `format` line")?, elements))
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
        let (axes, mut vertices, mut point) = ([x?, y?, z?], Vec::new(), Vec3::zeros());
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
                    indices.extend(values.iter().map(|index| *index as i32).chain([-1]));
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
        let mut values = Vec::new();
        // Some writers declare an element with a count and no properties.
        for item in 0..if self.properties.is_empty() {
            0
        } else {
            self.count
        } {
            let at_item = |cause| {
                format!(
                    "{} {} of {}: {cause}",
                    quote(self.name),
                    item + 1,
                    self.count
                )
            };
            for (column, property) in self.properties.iter().enumerate() {
                values.clear();
                for _ in 0..property
                    .length
                    .map_or(Ok(1.0), |length| body.next(length))
                    .map_err(at_item)? as usize
                {
                    values.push(body.next(property.scalar).map_err(at_item)?);
                }
                take(column, &values);
            }
        }
        Ok(())
    }
}

impl Body<'_> {
    fn next(&mut self, scalar: Scalar) -> Parsed<f64> {
        match self {
            Self::Text(words) => number(words.next()),
            Self::Binary {
                bytes,
                is_big_endian,
            } => {
                let value = scalar
                    .read(bytes, *is_big_endian)
                    .ok_or("the file is truncated")?;
                *bytes = &bytes[scalar.size()..];
                Ok(value)
            }
        }
    }
}
