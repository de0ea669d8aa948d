//! Map deltas.

use falcon_msgs::msg;
use falcon_planner::{BlockUpdate, Map, MapDelta};

use super::common::{corners, read_box, seconds, time};

pub fn delta(delta: &MapDelta, map: &Map, session: u64, compute_ms: f64) -> msg::MapDelta {
    let block = |block: &BlockUpdate| msg::Block {
        index: block.index,
        free: block.free,
        occupied: block.occupied,
    };
    msg::MapDelta {
        stamp: time(delta.stamp),
        session,
        sequence: delta.sequence,
        is_snapshot: delta.is_snapshot,
        voxel_size: map.voxel_size(),
        task_box: corners(&map.task_box()),
        blocks: delta.blocks.iter().map(block).collect(),
        updated_box: delta.updated_box.iter().flat_map(corners).collect(),
        compute_ms,
    }
}

/// The blocks are checked when a map applies them.
pub fn read_delta(delta: &msg::MapDelta) -> MapDelta {
    let block = |block: &msg::Block| BlockUpdate {
        index: block.index,
        free: block.free,
        occupied: block.occupied,
    };
    MapDelta {
        sequence: delta.sequence,
        stamp: seconds(&delta.stamp),
        is_snapshot: delta.is_snapshot,
        blocks: delta.blocks.iter().map(block).collect(),
        updated_box: read_box(&delta.updated_box).ok(),
    }
}
