//! XML through `roxmltree`, within a limit on nesting.

use std::str::FromStr;

use roxmltree::{Document, Node};

use super::text::number;
use super::tuning::MAX_NESTING;
use crate::error::Parsed;

/// How comments, raw text and instructions start and end. Tags within them do not count.
const SKIPPED: [(&str, &str); 3] = [("!--", "-->"), ("![CDATA[", "]]>"), ("?", "?>")];

pub(super) fn parse(text: &str) -> Parsed<Document<'_>> {
    check_nesting(text)?;
    Document::parse(text.trim_start())
        .map_err(|error| format!("not valid XML, or truncated: {error}"))
}

/// The XML parser recurses, so depth is counted before it runs.
pub(super) fn check_nesting(text: &str) -> Parsed<()> {
    let mut depth = 0usize;
    let mut rest = text;
    while let Some((_, tag)) = rest.split_once('<') {
        if let Some((_, end)) = SKIPPED.iter().find(|(start, _)| tag.starts_with(start)) {
            rest = tag.split_once(end).map_or("", |(_, after)| after);
            continue;
        }
        rest = tag;

        if tag.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if !is_self_closing(tag) {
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
    for (at, byte) in tag.bytes().enumerate() {
        match (byte, open_quote) {
            (b'<', _) => return false,
            (b'>', None) => return tag[..at].ends_with('/'),
            (b'"' | b'\'', None) => open_quote = Some(byte),
            (_, Some(quote)) if byte == quote => open_quote = None,
            _ => {}
        }
    }
    false
}

pub(super) fn children<'a>(
    node: Node<'a, 'a>,
    name: &'a str,
) -> impl Iterator<Item = Node<'a, 'a>> {
    node.children()
        .filter(move |child| child.tag_name().name() == name)
}

pub(super) fn child<'a>(node: Node<'a, 'a>, name: &'a str) -> Parsed<Node<'a, 'a>> {
    children(node, name)
        .next()
        .ok_or_else(|| format!("<{}> has no <{name}>", node.tag_name().name()))
}

/// An attribute that is a whole number.
pub(super) fn whole(node: Node, attribute: &str, default: usize) -> Parsed<usize> {
    node.attribute(attribute).map_or(Ok(default), |text| {
        number::<u32>(Some(text.trim())).map(|value| value as usize)
    })
}

/// The numbers in an element's text.
pub(super) fn numbers<T: FromStr>(node: Node) -> Parsed<Vec<T>> {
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
