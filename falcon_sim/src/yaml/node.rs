//! YAML as a tree, read by `serde-saphyr`.

use std::fmt;

use serde::de::{Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_saphyr::budget::BudgetBreach;
use serde_saphyr::{DuplicateKeyPolicy, Error, MergeKeyPolicy, NonFiniteFloatPolicy, Spanned};
use yaml_rust2::parser::Parser;
use yaml_rust2::{Event, ScanError};

use super::tuning::{MAX_DEPTH, MAX_EXPANDED, VALUE_OVERHEAD};
use crate::error::Parsed;

pub(super) enum Node {
    Text(String),
    /// A number, a flag or null. It is taken from the source, so that messages quote it as it was written.
    Literal,
    List(Vec<Spanned<Node>>),
    Map(Vec<(Spanned<Node>, Spanned<Node>)>),
}

/// The documents in a file, with their aliases expanded.
pub(super) fn parse(text: &str) -> Parsed<Vec<Spanned<Node>>> {
    let max_nodes = MAX_EXPANDED / VALUE_OVERHEAD;
    let options = serde_saphyr::options! {
        budget: serde_saphyr::budget! {
            max_depth: MAX_DEPTH,
            max_nodes: max_nodes,
            max_aliases: max_nodes,
            max_anchors: max_nodes,
            max_total_scalar_bytes: MAX_EXPANDED,
            enforce_alias_anchor_ratio: false,
        },
        // Repeats and merges are judged on the dotted keys, so that a section may come in parts.
        duplicate_keys: DuplicateKeyPolicy::PassThrough,
        merge_keys: MergeKeyPolicy::AsOrdinary,
        non_finite_float_policy: NonFiniteFloatPolicy::PassThrough,
        bom_inside_document_as_content: true,
        with_snippet: false,
    };
    serde_saphyr::from_multiple_with_options(text, options).map_err(|error| explain(&error, text))
}

pub(super) fn too_large() -> String {
    let limit = MAX_EXPANDED >> 20;
    format!("with its aliases expanded, the YAML passes the limit of {limit} MiB")
}

fn too_deep() -> String {
    format!("the YAML is nested deeper than the limit of {MAX_DEPTH} levels")
}

fn explain(error: &Error, text: &str) -> String {
    match error.original_error() {
        Error::Budget {
            breach: BudgetBreach::Depth { .. },
            ..
        } => too_deep(),
        Error::Budget { .. } | Error::AliasReplayLimitExceeded { .. } => too_large(),
        Error::RecursiveReferencesRequireWeakTypes { .. } => "a YAML alias refers to itself".into(),
        other => match syntax_error(text) {
            Some(cause) => format!("not valid YAML: {cause}"),
            None => format!("not valid YAML: {other}"),
        },
    }
}

/// Syntax errors keep the released words and positions, which are those of `yaml-rust2`. `serde-saphyr` gives others.
fn syntax_error(text: &str) -> Option<ScanError> {
    let mut parser = Parser::new_from_str(text);
    loop {
        match parser.next_token() {
            Ok((Event::StreamEnd, _)) => return None,
            Ok(_) => {}
            Err(error) => return Some(error),
        }
    }
}

impl<'de> Deserialize<'de> for Node {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(NodeVisitor)
    }
}

struct NodeVisitor;

impl<'de> Visitor<'de> for NodeVisitor {
    type Value = Node;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("text, a number, a list or keys")
    }

    fn visit_unit<E>(self) -> Result<Node, E> {
        Ok(Node::Literal)
    }

    fn visit_str<E>(self, text: &str) -> Result<Node, E> {
        Ok(Node::Text(text.into()))
    }

    fn visit_bool<E>(self, _: bool) -> Result<Node, E> {
        Ok(Node::Literal)
    }

    fn visit_i64<E>(self, _: i64) -> Result<Node, E> {
        Ok(Node::Literal)
    }

    fn visit_u64<E>(self, _: u64) -> Result<Node, E> {
        Ok(Node::Literal)
    }

    fn visit_i128<E>(self, _: i128) -> Result<Node, E> {
        Ok(Node::Literal)
    }

    fn visit_u128<E>(self, _: u128) -> Result<Node, E> {
        Ok(Node::Literal)
    }

    fn visit_f64<E>(self, _: f64) -> Result<Node, E> {
        Ok(Node::Literal)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Node, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = access.next_element()? {
            items.push(item);
        }
        Ok(Node::List(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Node, A::Error> {
        let mut entries = Vec::new();
        while let Some(entry) = access.next_entry()? {
            entries.push(entry);
        }
        Ok(Node::Map(entries))
    }
}
