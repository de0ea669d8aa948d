//! Settings in any self-describing serde format, as a map from keys to values.
//!
//! Keys may be dotted or nested, and those that are left out keep their defaults. Each value goes
//! through [`Settings::set`], so every format gives the same messages and suggestions.

use std::fmt;

use serde::de::{DeserializeSeed, Error, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::groups::Settings;

impl Serialize for Settings {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(
            self.entries()
                .into_iter()
                .map(|entry| (entry.key, entry.value)),
        )
    }
}

impl<'de> Deserialize<'de> for Settings {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut settings = Self::default();
        deserializer.deserialize_map(Assignment {
            settings: &mut settings,
            key: String::new(),
        })?;
        settings.validate().map_err(D::Error::custom)?;
        Ok(settings)
    }
}

/// Gives a value to a setting, or a map of them to a group.
struct Assignment<'a> {
    settings: &'a mut Settings,
    key: String,
}

/// A list's item: a number, or a box's numbers.
#[derive(Deserialize)]
#[serde(untagged, expecting = "a number, or a list of numbers")]
enum Item {
    Number(f64),
    Numbers(Vec<f64>),
}

impl<'de> DeserializeSeed<'de> for Assignment<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Assignment<'_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.key.as_str() {
            "" => write!(formatter, "a map of settings"),
            key => write!(formatter, "a value for `{key}`"),
        }
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<(), E> {
        self.settings.set(&self.key, text).map_err(E::custom)
    }

    fn visit_bool<E: Error>(self, flag: bool) -> Result<(), E> {
        self.visit_str(&flag.to_string())
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<(), E> {
        self.visit_str(&number.to_string())
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<(), E> {
        self.visit_str(&number.to_string())
    }

    fn visit_f64<E: Error>(self, number: f64) -> Result<(), E> {
        self.visit_str(&number.to_string())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        let mut numbers = Vec::new();
        while let Some(item) = items.next_element()? {
            match item {
                Item::Number(number) => numbers.push(number),
                Item::Numbers(more) => numbers.extend(more),
            }
        }
        self.visit_str(&format!("{numbers:?}"))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        while let Some(name) = entries.next_key::<String>()? {
            let key = match self.key.as_str() {
                "" => name,
                group => format!("{group}.{name}"),
            };
            entries.next_value_seed(Assignment {
                settings: self.settings,
                key,
            })?;
        }
        Ok(())
    }
}
