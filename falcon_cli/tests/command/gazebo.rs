//! Gazebo worlds as scenes. `falcon_sim` tests the format itself.

use serde_json::{Value, json};

use crate::support::{Said, Sandbox, assert_says, expect, number};

const FUEL: &str = "https://fuel.example/1.0/Some%20Lab/models/Tall Screen";

fn model(pose: &str, shape: &str) -> String {
    format!(
        "<model name='m'><pose>{pose}</pose><link name='l'><collision name='c'><geometry>{shape}</geometry>\
         </collision></link></model>"
    )
}

fn write_world(sandbox: &Sandbox, contents: &str) {
    let world = format!("<sdf version='1.6'><world name='w'>\n{contents}</world></sdf>");
    sandbox.write("site.world", world);
}

/// A screen of 0.2 x 2.5 x 3 m.
fn write_screen(sandbox: &Sandbox, folder: &str, mesh_uri: &str) {
    std::fs::create_dir_all(sandbox.path(folder)).unwrap();
    let corners = (0..8).map(|i| format!("v {} {} {}\n", i & 1, i >> 1 & 1, i >> 2));
    let faces = "f 1 3 4 2\nf 5 6 8 7\nf 1 2 6 5\nf 3 7 8 4\nf 1 5 7 3\nf 2 4 8 6\n";
    sandbox.write(
        &format!("{folder}/cube.obj"),
        corners.collect::<String>() + faces,
    );
    let mesh = format!("<mesh><uri>{mesh_uri}</uri><scale>0.2 2.5 3</scale></mesh>");
    sandbox.write(
        &format!("{folder}/model.sdf"),
        format!("<sdf>{}</sdf>", model("", &mesh)),
    );
}

fn run(sandbox: &Sandbox, line: &str, variables: &[(&str, &str)], status: i32) -> Said {
    let mut command = sandbox.falcon(line);
    command.env_clear().env("HOME", sandbox.path("home"));
    expect(
        command.envs(variables.iter().copied()).output().unwrap(),
        status,
    )
}

#[test]
fn a_world_of_boxes_cylinders_and_an_included_mesh_is_explored() {
    let sandbox = Sandbox::new();
    let cuboid = |at: &str, size: &str| {
        model(
            &format!("{at} 0 0 0"),
            &format!("<box><size>{size}</size></box>"),
        )
    };
    let parts = [
        "<include><uri>model://screen</uri><pose>5.8 0 0 0 0 0</pose></include>".into(),
        "<include><uri>model://sun</uri></include><include><uri>model://ground_plane</uri></include>".into(),
        cuboid("5 2.5 2.6", "10.4 5.4 0.2"),
        cuboid("-0.1 2.5 1.25", "0.2 5 2.5"),
        cuboid("10.1 2.5 1.25", "0.2 5 2.5"),
        cuboid("5 -0.1 1.25", "10.4 0.2 2.5"),
        cuboid("5 5.1 1.25", "10.4 0.2 2.5"),
        model("4 3.5 1.25 0 0 0", "<cylinder><radius>0.3</radius><length>2.5</length></cylinder>"),
    ];
    write_world(&sandbox, &parts.concat());
    write_screen(&sandbox, "models/screen", "model://screen/cube.obj");

    let said = run(&sandbox, "explore site.world", &[], 2);
    assert_says(
        &said.stderr,
        &[
            "site.world: line 2",
            "`model://screen`",
            "GZ_SIM_RESOURCE_PATH",
        ],
    );

    let search = [("GZ_SIM_RESOURCE_PATH", "elsewhere:models")];
    let said = run(&sandbox, "explore site.world --out out", &search, 0);
    // The ground is 100 m wide, and no part of the box.
    assert_says(
        &said.stderr,
        &["task box (-0.20, -0.20, 0.00) to (10.20, 5.20, 3.00)"],
    );
    assert!(!said.stderr.contains("warning"), "{}", said.stderr);
    assert!(number(&sandbox.json("out/summary.json")["seen_share"]) > 0.97);
    let map = sandbox.cloud("out/map.pcd");
    let on_screen = map
        .iter()
        .filter(|at| (5.6..6.2).contains(&at.x) && (0.5..2.4).contains(&at.y));
    assert!(on_screen.count() > 700);
}

#[test]
fn a_fuel_model_comes_from_the_cache_in_its_newest_version() {
    let sandbox = Sandbox::new();
    write_world(&sandbox, &format!("<include><uri>{FUEL}</uri></include>"));
    assert_says(
        &run(&sandbox, "inspect site.world", &[], 2).stderr,
        &[FUEL, "gz fuel download"],
    );

    let cached = "home/.gz/fuel/fuel.example/some lab/models/tall screen";
    std::fs::create_dir_all(sandbox.path(&format!("{cached}/9"))).unwrap();
    write_screen(
        &sandbox,
        &format!("{cached}/10"),
        &format!("{FUEL}/10/files/cube.obj"),
    );
    let said = run(&sandbox, "inspect site.world --json", &[], 0);
    assert_eq!(
        serde_json::from_str::<Value>(&said.stdout).unwrap(),
        json!({"kind": "mesh", "count": 12, "min": [0.0, 0.0, 0.0], "max": [0.2, 2.5, 3.0]})
    );
}
