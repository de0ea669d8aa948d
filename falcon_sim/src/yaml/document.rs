//! Looks values up by their dotted keys, with messages that name the key.

use std::ops::RangeInclusive;
use std::path::Path;

use super::flatten::{self, Entries};
use super::tuning::{DEFAULT_TAB_WIDTH, MAX_BYTES, MAX_TAB_WIDTH, MAX_UNKNOWN_KEYS};
use crate::error::{Error, Parsed, quote};
use crate::file;

/// The scalars under each dotted key, as written. Lists are flattened. A key with no value has none.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Document(Entries);

impl Document {
    pub fn read(path: &Path) -> Result<Self, Error> {
        Self::parse(&file::read(path, MAX_BYTES)?).map_err(Error::malformed(path))
    }

    pub fn parse(bytes: &[u8]) -> Parsed<Self> {
        let text = tidy(&file::decode(bytes));
        flatten::entries(&text).map(Self)
    }

    pub fn entries(&self) -> impl Iterator<Item = (&str, &[String])> {
        self.0
            .iter()
            .map(|(key, values)| (key.as_str(), values.as_slice()))
    }

    /// What stands under a key.
    pub fn section(&self, key: &str) -> Parsed<Self> {
        let prefix = format!("{key}.");
        let mut section = Entries::new();
        for (full_key, values) in &self.0 {
            if let Some(inner_key) = full_key.strip_prefix(&prefix) {
                section.insert(inner_key.into(), values.clone());
            }
        }

        if section.is_empty() {
            return Err(format!("there is no `{key}` section"));
        }
        Ok(Self(section))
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
        let unknown = self.0.keys().filter(|key| !known.contains(key));
        unknown.take(MAX_UNKNOWN_KEYS).filter_map(warn).collect()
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
        let Some(text) = self.text(key)? else {
            return Ok(None);
        };
        match text.to_lowercase().parse() {
            Ok(flag) => Ok(Some(flag)),
            Err(_) => Err(format!("`{key}` must be true or false")),
        }
    }

    pub fn numbers(&self, key: &str) -> Parsed<Option<Vec<f64>>> {
        let Some(values) = self.0.get(key) else {
            return Ok(None);
        };
        let numbers = values.iter().map(|text| number(key, text));
        numbers.collect::<Parsed<_>>().map(Some)
    }
}

fn number(key: &str, text: &str) -> Parsed<f64> {
    // Text pasted from a paper or a web page has a typeset minus sign.
    let plain = text.trim().replace('\u{2212}', "-");
    match plain.parse::<f64>() {
        Ok(value) if value.is_finite() => Ok(value),
        _ => Err(format!(
            "`{key}` is {}, but must be a number, such as 1.5",
            quote(text)
        )),
    }
}

/// YAML allows neither tabs nor no-break spaces in most places where editors and web pages leave them.
fn tidy(text: &str) -> String {
    let text = text.trim_end_matches('\0').replace('\u{a0}', " ");
    let lines = text.lines().map(|line| {
        // OpenCV, and so VINS, heads its files with a directive that is not YAML. A fence comes with pasted text.
        let is_foreign = line.starts_with("%YAML:") || line.starts_with("```");
        if is_foreign { "" } else { line.trim_end() }
    });
    let tab = " ".repeat(indent_width(lines.clone()));

    // A comment in another encoding can decode to control characters, which YAML does not allow.
    let is_forbidden = |c: char| c.is_control() && c != '\r';
    let clean = |line: &str| line.replace('\t', &tab).replace(is_forbidden, "\u{fffd}");
    lines.map(|line| clean(line) + "\n").collect()
}

/// The spaces in one level of the file's own indentation.
fn indent_width<'a>(lines: impl Iterator<Item = &'a str>) -> usize {
    let keyed = lines.filter(|line| !line.trim_start().starts_with('#'));
    let indents = keyed.map(|line| line.bytes().take_while(|byte| *byte == b' ').count());
    let least = indents.filter(|indent| *indent > 0).min();
    least.unwrap_or(DEFAULT_TAB_WIDTH).min(MAX_TAB_WIDTH)
}
