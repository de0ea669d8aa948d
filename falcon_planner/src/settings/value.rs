//! The types that a setting can have, read from and written as text.

use crate::geometry::{Aabb, Vec3};

/// A setting's value, in the types that ROS parameters have.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[serde(untagged)]
pub enum SettingValue {
    /// `true` or `false`.
    Flag(bool),
    /// A number.
    Number(f64),
    /// A list of numbers.
    List(Vec<f64>),
}

impl std::fmt::Display for SettingValue {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Flag(flag) => write!(formatter, "{flag}"),
            Self::Number(number) => write!(formatter, "{number:?}"),
            Self::List(numbers) => write!(formatter, "{numbers:?}"),
        }
    }
}

pub(super) trait Setting: Sized {
    fn parse(text: &str) -> Result<Self, &'static str>;
    fn value(&self) -> SettingValue;
}

impl Setting for bool {
    fn parse(text: &str) -> Result<Self, &'static str> {
        match text.trim().to_ascii_lowercase().as_str() {
            "true" | "yes" | "on" => Ok(true),
            "false" | "no" | "off" => Ok(false),
            _ => Err("true or false"),
        }
    }

    fn value(&self) -> SettingValue {
        SettingValue::Flag(*self)
    }
}

impl Setting for f64 {
    fn parse(text: &str) -> Result<Self, &'static str> {
        text.trim()
            .parse()
            .ok()
            .filter(|number: &f64| number.is_finite())
            .ok_or("a number")
    }

    fn value(&self) -> SettingValue {
        SettingValue::Number(*self)
    }
}

impl Setting for Vec<Aabb> {
    fn parse(text: &str) -> Result<Self, &'static str> {
        const EXPECTED: &str = "six numbers for each box: min x, y, z, then max x, y, z";
        let words = text
            .split(|c: char| c.is_whitespace() || ",[]".contains(c))
            .filter(|word| !word.is_empty());
        let numbers: Vec<f64> = words
            .map(f64::parse)
            .collect::<Result<_, _>>()
            .map_err(|_| EXPECTED)?;
        let (boxes, []) = numbers.as_chunks::<6>() else {
            return Err(EXPECTED);
        };
        Ok(boxes
            .iter()
            .map(|n| Aabb::new(Vec3::new(n[0], n[1], n[2]), Vec3::new(n[3], n[4], n[5])))
            .collect())
    }

    fn value(&self) -> SettingValue {
        SettingValue::List(
            self.iter()
                .flat_map(|area| area.min.iter().chain(&area.max))
                .copied()
                .collect(),
        )
    }
}
