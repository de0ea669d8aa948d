//! Bad input ends with status 2 and a message that names the cause, before anything is written.

use falcon_sim::Scene;

use crate::support::{Sandbox, assert_says, fixture};

#[test]
fn each_bad_input_is_refused_by_name() {
    let sandbox = Sandbox::new();
    sandbox.run("inspect two_rooms --export .", 0);
    let (mesh, yaml) = (sandbox.read("scene.stl"), sandbox.text("scene.yaml"));
    sandbox.write("cut.stl", &mesh[..mesh.len() / 2]);
    sandbox.write("cut.yaml", yaml.replace("scene.stl", "cut.stl"));
    sandbox.write("lost.yaml", yaml.replace("scene.stl", "lost.stl"));
    sandbox.write(
        "swapped.yaml",
        yaml.replace("min_x", "was_x")
            .replace("max_x", "min_x")
            .replace("was_x", "max_x"),
    );
    sandbox.write("typo.yaml", "vehicle:\n  radios: 0.3\n");
    let saved = std::fs::read(fixture("room.map")).unwrap();
    sandbox.write("cut.map", &saved[..saved.len() / 2]);
    let scene = Scene::load("two_rooms").unwrap();
    let mut centres = scene.model().triangles().map(|[a, b, c]| (a + b + c) / 3.0);
    let wall = centres
        .find(|centre| scene.task_box().grown(-0.3).contains(centre))
        .unwrap();
    let in_wall = format!("explore two_rooms --start {},{},{}", wall.x, wall.y, wall.z);

    let cases: &[(&str, &[&str])] = &[
        ("explore nowhere.yaml", &["nowhere.yaml"]),
        ("explore two_room", &["two_room", "two_rooms"]),
        ("explore lost.yaml", &["lost.stl"]),
        ("explore cut.yaml", &["cut.stl"]),
        ("explore swapped.yaml", &["swapped.yaml", "min"]),
        ("explore two_rooms --box 0,5,0,4,1,2", &["min y"]),
        (&in_wall, &["start"]),
        (
            "explore two_rooms --set vehicle.max_sped=1",
            &["vehicle.max_sped", "vehicle.max_speed"],
        ),
        (
            "explore two_rooms --set vehicle.max_speed=fast",
            &["vehicle.max_speed", "fast"],
        ),
        (
            "explore two_rooms --set vehicle.max_speed=-1",
            &["vehicle.max_speed", "-1"],
        ),
        ("explore two_rooms --set vehicle.radius", &["KEY=VALUE"]),
        (
            "explore two_rooms --config typo.yaml",
            &["typo.yaml", "vehicle.radios"],
        ),
        ("explore two_rooms --config nowhere.yaml", &["nowhere.yaml"]),
        ("explore two_rooms --planner eagle", &["eagle", "falcon"]),
        ("explore two_rooms --robot rover", &["rover"]),
        ("explore two_rooms --time-limit nan", &["--time-limit"]),
        ("explore two_rooms --load-map cut.map", &["cut.map"]),
        ("explore two_rooms --load-map scene.stl", &["scene.stl"]),
        ("bench two_rooms cut.yaml", &["cut.stl"]),
        (
            "bench two_rooms --planners falcon,falcon+map.voxel=1",
            &["map.voxel"],
        ),
        ("bench two_rooms --shard 3/2", &["--shard"]),
        ("bench two_rooms --runs 0", &["--runs"]),
        ("bench two_rooms --jobs 0", &["--jobs"]),
        ("soak --planner eagle", &["eagle"]),
        ("inspect cut.stl", &["cut.stl"]),
    ];
    for (line, phrases) in cases {
        let said = sandbox.run(line, 2);
        assert_says(&said.stderr, phrases);
        assert!(
            said.stdout.is_empty() && !sandbox.path("falcon-out").exists(),
            "{line}"
        );
    }
}
