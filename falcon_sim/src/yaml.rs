//! Reads YAML into a flat list of dotted keys, within limits on size, nesting and aliases.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::Path;
use std::str::Chars;

use yaml_rust2::parser::{Event, Parser};

use crate::error::{Parsed, quote};
use crate::{Error, file};

const MAX_BYTES: u64 = 1 << 20;
const MAX_DEPTH: usize = 32;
/// Bytes that a document may take once its aliases are expanded and its keys written in full.
const MAX_EXPANDED: usize = 16 << 20;
/// What a value is charged beyond its text.
const VALUE_OVERHEAD: usize = 64;

/// The scalars under each dotted key, as written. Lists are flattened. A key with no value has none.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Document(BTreeMap<String, Vec<String>>);

impl Document {
    pub fn read(path: &Path) -> Result<Self, Error> {
        Self::parse(&file::read(path, MAX_BYTES)?).map_err(Error::malformed(path))
    }

    pub fn parse(bytes: &[u8]) -> Parsed<Self> {
        let text = tidy(&file::decode(bytes));
        let mut reader = Reader {
            parser: Parser::new_from_str(&text),
            anchors: BTreeMap::new(),
            expanded: 0,
        };
        let mut whole = Self::default();
        loop {
            match reader.next()? {
                Event::StreamEnd if whole.0.contains_key("") => {
                    return Err("expected lines of `key: value`".into());
                }
                Event::StreamEnd => return Ok(whole),
                Event::StreamStart | Event::DocumentStart | Event::DocumentEnd => {}
                event => {
                    let mut document = reader.node(event, 0)?;
                    document
                        .0
                        .retain(|key, values| !key.is_empty() || !values.is_empty());
                    reader.nest(&mut whole, "", document)?;
                }
            }
        }
    }

    fn leaf(value: Option<String>) -> Self {
        Self([(String::new(), value.into_iter().collect())].into())
    }

    pub fn entries(&self) -> impl Iterator<Item = (&str, &[String])> {
        self.0
            .iter()
            .map(|(key, values)| (key.as_str(), values.as_slice()))
    }

    /// What stands under a key.
    pub fn section(&self, key: &str) -> Parsed<Self> {
        let prefix = format!("{key}.");
        let inner = self
            .0
            .iter()
            .filter_map(|(key, values)| Some((key.strip_prefix(&prefix)?.into(), values.clone())));
        Some(Self(inner.collect()))
            .filter(|section| !section.0.is_empty())
            .ok_or(format!("there is no `{key}` section"))
    }

    /// A warning for each key that is not among `known`.
    pub fn strangers(&self, known: &[String]) -> Vec<String> {
        let warn = |key: &String| {
            let nearest = known
                .iter()
                .min_by_key(|known| strsim::levenshtein(known, key))?;
            Some(format!(
                "{} is not used; the nearest key is `{nearest}`",
                quote(key)
            ))
        };
        self.0
            .keys()
            .filter(|key| !known.contains(key))
            .take(20)
            .filter_map(warn)
            .collect()
    }

    pub fn text(&self, key: &str) -> Parsed<Option<&str>> {
        match self.0.get(key).map(Vec::as_slice) {
            None => Ok(None),
            Some([text]) => Ok(Some(text.trim())),
            Some([]) => Err(format!("`{key}` has no value")),
            Some(_) => Err(format!("`{key}` must be one value, not a list")),
        }
    }

    pub fn number(&self, key: &str) -> Parsed<Option<f64>> {
        self.text(key)?.map(|text| number(key, text)).transpose()
    }

    pub fn required_number(&self, key: &str) -> Parsed<f64> {
        self.number(key)?
            .ok_or_else(|| format!("`{key}` is missing"))
    }

    pub fn number_within(
        &self,
        key: &str,
        default: Option<f64>,
        range: RangeInclusive<f64>,
    ) -> Parsed<f64> {
        match self.number(key)?.or(default) {
            None => Err(format!("`{key}` is missing")),
            Some(value) if range.contains(&value) => Ok(value),
            Some(value) => Err(format!(
                "`{key}` is {value}, but must be from {} to {}",
                range.start(),
                range.end()
            )),
        }
    }

    pub fn flag(&self, key: &str) -> Parsed<Option<bool>> {
        let parse = |text: &str| {
            text.to_lowercase()
                .parse()
                .map_err(|_| format!("`{key}` must be true or false"))
        };
        self.text(key)?.map(parse).transpose()
    }

    pub fn numbers(&self, key: &str) -> Parsed<Option<Vec<f64>>> {
        self.0
            .get(key)
            .map(|values| values.iter().map(|text| number(key, text)).collect())
            .transpose()
    }
}

fn number(key: &str, text: &str) -> Parsed<f64> {
    let value = text
        .trim()
        .replace('\u{2212}', "-")
        .parse()
        .ok()
        .filter(|value: &f64| value.is_finite());
    value.ok_or_else(|| {
        format!(
            "`{key}` is {}, but must be a number, such as 1.5",
            quote(text)
        )
    })
}

/// YAML allows neither tabs nor no-break spaces in most places where editors and web pages leave them.
fn tidy(text: &str) -> String {
    let text = text.replace('\u{a0}', " ");
    // OpenCV, and so VINS, heads its files with a directive that is not YAML. A fence comes along with pasted text.
    let is_foreign = |line: &str| line.starts_with("%YAML:") || line.starts_with("```");
    let lines = text.lines().map(|line| {
        if is_foreign(line) {
            ""
        } else {
            line.trim_end()
        }
    });
    // A tab stands for one level of the file's own indentation.
    let keyed = lines
        .clone()
        .filter(|line| !line.trim_start().starts_with('#'));
    let indents = keyed.map(|line| line.bytes().take_while(|byte| *byte == b' ').count());
    let tab = " ".repeat(
        indents
            .filter(|indent| *indent > 0)
            .min()
            .unwrap_or(2)
            .min(8),
    );
    lines.map(|line| line.replace('\t', &tab) + "\n").collect()
}

struct Reader<'a> {
    parser: Parser<Chars<'a>>,
    anchors: BTreeMap<usize, Document>,
    expanded: usize,
}

impl Reader<'_> {
    fn next(&mut self) -> Parsed<Event> {
        self.parser
            .next_token()
            .map(|(event, _)| event)
            .map_err(|error| format!("not valid YAML: {error}"))
    }

    fn charge(&mut self, document: &Document, prefix: &str) -> Parsed<()> {
        for (key, values) in document.entries() {
            self.expanded += prefix.len() + key.len() + VALUE_OVERHEAD;
            self.expanded += values
                .iter()
                .map(|value| value.len() + VALUE_OVERHEAD)
                .sum::<usize>();
        }
        match self.expanded {
            ..=MAX_EXPANDED => Ok(()),
            _ => Err(format!(
                "with its aliases expanded, the YAML passes the limit of {} MiB",
                MAX_EXPANDED >> 20
            )),
        }
    }

    /// A scalar or a list is a document with the one key "".
    fn node(&mut self, event: Event, depth: usize) -> Parsed<Document> {
        if depth > MAX_DEPTH {
            return Err(format!(
                "the YAML is nested deeper than the limit of {MAX_DEPTH} levels"
            ));
        }
        let (node, anchor) = match event {
            Event::Scalar(text, _, anchor, _) if ["", "~", "null"].contains(&&*text) => {
                (Document::leaf(None), anchor)
            }
            Event::Scalar(text, _, anchor, _) => (Document::leaf(Some(text)), anchor),
            Event::SequenceStart(anchor, _) => (self.sequence(depth)?, anchor),
            Event::MappingStart(anchor, _) => (self.mapping(depth)?, anchor),
            Event::Alias(anchor) => (
                self.anchors
                    .get(&anchor)
                    .ok_or("a YAML alias refers to itself")?
                    .clone(),
                0,
            ),
            _ => return Err("the YAML ends too early".into()),
        };
        self.charge(&node, "")?;
        if anchor != 0 {
            self.anchors.insert(anchor, node.clone());
        }
        Ok(node)
    }

    fn sequence(&mut self, depth: usize) -> Parsed<Document> {
        let mut list = Document::default();
        loop {
            match self.next()? {
                Event::SequenceEnd if list.0.is_empty() => return Ok(Document::leaf(None)),
                Event::SequenceEnd => return Ok(list),
                event => {
                    for (key, values) in self.node(event, depth + 1)?.0 {
                        list.0.entry(key).or_default().extend(values);
                    }
                }
            }
        }
    }

    fn mapping(&mut self, depth: usize) -> Parsed<Document> {
        let (mut own, mut merged) = (Document::default(), Document::default());
        loop {
            let key = match self.next()? {
                Event::MappingEnd => break,
                Event::Scalar(key, ..) => key,
                _ => return Err("a YAML key must be plain text".into()),
            };
            let event = self.next()?;
            let value = self.node(event, depth + 1)?;
            match key.trim() {
                "<<" => merged.0.extend(value.0),
                key => self.nest(&mut own, key, value)?,
            }
        }
        merged.0.extend(own.0);
        Ok(merged)
    }

    fn nest(&mut self, outer: &mut Document, prefix: &str, inner: Document) -> Parsed<()> {
        self.charge(&inner, prefix)?;
        for (key, values) in inner.0 {
            let dot = if key.is_empty() || prefix.is_empty() {
                ""
            } else {
                "."
            };
            let key = format!("{prefix}{dot}{key}");
            if outer.0.insert(key.clone(), values).is_some() {
                return Err(format!("{} is given twice", quote(&key)));
            }
        }
        Ok(())
    }
}
