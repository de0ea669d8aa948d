//! Fuses frames into the map.
//!
//! Obstacles come from where rays end. Free space comes from projecting into the image just the voxels
//! that are still in doubt, so a block that is wholly free costs next to nothing.

mod camera;
mod hits;
mod holes;
mod lidar;
mod start;
#[cfg(test)]
mod tests;
mod view;

use nalgebra::Vector3;

use crate::geometry::Aabb;
use crate::grid::{BLOCK, Index, block_of, offset_of, set_bits, span};
use crate::map::{Map, MapError, Voxels};
use crate::messages::MapDelta;
use crate::sensing::{Frame, FrameError, Measurement};
use crate::settings::{Settings, SettingsError};
use hits::{Hits, Points};
use start::Start;
use view::View;

/// The evidence that one sharp reading gives for an obstacle. Seeing through the voxel takes one away.
const HIT: u8 = 2;
const MOST_EVIDENCE: u8 = 8;
/// A frame this much older than the last means that the clock was set back, s.
const CLOCK_RESET: f64 = 5.0;

/// The evidence for obstacles in one block.
#[derive(Clone)]
struct Evidence {
    counts: [u8; 512],
    /// The voxels whose count is above zero.
    suspect: [u64; 8],
    /// The voxels hit in the present frame.
    hit: [u64; 8],
    /// The block as the present frame has left it so far.
    draft: Option<Voxels>,
}

/// The mapping stage: the only writer of the map.
pub struct Mapper {
    map: Map,
    settings: Settings,
    evidence: Vec<Evidence>,
    touched: Vec<usize>,
    start: Start,
    is_loaded: bool,
}

impl Mapper {
    /// A mapper with an empty map.
    pub fn new(settings: &Settings, task_box: Aabb) -> Result<Self, SettingsError> {
        let map = Map::new(settings, task_box)?;
        Ok(Self {
            map,
            settings: settings.clone(),
            evidence: Vec::new(),
            touched: Vec::new(),
            start: if settings.mission.auto_start {
                Start::AtNextFrame
            } else {
                Start::NotYet
            },
            is_loaded: false,
        })
    }

    /// The map so far.
    pub fn map(&self) -> &Map {
        &self.map
    }

    /// Takes over the blocks of a map saved by [`Map::to_bytes`]. The next delta is a snapshot.
    pub fn load(&mut self, bytes: &[u8]) -> Result<(), MapError> {
        for (block, voxels) in self.map.decode(bytes)? {
            let slot = self.touch(block);
            self.evidence[slot] = Evidence {
                counts: std::array::from_fn(|i| {
                    MOST_EVIDENCE * (voxels.occupied[i >> 6] >> (i & 63) & 1) as u8
                }),
                suspect: voxels.occupied,
                hit: [0; 8],
                draft: Some(voxels),
            };
        }
        self.write_drafts();
        self.map.commit(self.map.sequence(), self.map.stamp());
        self.is_loaded = true;
        Ok(())
    }

    /// Adds a frame to the map, and returns what it changed. A frame that is refused changes nothing.
    pub fn integrate(&mut self, frame: &Frame) -> Result<MapDelta, FrameError> {
        frame.validate()?;
        let age = self.map.stamp() - frame.stamp;
        if age > 0.0 && age < CLOCK_RESET {
            return Err(FrameError::OutOfOrder(age));
        }
        let views = self.add_obstacles(frame);
        for view in &views {
            self.add_free_space(view);
        }
        self.assume_start_free(&frame.sensor_pose, &views);
        let changed = self.write_drafts();
        self.map.commit(self.map.sequence() + 1, frame.stamp);
        Ok(if std::mem::take(&mut self.is_loaded) {
            self.map.snapshot()
        } else {
            self.map.delta_of(changed.into_iter())
        })
    }

    /// Marks where the frame's rays end, and returns the views that show what they passed.
    fn add_obstacles(&mut self, frame: &Frame) -> Vec<View> {
        let (sensor, pose) = (self.settings.sensor.clone(), frame.sensor_pose);
        let (mut hits, mut points) = (Hits::new(&self.map.grid, &pose, &sensor), Points::default());
        match &frame.measurement {
            Measurement::Depth(image) => {
                let mut image = view::thinned(image);
                let surfaces = camera::Surfaces::new(&image, &sensor, self.map.voxel_size() as f32);
                for row in 0..image.intrinsics.height {
                    surfaces.row(row, &mut points);
                    hits.for_each(&points, |voxel, is_sharp| self.add_hit(voxel, is_sharp));
                }
                if image.depth.iter().any(|depth| depth.is_nan()) {
                    holes::fill_above_ground(&mut image, &pose);
                }
                vec![View::new(pose, &image, &sensor)]
            }
            Measurement::Points(scan) => {
                lidar::returns(scan).for_each(|point| points.push(point));
                hits.for_each(&points, |voxel, is_sharp| self.add_hit(voxel, is_sharp));
                lidar::as_images(scan, &pose, &sensor)
                    .iter()
                    .map(|(pose, image)| View::new(*pose, image, &sensor))
                    .collect()
            }
        }
    }

    #[inline]
    fn add_hit(&mut self, voxel: Index, is_sharp: bool) {
        let slot = self.touch(block_of(voxel));
        let (offset, evidence) = (offset_of(voxel), &mut self.evidence[slot]);
        let (z, bit) = (offset >> 6, 1 << (offset & 63));
        let Some(draft) = evidence
            .draft
            .as_mut()
            .filter(|_| evidence.hit[z] & bit == 0)
        else {
            return;
        };
        evidence.hit[z] |= bit;
        evidence.suspect[z] |= bit;
        evidence.counts[offset] =
            (evidence.counts[offset] + if is_sharp { HIT } else { 1 }).min(MOST_EVIDENCE);
        if evidence.counts[offset]
            >= if self.settings.sensor.noise > 0.0 {
                HIT + 1
            } else {
                HIT
            }
        {
            draft.occupied[z] |= bit;
            draft.free[z] &= !bit;
        }
    }

    fn add_free_space(&mut self, view: &View) {
        let (grid, range) = (self.map.grid.clone(), self.settings.sensor.range);
        let (eye, voxel_size) = (view.pose.translation.vector, grid.voxel_size as f32);
        let steps = view.to_camera * voxel_size;
        let offsets: [[f32; 64]; 3] = std::array::from_fn(|axis| {
            std::array::from_fn(|bit| {
                steps[(axis, 0)] * (bit & 7) as f32 + steps[(axis, 1)] * (bit >> 3) as f32
            })
        });
        let middle = steps * Vector3::repeat(3.5);
        let radius = 3.5 * 3f32.sqrt() * voxel_size;
        let first = block_of(grid.voxel_at(&eye.add_scalar(-range))).sup(&Index::zeros());
        let last = block_of(grid.voxel_at(&eye.add_scalar(range))).inf(&grid.blocks.add_scalar(-1));
        let range = range as f32;
        for block in span(first, last) {
            let corner = view.to_camera * (grid.centre(block * BLOCK) - eye).cast::<f32>();
            if (corner + middle).norm_squared() > (range + radius).powi(2)
                || !view.reaches(&(corner + middle), radius)
            {
                continue;
            }
            let slot = self.map.slot(block);
            let evidence = self.evidence.get(slot);
            let free = evidence
                .and_then(|evidence| evidence.draft)
                .unwrap_or(*self.map.voxels(slot))
                .free;
            let (suspect, hit) = evidence.map_or(([0; 8], [0; 8]), |evidence| {
                (evidence.suspect, evidence.hit)
            });
            let passed: [u64; 8] = std::array::from_fn(|z| {
                let layer = corner + steps.column(2) * z as f32;
                let doubtful = (!free[z] | suspect[z]) & !hit[z];
                let passed = if doubtful == 0 {
                    0
                } else {
                    view.sees_past_layer(&layer, &offsets, doubtful, range)
                };
                let stands = |bit: &usize| {
                    !view.sees_through(
                        &(layer + Vector3::from(offsets.each_ref().map(|axis| axis[*bit]))),
                        voxel_size,
                    )
                };
                set_bits(passed & suspect[z])
                    .filter(stands)
                    .fold(passed, |passed, bit| passed & !(1 << bit))
            });
            if passed != [0; 8] {
                self.add_passes(block, &passed);
            }
        }
    }

    fn add_passes(&mut self, block: Index, passed: &[u64; 8]) {
        let slot = self.touch(block);
        let Evidence {
            counts,
            suspect,
            draft: Some(draft),
            ..
        } = &mut self.evidence[slot]
        else {
            return;
        };
        for z in 0..8 {
            for bit in set_bits(passed[z] & suspect[z]) {
                counts[64 * z + bit] -= 1;
                if counts[64 * z + bit] == 0 {
                    suspect[z] &= !(1 << bit);
                }
            }
            draft.free[z] |= passed[z] & !suspect[z];
            draft.occupied[z] &= !draft.free[z];
        }
    }

    /// Opens a block's draft, and returns its slot. Outside the grid that is slot 0, which has no draft.
    #[inline]
    fn touch(&mut self, block: Index) -> usize {
        let slot = self.map.allocate(block);
        if slot >= self.evidence.len() {
            self.evidence.resize(
                slot + 1,
                Evidence {
                    counts: [0; 512],
                    suspect: [0; 8],
                    hit: [0; 8],
                    draft: None,
                },
            );
        }
        if slot != 0 && self.evidence[slot].draft.is_none() {
            self.evidence[slot].draft = Some(*self.map.voxels(slot));
            self.touched.push(slot);
        }
        slot
    }

    /// Returns the slots that changed.
    fn write_drafts(&mut self) -> Vec<usize> {
        let mut changed = std::mem::take(&mut self.touched);
        changed.retain(|&slot| {
            self.evidence[slot].hit = [0; 8];
            self.evidence[slot]
                .draft
                .take()
                .is_some_and(|draft| self.map.write(slot, draft))
        });
        changed
    }
}
