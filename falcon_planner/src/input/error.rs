//! Why a message cannot be used.

use super::preset::OdometryPreset;
use crate::sensing::MAX_SAMPLES;

/// Why a message cannot be used.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum InputError {
    /// The image is not a depth image.
    #[error("the image's encoding is `{0}`; depth must be `16UC1` (mm) or `32FC1` (m)")]
    Encoding(String),
    /// The image has no pixels.
    #[error("the image has no pixels")]
    EmptyImage,
    /// The message is larger than any real sensor's.
    #[error("the message has {0} pixels or points; the limit is {MAX_SAMPLES}")]
    TooLarge(usize),
    /// A row is shorter than its pixels or points.
    #[error("a row takes {needed} bytes, but the message's step is {step}")]
    ShortRow {
        /// What the row's samples take.
        needed: usize,
        /// The step given.
        step: usize,
    },
    /// The buffer is shorter than the header says.
    #[error("the message holds {found} bytes, but its header calls for {needed}")]
    ShortBuffer {
        /// What the header calls for.
        needed: usize,
        /// The buffer's length.
        found: usize,
    },
    /// The intrinsics describe no camera.
    #[error("camera_info has no valid focal length and centre: the camera is not calibrated")]
    Uncalibrated,
    /// The intrinsics are those of another stream.
    #[error("the image is {}x{}, but camera_info describes {}x{}", image[0], image[1], camera[0], camera[1])]
    SizeMismatch {
        /// The image's width and height.
        image: [usize; 2],
        /// Those of the intrinsics.
        camera: [usize; 2],
    },
    /// The cloud lacks a coordinate.
    #[error("the cloud needs a float32 or float64 field `{0}` inside each point")]
    Field(&'static str),
    /// A number is NaN, infinite or absurd.
    #[error("the {0} is not finite, or is absurdly large")]
    NotFinite(&'static str),
    /// A quaternion is far from unit length.
    #[error("the orientation is not a unit quaternion")]
    NotARotation,
    /// The stamp does not follow the one before it.
    #[error("the stamp is not after the last one ({0:.3} s earlier)")]
    OutOfOrder(f64),
    /// Odometry has not reached the stamp yet; ask again later.
    #[error("odometry has not reached the frame's stamp")]
    PoseNotYet,
    /// Odometry has nothing near the stamp, and never will.
    #[error("no odometry lies within {0:.3} s of the frame's stamp")]
    PoseMissing(f64),
    /// No chain of static transforms joins two frames.
    #[error("no static transform joins `{from}` to `{to}`")]
    NoTransform {
        /// The frame whose pose was asked for.
        from: String,
        /// The frame to give it in.
        to: String,
    },
    /// A transform would close a loop, or pass the limit on their number.
    #[error("the transform to `{0}` closes a loop, or is one too many")]
    BadTransform(String),
    /// No odometry preset has this name.
    #[error("unknown odometry preset `{0}`; choose from {names}", names = OdometryPreset::ALL.map(OdometryPreset::name).join(", "))]
    UnknownPreset(String),
}
