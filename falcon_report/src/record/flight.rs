//! All that the files and pages show of a finished flight, besides its summary.

use falcon_planner::{Aabb, Vec3};

use super::growth::Growth;
use super::motion::{Motion, TimedPose};
use super::progress::Progress;
use super::snapshots::Snapshots;

/// How long one frame or one planning iteration took.
#[derive(Clone, Copy)]
pub struct ComputeTime {
    /// When in the flight, s.
    pub time: f64,
    pub milliseconds: f64,
}

/// Where everyone stood at one time.
pub struct People {
    pub time: f64,
    pub feet: Vec<Vec3>,
}

pub struct FlightRecord {
    pub task_box: Aabb,
    pub poses: Vec<TimedPose>,
    pub people: Vec<People>,
    pub motion: Motion,
    pub progress: Vec<Progress>,
    pub growth: Growth,
    pub snapshots: Snapshots,
    pub mapping: Vec<ComputeTime>,
    pub planning: Vec<ComputeTime>,
    /// The centre of voxel (0, 0, 0).
    pub origin: Vec3,
    pub voxel_size: f64,
    /// The other vehicles of a team.
    pub teammates: Vec<FlightRecord>,
}

impl FlightRecord {
    /// This vehicle's record, and then each teammate's.
    pub fn vehicles(&self) -> impl Iterator<Item = &Self> {
        std::iter::once(self).chain(&self.teammates)
    }

    pub fn centre(&self, voxel: [i32; 3]) -> Vec3 {
        self.origin + Vec3::from(voxel.map(f64::from)) * self.voxel_size
    }

    /// The least and the greatest index of any occupied voxel, on each axis. Zeros if there is none.
    pub fn voxel_bounds(&self) -> [[i32; 3]; 2] {
        let mut voxels = self.growth.voxels().map(|(voxel, _)| voxel);
        let first = voxels.next().unwrap_or_default();
        let (mut low, mut high) = (first, first);
        for voxel in voxels {
            for axis in 0..3 {
                low[axis] = low[axis].min(voxel[axis]);
                high[axis] = high[axis].max(voxel[axis]);
            }
        }
        [low, high]
    }
}
