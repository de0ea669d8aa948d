//! Wavefront OBJ. Only vertices and faces are read, so a missing material file does no harm.
//!
//! Not `tobj` 4.0 or `mesh-loader` 0.1: both accept a file cut within its last face, and refuse a comment after a
//! vertex or face, a line continued with a backslash, and vertices with RGBA colours.

use std::str::SplitAsciiWhitespace;

use falcon_planner::Vec3;

use super::mesh_or_cloud::Model;
use super::polygon::add_polygon;
use super::text::{number, on_line, point};
use crate::error::Parsed;
use crate::file;

struct Statement<'a> {
    /// Counted from zero.
    line: usize,
    keyword: &'a str,
    words: SplitAsciiWhitespace<'a>,
}

pub(super) fn parse(bytes: &[u8]) -> Parsed<Model> {
    let mut text = file::decode(bytes);
    if text.contains('\\') {
        text = join_continued_lines(&text).into();
    }

    // A face may come before its vertices, so they are read first.
    let mut vertices = Vec::new();
    for mut statement in statements(&text).filter(|statement| statement.keyword == "v") {
        vertices.push(point(&mut statement.words).map_err(on_line(statement.line))?);
    }

    let corners = triangles(&text, &vertices)?;
    if corners.is_empty() {
        return Err(
            "the file has no faces: it is truncated, holds only curves or points, or is not OBJ"
                .into(),
        );
    }
    Ok(Model::mesh(corners))
}

fn statements(text: &str) -> impl Iterator<Item = Statement<'_>> {
    text.lines().enumerate().filter_map(|(line, text)| {
        let before_comment = text.split('#').next()?;
        let mut words = before_comment.split_ascii_whitespace();
        let keyword = words.next()?;
        Some(Statement {
            line,
            keyword,
            words,
        })
    })
}

fn triangles(text: &str, vertices: &[Vec3]) -> Parsed<Vec<Vec3>> {
    let line_count = text.lines().count();
    let mut corners = Vec::new();
    let mut ring = Vec::new();
    let mut vertices_so_far = 0;
    for Statement {
        line,
        keyword,
        words,
    } in statements(text)
    {
        if keyword == "v" {
            vertices_so_far += 1;
        }
        if keyword != "f" {
            continue;
        }

        ring.clear();
        for word in words {
            ring.push(corner(word, vertices, vertices_so_far).map_err(on_line(line))?);
        }
        if ring.len() < 3 && line + 1 == line_count {
            let cause = "the last face has under three vertices; is the file truncated?";
            return Err(on_line(line)(cause.into()));
        }
        add_polygon(&mut corners, &ring, &[]).map_err(on_line(line))?;
    }
    Ok(corners)
}

/// The vertex that a face's `vertex/texture/normal` names. Indices count from 1, or back from the latest vertex.
fn corner(word: &str, vertices: &[Vec3], vertices_so_far: i64) -> Parsed<Vec3> {
    let given: i64 = number(word.split('/').next())?;
    let index = if given < 0 {
        vertices_so_far + given
    } else {
        given - 1
    };
    let found = vertices.get(index as usize).copied();
    found.ok_or_else(|| format!("there is no vertex {given}"))
}

/// A backslash carries a vertex or face on to the next line. Elsewhere it is more likely to end a Windows path.
fn join_continued_lines(text: &str) -> String {
    let mut whole = String::with_capacity(text.len());
    let mut goes_on = false;
    for line in text.lines() {
        let keyword = line.split_ascii_whitespace().next();
        let is_geometry = goes_on || matches!(keyword, Some("v" | "f"));
        let start = line.trim_end().strip_suffix('\\').filter(|_| is_geometry);
        goes_on = start.is_some();

        whole.push_str(start.unwrap_or(line));
        whole.push(if goes_on { ' ' } else { '\n' });
    }
    whole
}
