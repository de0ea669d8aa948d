//! What can be wrong with a delta or a saved map.

/// Why a delta or a saved map was refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum MapError {
    /// A delta was lost; the reader needs a snapshot.
    #[error("map delta {found} came where {expected} was due")]
    Gap {
        /// The sequence number that was due.
        expected: u64,
        /// The one that came.
        found: u64,
    },
    /// The writer has another task box or voxel size.
    #[error(
        "block {0:?} is outside the map: the task box or `map.voxel_size` differs from the writer's"
    )]
    OutsideGrid([i32; 3]),
    /// The bytes are no saved map, or a damaged one.
    #[error("not a whole FALCON map: {0}")]
    Damaged(&'static str),
    /// The map was saved by a later release.
    #[error("the map has format {0}, which is newer than this release")]
    NewerFormat(u32),
    /// The map was saved with another voxel size.
    #[error("the map was saved with `map.voxel_size` {0}; set the same to load it")]
    OtherVoxelSize(f64),
}
