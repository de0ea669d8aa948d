//! `falcon soak`.

use crate::support::{Sandbox, assert_says};

#[test]
fn a_failure_is_counted_and_its_command_repeats_it() {
    let sandbox = Sandbox::new();
    // Too short a budget to finish in.
    let said = sandbox.run(
        "soak --first-seed 2 --runs 1 --set mission.flight_time_budget=3 --out out",
        1,
    );
    let tally = sandbox.json("out/soak.json");
    assert_eq!(
        [
            &tally["flights"],
            &tally["successes"],
            &tally["time_limits"]
        ],
        [1, 0, 1]
    );
    let command = tally["failures"][0]["command"].as_str().unwrap();
    assert_says(&said.stdout, &[command]);

    sandbox.run(command.strip_prefix("falcon ").unwrap(), 1);
    let again = sandbox.json("falcon-out/summary.json");
    let first = sandbox.json(&format!(
        "out/runs/{}/seed-2/summary.json",
        sandbox.list("out/runs")[0]
    ));
    for key in [
        "scene",
        "outcome",
        "time_s",
        "distance_m",
        "coverage_m3",
        "settings",
    ] {
        assert_eq!(again[key], first[key]);
    }
}

#[test]
fn a_calm_world_of_each_kind_is_explored_within_the_rules() {
    let sandbox = Sandbox::new();
    let calm = "--condition people=0 --condition dark=0 --condition drift=0";
    sandbox.run(
        &format!("soak --first-seed 10 --runs 10 {calm} --out out"),
        0,
    );
    assert_eq!(sandbox.json("out/soak.json")["successes"], 10);
}

#[test]
fn a_start_that_shows_no_viewpoint_is_mended_by_looking_round() {
    let sandbox = Sandbox::new();
    sandbox.run("explore --soak 742 --out out", 0);
    assert!(
        sandbox.json("out/summary.json")["seen_share"]
            .as_f64()
            .unwrap()
            > 0.98
    );
}
