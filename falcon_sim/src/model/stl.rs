//! STL, binary and ASCII.

use falcon_planner::Vec3;

use super::text::{on_line, point, truncated};
use super::{Kind, Model, check_count};
use crate::error::{Parsed, quote};
use crate::file;

const HEADER: usize = 84;
const FACET: usize = 50;

pub(super) fn parse(bytes: &[u8]) -> Parsed<Model> {
    // Many binary files start with "solid" too, but text has no zero bytes.
    let is_text = !bytes[..bytes.len().min(1024)].contains(&0) || is_wide_text(bytes);
    if is_text && !has_binary_length(bytes) {
        parse_text(&file::decode(bytes))
    } else {
        parse_binary(bytes)
    }
}

fn is_wide_text(bytes: &[u8]) -> bool {
    let head = &bytes[..bytes.len().min(1024)];
    file::wide_encoding(head).is_some() && file::decode(head).to_lowercase().contains("facet")
}

fn promised_facets(bytes: &[u8]) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(80..)?.first_chunk()?) as usize)
}

pub(super) fn has_binary_length(bytes: &[u8]) -> bool {
    promised_facets(bytes).is_some_and(|count| count > 0 && HEADER + FACET * count == bytes.len())
}

fn parse_binary(bytes: &[u8]) -> Parsed<Model> {
    let promised =
        promised_facets(bytes).ok_or("the file is truncated: it ends within the STL header")?;
    let (facets, rest) = bytes[HEADER..].as_chunks::<FACET>();
    if promised > facets.len() {
        return Err(truncated(promised, "triangles", facets.len()));
    }
    // Writers that stream leave the count at zero.
    let count = if promised == 0 && rest.is_empty() {
        facets.len()
    } else {
        promised
    };
    check_count(Kind::Mesh, count)?;
    let mut corners = Vec::with_capacity(3 * count);
    for facet in &facets[..count] {
        let vertices = facet[12..48].as_chunks::<4>().0.as_chunks::<3>().0;
        corners.extend(
            vertices
                .iter()
                .map(|vertex| Vec3::from(vertex.map(|bits| f32::from_le_bytes(bits).into()))),
        );
    }
    Ok(Model::mesh(corners))
}

fn parse_text(text: &str) -> Parsed<Model> {
    let (mut corners, mut is_open) = (Vec::new(), false);
    for (index, line) in text.lines().enumerate() {
        let mut words = line.split_whitespace();
        while let Some(word) = words.next() {
            let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
            if is("vertex") {
                corners.push(point(&mut words).map_err(on_line(index))?);
            } else if is("endloop") && corners.len() % 3 != 0 {
                return Err(on_line(index)("a facet must have three vertices".into()));
            } else if is("solid") || is("endsolid") || is("end") {
                // The rest of the line is a name.
                is_open = is("solid");
                break;
            } else if !is_open && corners.is_empty() {
                return Err(on_line(index)(format!(
                    "an STL file starts with `solid`, not {}",
                    quote(word)
                )));
            }
        }
    }
    if is_open || corners.len() % 3 != 0 {
        return Err("the file is truncated: it has no `endsolid` line".into());
    }
    Ok(Model::mesh(corners))
}
