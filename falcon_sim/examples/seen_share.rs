//! Scores any planner's flight as `falcon explore` scores its own, with the camera of robot `paper`.
//!
//!     cargo run --release --example seen_share -- SCENE FLIGHT.tum...
//!
//! For each flight it prints one line: the share that had been seen at each whole second, and at the end.

use std::error::Error;

use falcon_planner::{Pose, Vec3};
use falcon_sim::{Robot, Scene, Scorer};
use nalgebra::{Quaternion, UnitQuaternion};

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let scene = arguments
        .next()
        .ok_or("usage: seen_share SCENE FLIGHT.tum...")?;
    let robot = Robot::load("paper")?;
    let unseen = Scorer::new(&Scene::load(&scene)?, &robot, &robot.settings());

    for path in arguments {
        let text = std::fs::read_to_string(&path).map_err(|error| format!("{path}: {error}"))?;
        let mut scorer = unseen.clone();
        let mut seconds = 0.0;
        for (line, number) in text.lines().zip(1..) {
            let (time, pose) = timed_pose(line)
                .ok_or_else(|| format!("{path}:{number}: expected `t x y z qx qy qz qw`"))?;
            scorer.observe(time, &pose);
            if time >= seconds {
                print!("{:.5} ", scorer.seen_share());
                seconds += 1.0;
            }
        }
        println!("{:.5}", scorer.seen_share());
    }
    Ok(())
}

fn timed_pose(line: &str) -> Option<(f64, Pose)> {
    let finite = |word: &str| word.parse().ok().filter(|value: &f64| value.is_finite());
    let numbers: Option<Vec<f64>> = line.split_whitespace().map(finite).collect();
    let [time, x, y, z, qx, qy, qz, qw] = numbers?.try_into().ok()?;
    let rotation = UnitQuaternion::try_new(Quaternion::new(qw, qx, qy, qz), 1e-6)?;
    Some((time, Pose::from_parts(Vec3::new(x, y, z).into(), rotation)))
}
