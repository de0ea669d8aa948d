//! What the text formats have in common.

use std::borrow::Cow;
use std::str::FromStr;

use falcon_planner::Vec3;

use super::tuning::{MAX_HEADER_LINE_BYTES, MAX_HEADER_LINES, SIGNATURE_BYTES};
use crate::error::{Parsed, quote};
use crate::file;

/// The first bytes, which show a file's format.
pub(super) fn head(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.len().min(SIGNATURE_BYTES)]
}

pub(super) fn number<T: FromStr>(word: Option<&str>) -> Parsed<T> {
    let word = word.ok_or("a number is missing; is the file truncated?")?;
    word.parse()
        .map_err(|_| format!("expected a number, but found {}", quote(word)))
}

pub(super) fn point<'a>(words: &mut impl Iterator<Item = &'a str>) -> Parsed<Vec3> {
    Ok(Vec3::new(
        number(words.next())?,
        number(words.next())?,
        number(words.next())?,
    ))
}

/// Adds the number of a line, counted from zero, to a message.
pub(super) fn on_line(index: usize) -> impl Fn(String) -> String {
    move |cause| format!("line {}: {cause}", index + 1)
}

/// Undoes a text editor's encoding, and leaves binary data as it is.
pub(super) fn narrowed(bytes: &[u8]) -> Cow<'_, [u8]> {
    let has_bare_returns = !bytes.contains(&b'\n') && bytes.contains(&b'\r');
    if file::wide_encoding(bytes).is_some() || has_bare_returns {
        return file::decode(bytes).into_owned().into_bytes().into();
    }
    bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes).into()
}

/// The words of each line, up to and with the line that starts with `last`; and the bytes after it.
pub(super) fn split_header<'a>(
    mut bytes: &'a [u8],
    last: &str,
) -> Parsed<(Vec<Vec<String>>, &'a [u8])> {
    let mut lines = Vec::new();
    while !bytes.is_empty() && lines.len() < MAX_HEADER_LINES {
        let line_feed = bytes.iter().position(|byte| *byte == b'\n');
        let (line, rest) = bytes.split_at(line_feed.map_or(bytes.len(), |at| at + 1));
        let line = String::from_utf8_lossy(&line[..line.len().min(MAX_HEADER_LINE_BYTES)]);

        let words: Vec<String> = line.split_whitespace().map(str::to_lowercase).collect();
        let is_last = words
            .first()
            .is_some_and(|word| word.eq_ignore_ascii_case(last));
        lines.push(words);
        if is_last {
            return Ok((lines, rest));
        }
        bytes = rest;
    }
    Err(format!(
        "the header has no `{last}` line: the file is truncated, or not in the format that its name says"
    ))
}

pub(super) fn truncated(promised: usize, items: &str, found: usize) -> String {
    format!("the file is truncated: its header promises {promised} {items}, but it holds {found}")
}
