//! Files from other programs, and flights scored by an independent referee.

use std::fs;
use std::path::PathBuf;

use falcon_planner::{Pose, Vec3};
use falcon_sim::{Model, Robot, Scene, Scorer};
use nalgebra::{Quaternion, UnitQuaternion};

use crate::support::{Folder, assert_refused, simulator};

fn data(name: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("FALCON_TEST_DATA").expect("FALCON_TEST_DATA is unset"))
        .join(name)
}

fn table(name: &str) -> Vec<Vec<String>> {
    let text = fs::read_to_string(data(name)).unwrap();
    text.lines()
        .filter(|line| !line.starts_with('#'))
        .map(|line| line.split_whitespace().map(String::from).collect())
        .collect()
}

fn numbers(words: &[String]) -> Vec<f64> {
    words.iter().map(|word| word.parse().unwrap()).collect()
}

#[test]
#[ignore = "needs FALCON_TEST_DATA"]
fn files_from_other_programs_have_the_right_count_and_bounds_and_are_refused_when_cut() {
    let rows = table("formats/expected.tsv");
    assert!(rows.len() > 20);
    for row in &rows[1..] {
        let (name, path) = (row[0].as_str(), data("formats").join(&row[0]));
        let (model, expected) = (Model::load(&path).unwrap(), numbers(&row[2..]));
        assert_eq!(
            (model.kind().name(), model.count()),
            (row[1].as_str(), expected[0] as usize),
            "{name}"
        );
        let bounds = model.bounds();
        let is_close = |(found, expected): (&f64, &f64)| {
            (found - expected).abs() < 1e-5 + 1e-8 * expected.abs()
        };
        assert!(
            bounds
                .min
                .iter()
                .chain(&bounds.max)
                .zip(&expected[1..])
                .all(is_close),
            "{name}: {bounds:?}"
        );
        let bytes = fs::read(path).unwrap();
        assert_refused(
            Model::load(Folder::new().write(name, &bytes[..bytes.len() / 5])),
            &[name],
        );
    }
}

#[test]
#[ignore = "needs FALCON_TEST_DATA"]
fn the_originals_scenes_and_robots_load_unchanged() {
    let yaml_files = |folder| {
        let paths = fs::read_dir(data(folder))
            .unwrap()
            .map(|entry| entry.unwrap().path());
        paths
            .filter(|path| path.extension().is_some_and(|end| end == "yaml"))
            .collect::<Vec<_>>()
    };
    let (scenes, robots) = (yaml_files("scenes"), yaml_files("robots"));
    assert!(!scenes.is_empty() && !robots.is_empty());
    for scene in scenes.iter().map(|path| Scene::load(path).unwrap()) {
        assert_eq!(scene.warnings(), [""; 0], "{}", scene.name());
        assert!(robots.iter().all(|robot| {
            simulator(&scene, robot.to_str().unwrap(), 0)
                .take_frame()
                .is_some()
        }));
    }
}

#[test]
#[ignore = "needs FALCON_TEST_DATA"]
fn accessibility_is_within_five_points_of_the_papers() {
    for (name, published) in [
        ("complex_office", 92.42),
        ("octa_maze", 86.61),
        ("duplex_office", 89.30),
        ("darpa_tunnel", 28.19),
    ] {
        let found = 100.0
            * Scene::load(data(&format!("scenes/{name}.yaml")))
                .unwrap()
                .accessibility();
        assert!((found - published).abs() < 5.0, "{name}: {found}");
    }
}

#[test]
#[ignore = "needs FALCON_TEST_DATA"]
fn scores_agree_with_the_referees() {
    let (runs, robot) = (
        table("original_runs/runs.tsv"),
        Robot::load("paper").unwrap(),
    );
    let flights: Vec<_> = runs.iter().filter(|run| run[1] == "80x60").collect();
    assert!(!flights.is_empty());
    for run in flights {
        let refereed = |name: &str| {
            run[runs[0].iter().position(|column| column == name).unwrap()]
                .parse::<f64>()
                .unwrap()
        };
        let scene = Scene::load(data(&format!("scenes/{}.yaml", run[0]))).unwrap();
        let (mut scorer, mut clearance) = (
            Scorer::new(&scene, &robot, &robot.settings()),
            f64::INFINITY,
        );
        let poses: Vec<_> = table(&format!("original_runs/{}.tum", run[..3].join("_")))
            .iter()
            .map(|row| numbers(row))
            .collect();
        for row in &poses {
            let (position, turn) = (
                Vec3::from_column_slice(&row[1..4]),
                Quaternion::new(row[7], row[4], row[5], row[6]),
            );
            scorer.observe(
                row[0] - poses[0][0],
                &Pose::from_parts(position.into(), UnitQuaternion::from_quaternion(turn)),
            );
            clearance = clearance.min(scene.clearance(&position));
        }
        assert!(
            (scorer.accessible_volume() - refereed("accessible_m3")).abs() < 0.1,
            "{run:?}"
        );
        assert!(
            (scorer.seen_share() - refereed("seen_share")).abs() < 0.001,
            "{run:?}"
        );
        assert!(
            (clearance - refereed("min_clearance_m")).abs() < 0.005,
            "{run:?}"
        );
    }
}
