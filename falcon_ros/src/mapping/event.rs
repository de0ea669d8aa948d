//! What wakes the mapping node's loop.

use crate::odometry::Estimate;
use crate::runtime::Reply;

pub enum Event {
    Odometry(Estimate),
    /// A reading waits in the sensor's own queue, which is much shorter.
    Reading,
    /// Whether odometry has jumped away from the map's frame.
    Displaced(bool),
    /// Whether the mission has started, and no pilot is flying.
    InCharge(bool),
    SnapshotRequest,
    Save(Reply<Vec<u8>>),
}
