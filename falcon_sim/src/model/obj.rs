//! Wavefront OBJ. Only vertices and faces are read, so a missing material file does no harm.

use super::Model;
use super::polygon::add_polygon;
use super::text::{number, on_line, point};
use crate::error::Parsed;
use crate::file;

pub(super) fn parse(bytes: &[u8]) -> Parsed<Model> {
    let mut text = file::decode(bytes);
    if text.contains('\\') {
        text = joined(&text).into();
    }
    let statements = || {
        let lines = text.lines().map(|line| {
            line.split('#')
                .next()
                .unwrap_or(line)
                .split_ascii_whitespace()
        });
        lines
            .enumerate()
            .filter_map(|(index, mut words)| Some((index, words.next()?, words)))
    };
    // A face may come before its vertices.
    let vertices = statements().filter(|(_, keyword, _)| *keyword == "v");
    let vertices = vertices.map(|(index, _, mut words)| point(&mut words).map_err(on_line(index)));
    let vertices = vertices.collect::<Parsed<Vec<_>>>()?;

    let (mut corners, mut ring, mut so_far) = (Vec::new(), Vec::new(), 0);
    for (index, keyword, words) in statements() {
        so_far += i64::from(keyword == "v");
        if keyword != "f" {
            continue;
        }
        ring.clear();
        for word in words {
            let given: i64 = number(word.split('/').next()).map_err(on_line(index))?;
            let found = vertices.get((if given < 0 { so_far + given } else { given - 1 }) as usize);
            ring.push(*found.ok_or_else(|| on_line(index)(format!("there is no vertex {given}")))?);
        }
        if ring.len() < 3 && index + 1 == text.lines().count() {
            return Err(on_line(index)(
                "the last face has under three vertices; is the file truncated?".into(),
            ));
        }
        add_polygon(&mut corners, &ring, &[]).map_err(on_line(index))?;
    }
    if corners.is_empty() {
        return Err(
            "the file has no faces: it is truncated, holds only curves or points, or is not OBJ"
                .into(),
        );
    }
    Ok(Model::mesh(corners))
}

/// A backslash carries a vertex or face on to the next line. Elsewhere it is more likely to end a Windows path.
fn joined(text: &str) -> String {
    let (mut whole, mut goes_on) = (String::with_capacity(text.len()), false);
    for line in text.lines() {
        let is_geometry =
            goes_on || matches!(line.split_ascii_whitespace().next(), Some("v" | "f"));
        let start = line.trim_end().strip_suffix('\\').filter(|_| is_geometry);
        goes_on = start.is_some();
        whole.extend([start.unwrap_or(line), if goes_on { " " } else { "\n" }]);
    }
    whole
}
