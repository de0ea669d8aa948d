//! The map seen from above, as an occupancy grid.

use anyhow::Result;
use falcon_planner::{BlockUpdate, Map, Pose, Vec3};
use nalgebra::Vector2;
use nav_msgs::msg::{MapMetaData, OccupancyGrid};

use super::tuning::{MAX_PROJECTED_CELLS, MOST_INSET_SHARE, PROJECTION_INSET, PROJECTION_PERIOD};
use crate::runtime::{Node, Output, Throttle};
use crate::{convert, parameters, topics};

// In rising order, so that the greatest of a column's voxels decides.
const UNKNOWN: i8 = -1;
const FREE: i8 = 0;
const OCCUPIED: i8 = 100;
/// Voxels along a block's side.
const BLOCK: usize = 8;

pub struct ProjectedMap {
    output: Output<OccupancyGrid>,
    throttle: Throttle,
    frame: String,
    sent_stamp: f64,
}

impl ProjectedMap {
    pub fn new(node: &Node) -> Result<Self> {
        Ok(Self {
            output: node.output(topics::PROJECTED_MAP)?,
            throttle: Throttle::every(PROJECTION_PERIOD),
            frame: parameters::FRAME.text(node)?,
            sent_stamp: f64::NEG_INFINITY,
        })
    }

    /// It is latched, and so is built even with no subscriber.
    pub fn publish(&mut self, map: &Map) {
        if map.stamp() != self.sent_stamp
            && self.throttle.is_due()
            && let Some(grid) = project(map, &self.frame, MAX_PROJECTED_CELLS)
        {
            self.sent_stamp = map.stamp();
            self.output.send(grid);
        }
    }
}

/// The grid around all that has been seen, if anything has.
fn project(map: &Map, frame: &str, most_cells: usize) -> Option<OccupancyGrid> {
    let blocks = map.snapshot().blocks;
    let column = |block: &BlockUpdate| Vector2::new(block.index[0], block.index[1]);
    let first = blocks.iter().map(column).reduce(|a, b| a.inf(&b))?;
    let last = blocks.iter().map(column).reduce(|a, b| a.sup(&b))?;
    let voxels = (last - first).map(|blocks| (blocks as usize + 1) * BLOCK);
    let size_at = |scale: usize| voxels.map(|count| count.div_ceil(scale));
    let scale = (1..=voxels.max()).find(|scale| size_at(*scale).product() <= most_cells)?;
    let size = size_at(scale);

    let area = map.task_box();
    let inset = PROJECTION_INSET.min(MOST_INSET_SHARE * area.size().z);
    let heights = area.min.z + inset..=area.max.z - inset;
    let mut data = vec![UNKNOWN; size.product()];
    for block in &blocks {
        let corner = (column(block) - first).map(|blocks| blocks as usize * BLOCK);
        let layers =
            (0..BLOCK).filter(|z| heights.contains(&map.voxel_centre(block.index, *z, 0).z));
        let (free, occupied) = layers.fold((0, 0), |(free, occupied), z| {
            (free | block.free[z], occupied | block.occupied[z])
        });
        for bit in (0..BLOCK * BLOCK).filter(|bit| (free | occupied) >> bit & 1 == 1) {
            let (x, y) = (
                (corner.x + bit % BLOCK) / scale,
                (corner.y + bit / BLOCK) / scale,
            );
            let cell = &mut data[x + y * size.x];
            *cell = (*cell).max(if occupied >> bit & 1 == 1 {
                OCCUPIED
            } else {
                FREE
            });
        }
    }

    let corner =
        map.voxel_centre([first.x, first.y, 0], 0, 0) - Vec3::repeat(0.5 * map.voxel_size());
    Some(OccupancyGrid {
        header: convert::header(map.stamp(), frame),
        info: MapMetaData {
            map_load_time: convert::time(map.stamp()),
            resolution: (scale as f64 * map.voxel_size()) as f32,
            width: size.x as u32,
            height: size.y as u32,
            origin: convert::pose(&Pose::translation(corner.x, corner.y, 0.0)),
        },
        data,
    })
}

#[cfg(test)]
mod tests {
    use falcon_planner::{Aabb, MapDelta, Settings};

    use super::*;

    #[test]
    fn a_post_keeps_its_place_in_a_coarser_grid_and_the_floor_is_left_out() {
        let area = Aabb::new(Vec3::new(-4.0, 2.0, 0.0), Vec3::new(8.0, 9.0, 2.0));
        let mut map = Map::new(&Settings::default(), area).unwrap();
        let post = 1 << (3 + 8 * 6);
        let block = |index, post| BlockUpdate {
            index,
            free: [u64::MAX; 8],
            occupied: [u64::MAX, 0, 0, 0, 0, post, 0, 0],
        };
        let blocks = vec![block([2, 1, 1], 0), block([6, 3, 1], post)];
        let delta = MapDelta {
            sequence: 1,
            stamp: 1.0,
            is_snapshot: true,
            blocks,
            updated_box: None,
        };
        map.apply(&delta).unwrap();

        for (most_cells, resolution) in [(1000, 0.1), (200, 0.3)] {
            let OccupancyGrid { info, data, .. } = project(&map, "map", most_cells).unwrap();
            assert_eq!(info.resolution, resolution);
            let at = |x: f64, y: f64| {
                let cell = |length: f64| (length / f64::from(resolution)) as usize;
                data[cell(x - info.origin.position.x)
                    + cell(y - info.origin.position.y) * info.width as usize]
            };
            assert_eq!(
                [at(0.35, 4.25), at(-3.0, 2.2), at(-3.0, 4.2)],
                [OCCUPIED, FREE, UNKNOWN]
            );
            assert_eq!(data.iter().filter(|cell| **cell == OCCUPIED).count(), 1);
        }
    }
}
