//! STL, binary and ASCII.
//!
//! Not `stl_io` 0.11, which silently reads only the first of several solids, nor `mesh-loader` 0.1, which accepts a
//! binary file cut between two facets. Both round text to single precision: 4877429.62 becomes 4877429.5.

use std::ops::Range;

use falcon_planner::Vec3;

use super::mesh_or_cloud::{Kind, Model, check_count};
use super::text::{head, on_line, point, truncated};
use crate::error::{Parsed, quote};
use crate::file;

/// Bytes in a binary file: a title, then the number of facets.
const TITLE: usize = 80;
const HEADER: usize = TITLE + 4;
/// Bytes in a binary facet: a normal, three corners and two spare bytes.
const FACET: usize = 50;
const CORNERS: Range<usize> = 12..48;

pub(super) fn parse(bytes: &[u8]) -> Parsed<Model> {
    // Many binary files start with "solid" too, but text has no zero bytes.
    let is_text = !head(bytes).contains(&0) || is_wide_text(head(bytes));
    if is_text && !has_binary_length(bytes) {
        parse_text(&file::decode(bytes))
    } else {
        parse_binary(bytes)
    }
}

fn is_wide_text(head: &[u8]) -> bool {
    file::wide_encoding(head).is_some() && file::decode(head).to_lowercase().contains("facet")
}

fn promised_facets(bytes: &[u8]) -> Option<usize> {
    let count = bytes.get(TITLE..)?.first_chunk()?;
    Some(u32::from_le_bytes(*count) as usize)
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
        let (coordinates, _) = facet[CORNERS].as_chunks::<4>();
        let (vertices, _) = coordinates.as_chunks::<3>();
        for vertex in vertices {
            let single = vertex.map(f32::from_le_bytes);
            corners.push(Vec3::from(single.map(f64::from)));
        }
    }
    Ok(Model::mesh(corners))
}

fn parse_text(text: &str) -> Parsed<Model> {
    let mut corners = Vec::new();
    let mut is_open = false;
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
