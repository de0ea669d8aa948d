//! Compares the odometry's twist with the motion of its positions, to tell which preset fits.

use falcon_planner::{Odometry, Vec3};

use super::findings::Findings;
use super::tuning::{
    EQUAL_TWIST_ERROR, LEAST_TWIST_SAMPLES, LEAST_TWIST_SPEED, MATCHING_TWIST_ERROR,
    MAX_TWIST_ERROR, TWIST_SPAN,
};

/// The twist's mean error as a share of the speed, if it is read in each frame.
struct Errors {
    body: f64,
    world: f64,
}

pub fn check(poses: &[Odometry], topic: &str, findings: &mut Findings) {
    let Some(Errors { body, world }) = mean_errors(poses) else {
        findings.note(format!(
            "{topic}: too little motion to tell the twist's frame"
        ));
        return;
    };

    let says = |text: &str| format!("{topic}: the twist {text}");
    if poses.iter().all(|pose| pose.velocity == Vec3::zeros()) {
        findings.note(says("is never filled in: preset fast_lio"));
    } else if body.min(world) > MATCHING_TWIST_ERROR {
        findings.warn(says(
            "does not match the motion in either the body's frame or the world's",
        ));
    } else if (body - world).abs() < EQUAL_TWIST_ERROR {
        findings.note(says(
            "fits both the body's frame and the world's; record some turns",
        ));
    } else if body < world {
        findings.note(says(
            "is in the body's frame: preset standard, openvins or mavros",
        ));
    } else {
        findings.note(says("is in the world's frame: preset vins_fusion"));
    }
}

/// `None` if the vehicle hardly moved.
fn mean_errors(poses: &[Odometry]) -> Option<Errors> {
    let (mut body, mut world, mut samples) = (0.0, 0.0, 0);
    for (index, from) in poses.iter().enumerate() {
        let ahead = poses[index..].partition_point(|pose| pose.stamp < from.stamp + TWIST_SPAN);
        let Some(to) = poses.get(index + ahead) else {
            break;
        };
        let moved = (to.position() - from.position()) / (to.stamp - from.stamp);
        if moved.norm() > LEAST_TWIST_SPEED {
            let error =
                |velocity: Vec3| ((velocity - moved).norm() / moved.norm()).min(MAX_TWIST_ERROR);
            let middle = &poses[index + ahead / 2];
            body += error(middle.pose.rotation * middle.velocity);
            world += error(middle.velocity);
            samples += 1;
        }
    }

    (samples >= LEAST_TWIST_SAMPLES).then(|| Errors {
        body: body / samples as f64,
        world: world / samples as f64,
    })
}
