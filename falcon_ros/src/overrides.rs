//! Checks the parameters on the command line before ROS reads them. ROS passes over a name that no node
//! declares, so a misspelt speed limit would otherwise fly at the default.

use std::fmt;

use anyhow::{Context, Result, bail, ensure};
use falcon_planner::Settings;
use serde::de::{self, Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_saphyr::{DuplicateKeyPolicy, MergeKeyPolicy, NonFiniteFloatPolicy};

use crate::parameters;

const SECTION: &str = "ros__parameters";
const NODES: [&str; 5] = [
    "mapping_node",
    "decomposition_node",
    "planning_node",
    "trajectory_node",
    "sim_node",
];

pub fn check(arguments: &[String]) -> Result<()> {
    for pair in arguments.windows(2) {
        let (flag, value) = (pair[0].as_str(), &pair[1]);
        if flag == "--params-file" {
            let text = std::fs::read_to_string(value).map_err(anyhow::Error::from);
            text.and_then(|text| check_file(&text))
                .with_context(|| format!("settings file {value}"))?;
        } else if let ("-p" | "--param", Some((name, value))) = (flag, value.split_once(":=")) {
            let name = name.rsplit(':').next().unwrap_or(name);
            check_name(name)?;
            ensure!(value.replace(' ', "") != "[]", empty_list(name));
        }
    }
    Ok(())
}

fn check_file(text: &str) -> Result<()> {
    // Read as ROS reads it: a key may come twice, and whole numbers are written as in C.
    let options = serde_saphyr::options! {
        duplicate_keys: DuplicateKeyPolicy::PassThrough,
        legacy_octal_numbers: true,
        allow_numeric_underscores: false,
        null_as_string: true,
        merge_keys: MergeKeyPolicy::AsOrdinary,
        non_finite_float_policy: NonFiniteFloatPolicy::PassThrough,
        with_snippet: false,
    };
    let documents: Vec<Shape> = serde_saphyr::from_multiple_with_options(text, options)?;
    for document in &documents {
        match document {
            Shape::Map(entries) => check_entries(&mut Vec::new(), entries)?,
            Shape::List(items) => check_list(&[], "", items)?,
            Shape::Integer | Shape::OtherScalar => {}
        }
    }
    Ok(())
}

/// `path` holds the keys that lead to these entries.
fn check_entries(path: &mut Vec<String>, entries: &[(String, Shape)]) -> Result<()> {
    for (key, value) in entries {
        match value {
            Shape::Map(inner) => {
                path.push(key.clone());
                check_entries(path, inner)?;
                path.pop();
            }
            Shape::List(items) => check_list(path, key, items)?,
            Shape::Integer | Shape::OtherScalar => {
                check_path(path, key)?;
            }
        }
    }
    Ok(())
}

fn check_list(path: &[String], key: &str, items: &[Shape]) -> Result<()> {
    let is_scalar = |item: &Shape| matches!(item, Shape::Integer | Shape::OtherScalar);
    ensure!(
        items.iter().all(is_scalar),
        "ROS cannot read `{key}`: write one flat list"
    );
    let name = check_path(path, key)?;
    ensure!(!items.is_empty(), empty_list(&name));

    let integers = items
        .iter()
        .filter(|item| matches!(item, Shape::Integer))
        .count();
    ensure!(
        integers == 0 || integers == items.len(),
        "ROS cannot read `{name}` unless every number in it has a decimal point"
    );
    Ok(())
}

/// Checks the name of one value, and returns it.
fn check_path(path: &[String], key: &str) -> Result<String> {
    let Some(section) = path.iter().position(|part| part == SECTION) else {
        bail!("`{key}` must stand under `/**:` and `{SECTION}:`");
    };
    let mut parts = path[section + 1..].to_vec();
    parts.push(key.into());
    let name = parts.join(".");

    let owner = path[..section].join("/");
    let node = owner.rsplit('/').next().unwrap_or_default();
    // Any other section belongs to another package's node.
    if node.contains('*') || NODES.contains(&node) {
        ensure!(
            owner == "/**" || !owner.contains('*'),
            "rclrs would pass over `{owner}`: write `/**` or a full node name"
        );
        check_name(&name)?;
    }
    Ok(name)
}

fn check_name(name: &str) -> Result<()> {
    let settings = Settings::default()
        .entries()
        .into_iter()
        .map(|entry| entry.key);
    let known = settings
        .chain(parameters::NAMES.iter().copied())
        .chain(["use_sim_time"]);
    let likeness = |known: &&str| {
        let last = known.rsplit('.').next().unwrap_or(known);
        strsim::normalized_damerau_levenshtein(name, known)
            .max(0.99 * strsim::normalized_damerau_levenshtein(name, last))
    };
    let nearest = known
        .max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
        .unwrap_or_default();
    ensure!(
        nearest == name,
        "unknown setting `{name}`; did you mean `{nearest}`?"
    );
    Ok(())
}

fn empty_list(name: &str) -> String {
    format!("ROS cannot read the empty list of `{name}`: leave it out, or write \"\"")
}

/// As much of a YAML value as decides whether ROS can read it.
enum Shape {
    Integer,
    OtherScalar,
    List(Vec<Shape>),
    /// In the file's order. A key may come twice.
    Map(Vec<(String, Shape)>),
}

impl<'de> Deserialize<'de> for Shape {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ShapeVisitor)
    }
}

struct ShapeVisitor;

impl<'de> Visitor<'de> for ShapeVisitor {
    type Value = Shape;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a value, a list or a map")
    }

    fn visit_i64<E: de::Error>(self, _: i64) -> Result<Shape, E> {
        Ok(Shape::Integer)
    }

    fn visit_u64<E: de::Error>(self, _: u64) -> Result<Shape, E> {
        Ok(Shape::Integer)
    }

    /// ROS reads a whole number beyond 64 bits as a floating-point one.
    fn visit_i128<E: de::Error>(self, _: i128) -> Result<Shape, E> {
        Ok(Shape::OtherScalar)
    }

    fn visit_u128<E: de::Error>(self, _: u128) -> Result<Shape, E> {
        Ok(Shape::OtherScalar)
    }

    fn visit_f64<E: de::Error>(self, _: f64) -> Result<Shape, E> {
        Ok(Shape::OtherScalar)
    }

    fn visit_bool<E: de::Error>(self, _: bool) -> Result<Shape, E> {
        Ok(Shape::OtherScalar)
    }

    fn visit_str<E: de::Error>(self, _: &str) -> Result<Shape, E> {
        Ok(Shape::OtherScalar)
    }

    fn visit_unit<E: de::Error>(self) -> Result<Shape, E> {
        Ok(Shape::OtherScalar)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Shape, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = list.next_element()? {
            items.push(item);
        }
        Ok(Shape::List(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Shape, A::Error> {
        let mut entries = Vec::new();
        while let Some(entry) = map.next_entry()? {
            entries.push(entry);
        }
        Ok(Shape::Map(entries))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn files_are_checked_however_their_keys_are_nested() {
        let under = |owner: &str, body: &str| {
            check_file(&format!("{owner}:\n  ros__parameters:\n    {body}\n"))
        };
        for body in [
            "vehicle: {radius: 1}",
            "vehicle.radius: 1",
            "seed: 1\n    seed: 2",
            "box: [010, 0x10, 1]",
            "box: [.inf, 1e3, 99999999999999999999]",
            "box: [0, 0, 0, 1, 1, 1]\n    seed: 2",
        ] {
            under("/**", body).unwrap();
        }
        under("/camera", "exposure: 3").unwrap();
        under("/camera", "null: 3").unwrap();
        for (owner, body, cause) in [
            (
                "/**",
                "vehicle: {max_sped: 1}",
                "did you mean `vehicle.max_speed`",
            ),
            (
                "/uav/mapping_node",
                "radius: 1",
                "did you mean `vehicle.radius`",
            ),
            ("/**/mapping_node", "seed: 1", "would pass over"),
            (
                "/**",
                "map: {no_fly_boxes: []}",
                "empty list of `map.no_fly_boxes`",
            ),
            ("/**", "box: [0, 0, 0.5, 1, 1, 1]", "decimal point"),
            (
                "/**",
                "map.no_fly_boxes: [[0, 0, 0, 1, 1, 1]]",
                "one flat list",
            ),
        ] {
            let error = under(owner, body).unwrap_err().to_string();
            assert!(error.contains(cause), "{body}: {error}");
        }
        assert!(
            check_file("vehicle:\n  radius: 1\n")
                .unwrap_err()
                .to_string()
                .contains("must stand under")
        );
    }
}
