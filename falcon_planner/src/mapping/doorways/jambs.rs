//! Which parts of the voxels beside a neck are empty. As for whole voxels, only rays that pass say so.

use rustc_hash::FxHashMap;

use super::tuning::{COLUMNS, EMPTY_COUNT, HIT_COUNT, JAMB_REACH, MOST_COUNT};
use crate::geometry::{Aabb, Vec3};
use crate::grid::VoxelIndex;
use crate::map::Map;
use crate::mapping::evidence::EvidenceStore;
use crate::mapping::view::DepthView;
use crate::settings::Settings;

/// For each column of a voxel, passing rays raise this and readings lower it.
type Counts = [u8; COLUMNS * COLUMNS];

#[derive(Default)]
pub(super) struct Jambs(FxHashMap<VoxelIndex, Counts>);

/// A voxel, or a column of one, that is not known to be empty.
pub(super) struct Solid {
    pub centre: Vec3,
    pub half_size: Vec3,
}

impl Solid {
    /// How far it reaches from its centre along a unit vector.
    pub fn reach_along(&self, direction: &Vec3) -> f64 {
        self.half_size.dot(&direction.abs())
    }
}

impl Jambs {
    /// Takes in what one frame shows of the voxels around a neck.
    pub fn look(
        &mut self,
        evidence: &EvidenceStore,
        views: &[DepthView],
        neck: &Vec3,
        settings: &Settings,
    ) {
        let map = evidence.map();
        let reach = settings.least_route_clearance() + JAMB_REACH * map.voxel_size();
        let first = map.grid.voxel_at(&neck.add_scalar(-reach));
        let last = map.grid.voxel_at(&neck.add_scalar(reach));

        let mut jambs = FxHashMap::default();
        for voxel in first.through(last) {
            let centre = map.grid.centre(voxel);
            if (centre - neck).norm() > reach || !may_be_cut(evidence, voxel, settings) {
                continue;
            }
            let mut counts = self.0.get(&voxel).copied().unwrap_or_default();
            for view in views.iter().filter(|view| !view.is_assumed) {
                for (number, count) in counts.iter_mut().enumerate() {
                    *count = counted(*count, &column(map, &centre, number), view);
                }
            }
            jambs.insert(voxel, counts);
        }
        self.0 = jambs;
    }

    /// All in a box that the body may not enter.
    pub fn solids(&self, map: &Map, area: &Aabb) -> Vec<Solid> {
        let voxels = map.grid.voxel_at(&area.min);
        let mut solids = Vec::new();
        for voxel in voxels.through(map.grid.voxel_at(&area.max)) {
            if map.distance_code(voxel) != 0 {
                continue;
            }
            let centre = map.grid.centre(voxel);
            let Some(counts) = self.0.get(&voxel) else {
                let half_size = Vec3::repeat(0.5 * map.voxel_size());
                solids.push(Solid { centre, half_size });
                continue;
            };
            let filled = (0..counts.len()).filter(|number| counts[*number] < EMPTY_COUNT);
            solids.extend(filled.map(|number| column(map, &centre, number)));
        }
        solids
    }
}

/// Whether a voxel is at the side of free space. Rays miss something thin, so its voxel stays whole.
fn may_be_cut(evidence: &EvidenceStore, voxel: VoxelIndex, settings: &Settings) -> bool {
    let map = evidence.map();
    let is_barred = |area: &Aabb| {
        let centre = map.grid.centre(voxel);
        area.grown(map.voxel_size()).contains(&centre)
    };
    let mut beside = voxel.face_neighbours().into_iter().take(4);
    !evidence.is_free(voxel)
        && beside.any(|next| evidence.is_free(next))
        && !evidence.holds_something_thin(voxel)
        && !settings.map.no_fly_boxes.iter().any(is_barred)
}

fn column(map: &Map, voxel_centre: &Vec3, number: usize) -> Solid {
    let width = map.voxel_size() / COLUMNS as f64;
    let offset = |index: usize| (index as f64 + 0.5) * width - 0.5 * map.voxel_size();
    Solid {
        centre: voxel_centre + Vec3::new(offset(number % COLUMNS), offset(number / COLUMNS), 0.0),
        half_size: 0.5 * Vec3::new(width, width, map.voxel_size()),
    }
}

/// A column's count after a view.
fn counted(count: u8, column: &Solid, view: &DepthView) -> u8 {
    let centre = view.to_camera_frame(&column.centre);
    let size = (2.0 * column.half_size).cast();
    if view.sees_through_box(&centre, &size) {
        MOST_COUNT.min(count + 1)
    } else if count > 0 && view.has_reading_in(&centre, &size) {
        count.saturating_sub(HIT_COUNT)
    } else {
        count
    }
}
