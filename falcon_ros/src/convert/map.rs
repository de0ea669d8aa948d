//! Map deltas and doorways.

use anyhow::Result;
use falcon_msgs::msg;
use falcon_planner::{BlockUpdate, Doorway, Map, MapDelta};

use super::common::{corners, point, read_all, read_box, read_number, read_point, seconds, time};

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

pub fn doorways(doorways: &[Doorway]) -> msg::Doorways {
    let doorway = |doorway: &Doorway| msg::Doorway {
        ends: doorway.ends.each_ref().map(point),
        clearance: doorway.clearance,
    };
    msg::Doorways {
        doorways: doorways.iter().map(doorway).collect(),
    }
}

pub fn read_doorways(message: &msg::Doorways) -> Result<Vec<Doorway>> {
    read_all(&message.doorways, |doorway| {
        let [from, to] = &doorway.ends;
        let ends = [read_point(from)?, read_point(to)?];
        Ok(Doorway::new(ends, read_number(doorway.clearance)?))
    })
}
