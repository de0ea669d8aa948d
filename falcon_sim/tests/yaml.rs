//! Scene, robot and settings files.

use falcon_planner::{Settings, Vec3};
use falcon_sim::{Robot, Scene, read_settings};

use crate::samples::{ROBOT, SCENE, SETTINGS, text_samples};
use crate::support::{Folder, area, assert_refused, however_saved};

/// The same YAML as people type it, and as editors save it.
fn variants(text: &str) -> Vec<Vec<u8>> {
    let typed = [
        text.into(),
        text.replace(".0", ""),
        text.replace(": 1.0", ": \"1.0\"")
            .replace(": 2.0", ": ' 2'"),
        text.replace(": ", ":\t"),
        text.replace("  ", "\t"),
        text.replacen("  ", "\t", 1),
        format!("```yaml\n{text}```\n"),
        text.replace("  ", "\u{a0} "),
        format!("# \u{81}\u{c}\n{text}"),
        format!("%YAML:1.0\n---\n# café\n{text}...\n"),
    ];
    let latin_1 = text.chars().map(|c| c as u8).collect();
    typed
        .into_iter()
        .map(String::into_bytes)
        .chain([latin_1])
        .chain(however_saved(text))
        .collect()
}

#[test]
fn a_scene_reads_the_same_however_saved() {
    let folder = Folder::new();
    folder.write("étage 1.stl", &text_samples()[0].1);
    for bytes in variants(SCENE) {
        let scene = Scene::load(folder.write("my scene.yaml", bytes)).unwrap();
        assert_eq!(
            (scene.name(), scene.task_box()),
            ("my scene", area([0.0; 3], [6.0, 4.0, 3.0]))
        );
        assert_eq!(
            (scene.start(), scene.start_yaw()),
            (Vec3::new(2.0, 2.0, 1.0), 0.5)
        );
        assert_eq!(
            scene.model().bounds(),
            area([1.0, 2.5, 0.0], [2.0, 4.5, 0.0])
        );
        assert_eq!(scene.warnings(), [""; 0]);
    }
}

#[test]
fn a_robot_reads_the_same_however_saved() {
    for bytes in variants(ROBOT) {
        let Settings {
            vehicle, sensor, ..
        } = Robot::load(Folder::new().write("a.yaml", bytes))
            .unwrap()
            .settings();
        assert_eq!(
            [
                vehicle.max_speed,
                vehicle.max_acceleration,
                vehicle.max_yaw_rate
            ],
            [1.0, 2.0, 0.5]
        );
        assert_eq!(
            [sensor.horizontal_fov, sensor.vertical_fov, sensor.range],
            [90.0, 1f64.to_degrees(), 4.0]
        );
    }
}

#[test]
fn settings_read_the_same_however_saved_and_from_a_ros_parameter_file() {
    let mut expected = Settings::default();
    (
        expected.vehicle.radius,
        expected.vehicle.max_speed,
        expected.mission.return_home,
    ) = (0.3, 1.0, true);
    expected.map.no_fly_boxes = vec![area([0.0; 3], [1.0, 2.0, 3.0])];
    let for_ros = format!(
        "/**:\n  ros__parameters:\n    {}",
        SETTINGS.replace('\n', "\n    ")
    );
    let merged = SETTINGS.replace("  radius: 0.3\n", "  <<: {radius: 0.3, max_speed: 9}\n");
    let aliased = SETTINGS
        .replace(": 1.0", ": &one 1.0")
        .replace(", 1.0", ", *one");
    for bytes in
        variants(SETTINGS)
            .into_iter()
            .chain([for_ros.into(), merged.into(), aliased.into()])
    {
        let mut settings = Settings::default();
        read_settings(Folder::new().write("a.yaml", bytes), &mut settings).unwrap();
        assert_eq!(settings, expected);
    }
}

#[test]
fn a_file_with_everything_commented_out_changes_nothing() {
    for text in [
        "",
        "---\n# nothing\n",
        "vehicle:\n  # radius: 1\n",
        "/**:\n  ros__parameters:\n",
    ] {
        let mut settings = Settings::default();
        read_settings(Folder::new().write("a.yaml", text), &mut settings).unwrap();
        assert_eq!(settings, Settings::default());
    }
}

#[test]
fn bad_settings_are_named_and_change_nothing() {
    let cases = [
        (
            "map: {voxel_size: 0.2}\nvehicle: {radios: 1}",
            "did you mean `vehicle.radius`",
        ),
        ("vehicle:\n  radius: 0,3", "`0,3`"),
        ("vehicle: {radius: 0x10}", "`0x10`"),
        ("vehicle: {radius: 1}\nvehicle.radius: 2", "given twice"),
        ("vehicle: [1, 2", "line 2"),
        ("vehicle:\n  radius:\n", "`vehicle.radius`"),
        ("just words", "key: value"),
    ];
    for (text, cause) in cases {
        let mut settings = Settings::default();
        assert_refused(
            read_settings(Folder::new().write("a.yaml", text), &mut settings),
            &["a.yaml", cause],
        );
        assert_eq!(settings, Settings::default());
    }
}

#[test]
fn a_misspelt_scene_key_gets_a_warning() {
    let folder = Folder::new();
    folder.write("étage 1.stl", &text_samples()[0].1);
    let scene = Scene::load(folder.write("a.yaml", SCENE.replace("init_yaw", "init_jaw"))).unwrap();
    assert_eq!(
        scene.warnings(),
        ["`init_jaw` is not used; the nearest key is `init_yaw`"]
    );
}

#[test]
fn the_built_in_robots_have_valid_settings_and_paper_is_the_protocol() {
    assert!(Robot::names().all(|name| Robot::load(name).unwrap().settings().validate().is_ok()));
    let Settings {
        vehicle, sensor, ..
    } = Robot::load(Robot::DEFAULT).unwrap().settings();
    let limits = [
        vehicle.max_speed,
        vehicle.max_acceleration,
        vehicle.max_yaw_rate,
        vehicle.max_yaw_acceleration,
    ];
    assert_eq!(limits, [2.0, 3.0, 1.57, 1.57]);
    assert_eq!(
        [
            sensor.horizontal_fov,
            sensor.vertical_fov,
            sensor.range,
            sensor.noise
        ],
        [80.0, 60.0, 5.0, 0.0]
    );
}
