//! What is refused, and the limits on input.

use std::fs::File;

use falcon_planner::Settings;
use falcon_sim::{Error, Model, Robot, Scene, Simulator, read_settings};

use crate::samples::{DAE, RECIPE, ROBOT, SCENE, embedded_gltf, text_samples};
use crate::support::{Folder, area, assert_refused, room, shell};

fn model(name: &str, content: impl AsRef<[u8]>) -> Result<Model, Error> {
    Model::load(Folder::new().write(name, content))
}

#[test]
fn a_bad_scene_file_is_refused_with_its_cause() {
    let folder = Folder::new();
    folder.write("étage 1.stl", &text_samples()[0].1);
    let cases = [
        ("étage 1.stl", "gone.stl", "gone.stl"),
        (
            "box_min_x: 0.0",
            "box_min_x: 7.0",
            "box_min_x is 7 and box_max_x is 6",
        ),
        ("map_max_x: 6.0", "map_max_x: 60000", "the limit on a side"),
        ("    map_max_z: 3.0\n", "", "`map_max_z`"),
        ("init_x: 1.0", "init_x: 50", "outside the task box"),
        ("init_x: 1.0", "init_x: .nan", "`init_x`"),
        ("box_min_x: 0.0", "box_min_x:", "has no value"),
        ("scale: 2.0", "scale: 0", "`scale`"),
        (
            "[1.0, 0.0, 0.0, 0.0]",
            "[0.0, 0.0, 0.0, 0.0]",
            "`T_m_w` has no inverse",
        ),
        ("  - [1.0, 0.0, 0.0, 0.0]\n", "", "four rows"),
        ("map_config", "uav_model", "no `map_config`"),
    ];
    for (good, bad, cause) in cases {
        assert_refused(
            Scene::load(folder.write("a.yaml", SCENE.replace(good, bad))),
            &[cause],
        );
    }
    assert_refused(
        Scene::load(folder.write("a.yaml", RECIPE.replace("[9, 6", "[900, 600"))),
        &["`size`", "limit"],
    );
    assert_refused(
        Scene::load(folder.write("a.yaml", RECIPE.replace("storeys", "stories"))),
        &["`storeys`"],
    );
    assert_refused(Scene::load("ofice"), &["`ofice`", "office"]);
    assert_refused(Scene::load("office:first"), &["`office:first`"]);
}

#[test]
fn a_bad_robot_is_refused_with_its_cause() {
    let cases = [
        (
            "    max_linear_velocity: 1.0\n",
            "",
            "`max_linear_velocity` is missing",
        ),
        (
            "max_linear_velocity: 1.0",
            "max_linear_velocity: -1",
            "max_speed",
        ),
        ("fx: 320.0", "fx: 0", "fx"),
        ("image_width: 640", "image_width: 640000", "4096"),
    ];
    for (good, bad, cause) in cases {
        assert_refused(
            Robot::load(Folder::new().write("a.yaml", ROBOT.replace(good, bad))),
            &["a.yaml", cause],
        );
    }
    assert_refused(Robot::load("d435"), &["d435i"]);
}

#[test]
fn a_start_in_a_wall_is_refused_however_thick_the_wall() {
    let (robot, inside) = (
        Robot::load("paper").unwrap(),
        area([0.0; 3], [10.0, 10.0, 3.0]),
    );
    for thickness in [0.1, 3.0] {
        let wall = area([4.0, 2.0, 0.0], [4.0 + thickness, 6.0, 3.0]);
        let scene = Scene::from_boxes(
            "a",
            &[shell(&inside), vec![wall]].concat(),
            inside,
            (wall.min + wall.max) / 2.0,
            0.0,
        );
        assert_refused(
            scene.and_then(|scene| Simulator::new(&scene, &robot, &robot.settings(), 0)),
            &["inside a wall"],
        );
    }
    // One closed surface around everything is a room, not a wall.
    assert!(Scene::from_boxes("a", &[inside], inside, inside.max / 2.0, 0.0).is_ok());
}

#[test]
fn a_mapped_range_past_the_camera_is_refused() {
    let (robot, mut settings) = (Robot::load("paper").unwrap(), Settings::default());
    settings.sensor.range = 8.0;
    assert_refused(
        Simulator::new(&room([4.0; 3], &[], [2.0; 3]), &robot, &settings, 0),
        &["sensor.range", "5 m"],
    );
}

#[test]
fn a_header_that_promises_too_much_is_refused_before_anything_is_allocated() {
    let pcd = |points: &str, data: &str| {
        format!("FIELDS x y z\nPOINTS {points}\nDATA {data}\n").into_bytes()
    };
    let ply = |count: &str| {
        format!(
            "ply\nformat binary_little_endian 1.0\nelement vertex {count}\n{}end_header\n",
            ["x", "y", "z"]
                .map(|axis| format!("property float {axis}\n"))
                .concat()
        )
    };
    assert_refused(
        model("a.stl", [vec![0; 80], vec![255; 54]].concat()),
        &["truncated", "4294967295"],
    );
    assert_refused(model("a.pcd", pcd("40000000", "binary")), &["truncated"]);
    assert_refused(model("a.pcd", pcd("4000000000", "ascii")), &["limit"]);
    let sizes = [1u32, 480_000_000, 0].map(u32::to_le_bytes).concat();
    assert_refused(
        model(
            "a.pcd",
            [pcd("40000000", "binary_compressed"), sizes].concat(),
        ),
        &["does not fit"],
    );
    assert_refused(model("a.ply", ply("40000000")), &["truncated"]);
    assert_refused(model("a.ply", ply("4000000000")), &["limit"]);
    assert_refused(
        model(
            "a.gltf",
            embedded_gltf().replace(r#""count": 4"#, r#""count": 40000000"#),
        ),
        &["truncated"],
    );
    assert_refused(
        model("a.obj", "v 1e300 0 0\nv 0 1 0\nv 0 0 1\nf 1 2 3"),
        &["coordinate", "limit"],
    );
}

#[test]
fn an_oversized_file_is_refused_unread() {
    let folder = Folder::new();
    for (name, size) in [("a.stl", 3 << 30), ("a.yaml", 2 << 20)] {
        let path = folder.write(name, "");
        File::options()
            .write(true)
            .open(&path)
            .unwrap()
            .set_len(size)
            .unwrap();
        assert_refused(Scene::load(path), &[name, "limit"]);
    }
}

#[test]
fn scene_graphs_that_loop_nest_or_multiply_are_refused() {
    assert_refused(
        model(
            "a.dae",
            DAE.replace("<scale>", r##"<instance_node url="#n"/><scale>"##),
        ),
        &["cycle"],
    );
    assert_refused(
        model(
            "a.gltf",
            embedded_gltf().replace(r#""children": [1]"#, r#""children": [0]"#),
        ),
        &["cycle"],
    );
    assert_refused(model("a.dae", "<node a='/>'>".repeat(100_000)), &["nested"]);
    assert_refused(model("a.gltf", "[".repeat(100_000)), &["not valid"]);
    let doubling: String = (0..40)
        .map(|at| format!(r#"{{"children": [{0}, {0}]}},"#, at + 1))
        .collect();
    let text = format!(
        r#"{{"asset": {{"version": "2.0"}}, "scenes": [{{"nodes": [0]}}], "nodes": [{doubling} {{}}]}}"#
    );
    assert_refused(model("a.gltf", text), &["more nodes than the limit"]);
}

#[test]
fn yaml_that_nests_or_multiplies_is_refused() {
    let read = |text: String| {
        read_settings(
            Folder::new().write("a.yaml", text),
            &mut Settings::default(),
        )
    };
    let aliases =
        (1..40).map(|level| format!("a{level}: &a{level} [*a{0}, *a{0}, *a{0}]\n", level - 1));
    assert_refused(
        read(format!("a0: &a0 [x]\n{}", aliases.collect::<String>())),
        &["aliases", "limit"],
    );
    assert_refused(
        read(format!("a: {}{}", "[".repeat(100), "]".repeat(100))),
        &["nested", "limit"],
    );
    let long_keys = format!("{{{}: ", "k".repeat(1000)).repeat(20);
    let many_keys: String = (0..2000).map(|index| format!("a{index}: 1,")).collect();
    assert_refused(
        read(format!("{long_keys}{{{many_keys}{}", "}".repeat(21))),
        &["16 MiB"],
    );
    assert_refused(read("- ".repeat(100_000)), &["nested", "limit"]);
    assert_refused(read("a: &a [*a]".into()), &["alias"]);
}
