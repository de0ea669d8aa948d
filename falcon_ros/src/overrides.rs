//! Checks the parameters on the command line before ROS reads them. ROS passes over a name that no node
//! declares, so a misspelt speed limit would otherwise fly at the default.

use anyhow::{Context, Result, bail, ensure};
use falcon_planner::Settings;
use yaml_rust2::Event;
use yaml_rust2::parser::Parser;
use yaml_rust2::scanner::TScalarStyle;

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

/// Walks the file's events, which expands no alias and needs no recursion.
fn check_file(text: &str) -> Result<()> {
    let mut parser = Parser::new_from_str(text.trim_start_matches('\u{feff}'));
    // The keys that lead to this place, the newest key if it still lacks its value, and the open list's items.
    let (mut path, mut key, mut list) = (Vec::<String>::new(), None::<String>, None::<Vec<bool>>);
    loop {
        match (parser.next_token()?.0, &mut list) {
            (Event::StreamEnd, _) => return Ok(()),
            (Event::Scalar(item, style, ..), Some(items)) => {
                items.push(style == TScalarStyle::Plain && item.parse::<i64>().is_ok())
            }
            (Event::Scalar(name, ..), None) if key.is_none() => key = Some(name),
            (Event::Scalar(..) | Event::Alias(_), None) => drop(check_path(&path, key.take())?),
            (Event::MappingStart(..), None) => path.extend(key.take()),
            (Event::MappingEnd, None) => drop(path.pop()),
            (Event::SequenceStart(..), None) => list = Some(Vec::new()),
            (Event::SequenceEnd, Some(are_whole)) => {
                let name = check_path(&path, key.take())?;
                ensure!(!are_whole.is_empty(), empty_list(&name));
                let is_mixed = are_whole.contains(&true) && are_whole.contains(&false);
                ensure!(
                    !is_mixed,
                    "ROS cannot read `{name}` unless every number in it has a decimal point"
                );
                list = None;
            }
            (_, Some(_)) => bail!(
                "ROS cannot read `{}`: write one flat list",
                key.unwrap_or_default()
            ),
            _ => {}
        }
    }
}

/// Checks the name of one value, and returns it.
fn check_path(path: &[String], key: Option<String>) -> Result<String> {
    let key = key.unwrap_or_default();
    let Some(section) = path.iter().position(|part| part == SECTION) else {
        bail!("`{key}` must stand under `/**:` and `{SECTION}:`");
    };
    let name = path[section + 1..]
        .iter()
        .chain([&key])
        .map(String::as_str)
        .collect::<Vec<_>>()
        .join(".");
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
            "box: [0, 0, 0, 1, 1, 1]\n    seed: 2",
        ] {
            under("/**", body).unwrap();
        }
        under("/camera", "exposure: 3").unwrap();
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
