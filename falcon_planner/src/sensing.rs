//! What the vehicle's sensors report, and what they can see. It may use `geometry` and `settings`.

use crate::geometry::{Pose, Vec3, heading};
use crate::settings::SensorSettings;

/// The most pixels or points in one frame.
pub(crate) const MAX_SAMPLES: usize = 4096 * 4096;

/// A pinhole camera. The centre of pixel (0, 0) is at coordinates (0, 0).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Intrinsics {
    /// Columns.
    pub width: usize,
    /// Rows.
    pub height: usize,
    /// Horizontal focal length, px.
    pub fx: f64,
    /// Vertical focal length, px.
    pub fy: f64,
    /// Column of the optical axis.
    pub cx: f64,
    /// Row of the optical axis.
    pub cy: f64,
}

/// A depth image in the optical frame (z forward, x right, y down).
#[derive(Clone, Debug, PartialEq)]
pub struct DepthImage {
    /// The camera that took it.
    pub intrinsics: Intrinsics,
    /// Metres along the optical axis, row by row. As in REP 117, +inf is nothing in range, -inf is too
    /// close, and NaN or zero is no reading.
    pub depth: Vec<f32>,
}

/// One reading of a range sensor.
#[derive(Clone, Debug, PartialEq)]
pub enum Measurement {
    /// From a depth camera.
    Depth(DepthImage),
    /// From a LiDAR: returns in the sensor's frame. Points that are zero or not finite are skipped, and those
    /// within the vehicle's radius are taken to be from the vehicle.
    Points(Vec<[f32; 3]>),
}

/// A measurement, with when and where it was taken.
#[derive(Clone, Debug, PartialEq)]
pub struct Frame {
    /// When it was taken.
    pub stamp: f64,
    /// The sensor's frame (the optical one, for a camera) in the world at `stamp`.
    pub sensor_pose: Pose,
    /// What was measured.
    pub measurement: Measurement,
}

/// Why a frame cannot be mapped.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum FrameError {
    /// The stamp or pose holds NaN or infinity.
    #[error("the frame's stamp or pose is not finite")]
    NotFinite,
    /// The intrinsics describe no camera.
    #[error("the camera is not calibrated: {0:?}")]
    Uncalibrated(Intrinsics),
    /// The buffer does not match the image's size.
    #[error("the depth image holds {found} pixels, but its size calls for {expected}")]
    WrongLength {
        /// Width times height.
        expected: usize,
        /// The buffer's length.
        found: usize,
    },
    /// The frame is larger than any real sensor's.
    #[error("the frame has {0} pixels or points; the limit is {MAX_SAMPLES}")]
    TooLarge(usize),
    /// The frame is older than one already mapped.
    #[error("the frame is {0:.3} s older than the last one")]
    OutOfOrder(f64),
    /// Odometry has jumped, so the frame's pose does not fit the map.
    #[error("odometry has jumped away from the map's frame")]
    Displaced,
}

impl Frame {
    /// Checks that the frame is well formed.
    pub fn validate(&self) -> Result<(), FrameError> {
        if !self.stamp.is_finite() || !is_finite(&self.sensor_pose) {
            return Err(FrameError::NotFinite);
        }
        match &self.measurement {
            Measurement::Points(points) if points.len() > MAX_SAMPLES => {
                Err(FrameError::TooLarge(points.len()))
            }
            Measurement::Points(_) => Ok(()),
            Measurement::Depth(image) => image.validate(),
        }
    }
}

impl DepthImage {
    fn validate(&self) -> Result<(), FrameError> {
        let Intrinsics {
            width,
            height,
            fx,
            fy,
            cx,
            cy,
        } = self.intrinsics;
        let expected = width.saturating_mul(height);
        if expected > MAX_SAMPLES {
            return Err(FrameError::TooLarge(expected));
        }
        if expected == 0 || fx < 1.0 || fy < 1.0 || !(fx + fy + cx + cy).is_finite() {
            return Err(FrameError::Uncalibrated(self.intrinsics));
        }
        if self.depth.len() != expected {
            return Err(FrameError::WrongLength {
                expected,
                found: self.depth.len(),
            });
        }
        Ok(())
    }
}

/// The vehicle's estimate of its own motion.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Odometry {
    /// When it held.
    pub stamp: f64,
    /// The body in the world.
    pub pose: Pose,
    /// Linear velocity in the world frame.
    pub velocity: Vec3,
}

impl Odometry {
    /// Where the body's centre is.
    pub fn position(&self) -> Vec3 {
        self.pose.translation.vector
    }

    /// The heading of the body's x axis.
    pub fn yaw(&self) -> f64 {
        heading(&(self.pose.rotation * Vec3::x()))
    }

    /// Whether it is free of NaN and infinity.
    pub fn is_finite(&self) -> bool {
        self.stamp.is_finite() && is_finite(&self.pose) && self.velocity.sum().is_finite()
    }
}

fn is_finite(pose: &Pose) -> bool {
    (pose.translation.vector.sum() + pose.rotation.coords.sum()).is_finite()
}

/// What a level sensor can see if it may face any way.
pub(crate) struct FieldOfView {
    pub squared_range: f64,
    /// The signed squares of the lowest and highest slopes in view.
    pub slopes: (f64, f64),
}

/// The body tilts in flight, so the top and bottom of the view are not counted on, degrees.
const TILT_MARGIN: f64 = 1.0;
/// Bounds on the angle of the shallowest slope, since distances are divided by it, degrees.
const LEAST_HALF_VIEW: f64 = 5.0;
const MOST_HALF_VIEW: f64 = 80.0;
/// A margin takes at most this share of the range, so that a short sensor keeps some.
const MOST_MARGIN_SHARE: f64 = 0.2;

impl SensorSettings {
    /// The slope of the view's top or bottom, whichever is nearer to level.
    pub(crate) fn shallowest_slope(&self) -> f64 {
        (self.vertical_fov / 2.0 - self.elevation.abs())
            .clamp(LEAST_HALF_VIEW, MOST_HALF_VIEW)
            .to_radians()
            .tan()
    }

    pub(crate) fn field(&self, range_margin: f64) -> FieldOfView {
        self.tilted_field(range_margin, 0.0)
    }

    /// The field if the body may tilt by some degrees.
    pub(crate) fn tilted_field(&self, range_margin: f64, tilt: f64) -> FieldOfView {
        let half = self.vertical_fov / 2.0 - TILT_MARGIN + tilt;
        let slope = |degrees: f64| signed_square(degrees.clamp(-89.0, 89.0).to_radians().tan());
        let squared_range = (self.range - range_margin.min(MOST_MARGIN_SHARE * self.range)).powi(2);
        FieldOfView {
            squared_range,
            slopes: (slope(self.elevation - half), slope(self.elevation + half)),
        }
    }
}

impl FieldOfView {
    /// How far a point is above the top of the view, or if negative, below its bottom.
    pub fn excess_height(&self, offset: &Vec3) -> f64 {
        let height = |slope: f64| {
            (slope.abs() * offset.xy().norm_squared())
                .sqrt()
                .copysign(slope)
        };
        offset.z - offset.z.clamp(height(self.slopes.0), height(self.slopes.1))
    }

    #[inline]
    pub fn holds(&self, offset: &Vec3) -> bool {
        let (run, rise) = (offset.xy().norm_squared(), signed_square(offset.z));
        (run + rise.abs() <= self.squared_range)
            & (self.slopes.0 * run <= rise)
            & (rise <= self.slopes.1 * run)
    }
}

fn signed_square(value: f64) -> f64 {
    value * value.abs()
}
