//! Speeds and accelerations from the flown poses alone.

use falcon_planner::{Pose, Vec3, heading, wrap_angle};

use crate::summary::{Peaks, rounded};
use crate::tuning::MOTION_STEP;

#[derive(Clone, Copy, Debug)]
pub struct TimedPose {
    pub time: f64,
    pub pose: Pose,
}

impl TimedPose {
    pub fn position(&self) -> Vec3 {
        self.pose.translation.vector
    }

    fn yaw(&self) -> f64 {
        heading(&(self.pose.rotation * Vec3::x()))
    }
}

/// The flight, resampled every [`MOTION_STEP`] from time zero.
pub struct Motion {
    pub positions: Vec<Vec3>,
    /// Unwrapped.
    pub yaws: Vec<f64>,
    /// Speed, acceleration, yaw rate and yaw acceleration, as magnitudes.
    pub rates: [Vec<f64>; 4],
}

impl Motion {
    pub fn of(poses: &[TimedPose]) -> Self {
        let (mut positions, mut yaws) = (Vec::new(), Vec::new());
        let mut yaw = poses.first().map_or(0.0, TimedPose::yaw);
        for pair in poses.windows(2) {
            let turn = wrap_angle(pair[1].yaw() - pair[0].yaw());
            while positions.len() as f64 * MOTION_STEP <= pair[1].time + 1e-9 {
                let time = positions.len() as f64 * MOTION_STEP;
                let share = ((time - pair[0].time) / (pair[1].time - pair[0].time)).max(0.0);
                positions.push(pair[0].position().lerp(&pair[1].position(), share));
                yaws.push(yaw + share * turn);
            }
            yaw += turn;
        }

        let (velocities, yaw_rates) = (derivative(&positions), derivative(&yaws));
        let norms = |vectors: &[Vec3]| vectors.iter().map(Vec3::norm).collect();
        let sizes = |numbers: &[f64]| numbers.iter().map(|number| number.abs()).collect();
        let rates = [
            norms(&velocities),
            norms(&derivative(&velocities)),
            sizes(&yaw_rates),
            sizes(&derivative(&yaw_rates)),
        ];
        Self {
            positions,
            yaws,
            rates,
        }
    }

    pub fn peaks(&self) -> Peaks {
        let largest = |series: &Vec<f64>| series.iter().copied().fold(0.0, f64::max);
        peaks(self.rates.each_ref().map(largest))
    }

    pub fn time_below(&self, speed: f64) -> f64 {
        self.rates[0].iter().filter(|flown| **flown < speed).count() as f64 * MOTION_STEP
    }
}

pub fn peaks(values: [f64; 4]) -> Peaks {
    let [speed, acceleration, yaw_rate, yaw_acceleration] = values.map(rounded);
    Peaks {
        speed,
        acceleration,
        yaw_rate,
        yaw_acceleration,
    }
}

pub fn distance(poses: &[TimedPose]) -> f64 {
    poses
        .windows(2)
        .map(|pair| (pair[1].position() - pair[0].position()).norm())
        .sum()
}

fn derivative<T: Copy + std::ops::Sub<Output = T> + std::ops::Div<f64, Output = T>>(
    series: &[T],
) -> Vec<T> {
    series
        .windows(2)
        .map(|pair| (pair[1] - pair[0]) / MOTION_STEP)
        .collect()
}
