//! Joins nested keys with dots, so that `a: {b: 1}` and `a.b: 1` are the same.

use std::collections::BTreeMap;

use serde_saphyr::Spanned;

use super::node::{self, Node};
use super::tuning::{MAX_EXPANDED, VALUE_OVERHEAD};
use crate::error::{Parsed, quote};

/// The scalars under each dotted key. A bare scalar or list has the one key "".
pub(super) type Entries = BTreeMap<String, Vec<String>>;

/// The entries of all the documents in a file.
pub(super) fn entries(source: &str) -> Parsed<Entries> {
    let mut flattener = Flattener {
        source,
        expanded_bytes: 0,
    };
    let mut whole = Entries::new();
    for document in node::parse(source)? {
        let mut entries = flattener.flatten(&document)?;
        entries.retain(|key, values| !key.is_empty() || !values.is_empty());
        flattener.nest(&mut whole, "", entries)?;
    }

    if whole.contains_key("") {
        return Err("expected lines of `key: value`".into());
    }
    Ok(whole)
}

fn bare(value: Option<&str>) -> Entries {
    let values = value.into_iter().map(String::from).collect();
    Entries::from([(String::new(), values)])
}

/// The text of a node that is neither a list nor a map.
fn scalar<'a>(node: &'a Spanned<Node>, source: &'a str) -> Option<&'a str> {
    match &node.value {
        Node::Text(text) => Some(text),
        Node::Literal => {
            let span = node.defined.span();
            let start = span.byte_offset()? as usize;
            let end = start + span.byte_len()? as usize;
            // With a tag such as `!!float`, a number may stand in quotes.
            Some(source.get(start..end)?.trim_matches(['"', '\'']))
        }
        Node::List(_) | Node::Map(_) => None,
    }
}

struct Flattener<'a> {
    source: &'a str,
    expanded_bytes: usize,
}

impl Flattener<'_> {
    fn flatten(&mut self, node: &Spanned<Node>) -> Parsed<Entries> {
        match &node.value {
            Node::List(items) => self.list(items),
            Node::Map(pairs) => self.map(pairs),
            Node::Text(_) | Node::Literal => {
                let is_given = |text: &&str| !["", "~", "null"].contains(text);
                Ok(bare(scalar(node, self.source).filter(is_given)))
            }
        }
    }

    fn list(&mut self, items: &[Spanned<Node>]) -> Parsed<Entries> {
        let mut list = Entries::new();
        for item in items {
            for (key, values) in self.flatten(item)? {
                list.entry(key).or_default().extend(values);
            }
        }
        Ok(if list.is_empty() { bare(None) } else { list })
    }

    fn map(&mut self, pairs: &[(Spanned<Node>, Spanned<Node>)]) -> Parsed<Entries> {
        let mut own = Entries::new();
        let mut merged = Entries::new();
        for (key, value) in pairs {
            let key = scalar(key, self.source).ok_or("a YAML key must be plain text")?;
            let value = self.flatten(value)?;
            match key.trim() {
                "<<" => merged.extend(value),
                key => self.nest(&mut own, key, value)?,
            }
        }

        // A map's own keys win over those that it merges.
        merged.extend(own);
        Ok(merged)
    }

    /// Adds `inner` to `outer`, with `prefix` before each key.
    fn nest(&mut self, outer: &mut Entries, prefix: &str, inner: Entries) -> Parsed<()> {
        for (key, values) in inner {
            let key = if key.is_empty() || prefix.is_empty() {
                format!("{prefix}{key}")
            } else {
                format!("{prefix}.{key}")
            };
            if outer.contains_key(&key) {
                return Err(format!("{} is given twice", quote(&key)));
            }

            // The parser's own limit does not see that a long key is repeated for all that is under it.
            self.expanded_bytes += key.len() + VALUE_OVERHEAD;
            if self.expanded_bytes > MAX_EXPANDED {
                return Err(node::too_large());
            }
            outer.insert(key, values);
        }
        Ok(())
    }
}
