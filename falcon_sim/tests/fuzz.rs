//! Damaged files must be refused or read, never panic. Set `FALCON_FUZZ_ROUNDS` to search for longer.

use falcon_planner::Settings;
use falcon_sim::{Model, Robot, Scene, Simulator, read_settings};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::samples::{RECIPE, ROBOT, SCENE, SETTINGS, all_samples, text_samples};
use crate::support::Folder;

const AWKWARD: [&str; 14] = [
    "0",
    "-1",
    "2",
    "7",
    "0.001",
    "65535",
    "4294967295",
    "9223372036854775807",
    "-9223372036854775808",
    "18446744073709551615",
    "1e308",
    "nan",
    "",
    "é",
];

fn damage(bytes: &mut Vec<u8>, random: &mut Pcg64Mcg) {
    let at = random.random_range(0..=bytes.len());
    let span = at..bytes.len().min(at + random.random_range(1..24));
    match random.random_range(0..8) {
        0 => bytes.truncate(at),
        1 => drop(bytes.drain(span)),
        2 => drop(bytes.splice(at..at, bytes[span].to_vec())),
        3 => bytes[span]
            .iter_mut()
            .take(4)
            .for_each(|byte| *byte = *[0, 255, random.random()].choose(random).unwrap()),
        _ => {
            let start = at
                + bytes[at..]
                    .iter()
                    .take_while(|byte| !byte.is_ascii_digit())
                    .count();
            let length = bytes[start..]
                .iter()
                .take_while(|byte| byte.is_ascii_digit() || **byte == b'.')
                .count();
            bytes.splice(
                start..start + length,
                AWKWARD.choose(random).unwrap().bytes(),
            );
        }
    }
}

/// Feeds `read` with damaged copies of a file, of which it must accept some and refuse some.
fn fuzz(folder: &Folder, name: &str, sample: &[u8], read: impl Fn(&std::path::Path) -> bool) {
    let rounds = std::env::var("FALCON_FUZZ_ROUNDS").map_or(300, |text| text.parse().unwrap());
    let accepted = (0..rounds).filter(|seed| {
        let (mut bytes, mut random) = (sample.to_vec(), Pcg64Mcg::seed_from_u64(*seed));
        (0..random.random_range(1..4)).for_each(|_| damage(&mut bytes, &mut random));
        let path = folder.write(name, &bytes);
        let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| read(&path)));
        result.unwrap_or_else(|_| panic!("{name}, seed {seed}: {}", bytes.escape_ascii()))
    });
    assert!((1..rounds).contains(&(accepted.count() as u64)), "{name}");
}

#[test]
fn damaged_models_never_panic() {
    for (name, sample) in all_samples() {
        fuzz(&Folder::new(), name, &sample, |path| {
            Model::load(path).is_ok()
        });
    }
}

#[test]
fn damaged_yaml_never_panics() {
    let (folder, scene) = (Folder::new(), Scene::load("two_rooms").unwrap());
    folder.write("étage 1.stl", &text_samples()[0].1);
    let takes_a_frame = |scene: &Scene, robot: &Robot| {
        Simulator::new(scene, robot, &robot.settings(), 0)
            .is_ok_and(|mut simulator| simulator.take_frame().is_some())
    };
    let paper = Robot::load("paper").unwrap();
    let recipes =
        ["rooms", "maze", "tunnel", "plant"].map(|layout| RECIPE.replace("rooms", layout));
    for sample in recipes.iter().map(String::as_str).chain([SCENE]) {
        fuzz(&folder, "a.yaml", sample.as_bytes(), |path| {
            Scene::load(path).is_ok_and(|scene| takes_a_frame(&scene, &paper))
        });
    }
    fuzz(&folder, "a.yaml", ROBOT.as_bytes(), |path| {
        Robot::load(path).is_ok_and(|robot| takes_a_frame(&scene, &robot))
    });
    fuzz(&folder, "a.yaml", SETTINGS.as_bytes(), |path| {
        read_settings(path, &mut Settings::default()).is_ok()
    });
}
