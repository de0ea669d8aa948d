//! Corrects a frame for the vehicle: for its motion during a sweep, and for the readings of its own body and rotors.

use nalgebra::{Matrix3x4, Point3};

use super::error::InputError;
use super::history::PoseHistory;
use crate::geometry::Pose;
use crate::sensing::{DepthImage, Frame, Measurement};

/// A sweep that seems longer than this has times that are not understood, s.
const LONGEST_SWEEP: f64 = 2.0;
/// One that is shorter than this is taken as an instant, s.
const SHORTEST_SWEEP: f64 = 1e-3;
/// The sensor's pose is found at the ends of this many parts of a sweep, and is linear between them.
/// Fewer follow a change in the rate of turn less closely.
const PARTS: usize = 10;
/// A return this far outside the vehicle's radius may be from the vehicle, given the noise in range, m.
/// More would hide obstacles that the tracking margin keeps off.
const RANGE_NOISE: f32 = 0.03;
/// Returns from the vehicle are drawn in to this range, at which mapping knows them for what they are, m.
const SELF_RETURN_RANGE: f32 = 0.05;

/// When each point of a scan was measured. The default is a scan taken at the instant of its stamp.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sweep {
    /// For each point, the seconds after the scan's stamp.
    offsets: Vec<f32>,
    first: f64,
    last: f64,
}

impl Sweep {
    /// From each point's time after the scan's stamp, s. Times that make no sense as a sweep give the default.
    pub fn new(offsets: Vec<f32>) -> Self {
        let first = f64::from(offsets.iter().copied().fold(f32::INFINITY, f32::min));
        let last = f64::from(offsets.iter().copied().fold(f32::NEG_INFINITY, f32::max));
        let is_near_stamp = |offset: &f32| f64::from(offset.abs()) <= LONGEST_SWEEP;
        if last - first < SHORTEST_SWEEP || !offsets.iter().all(is_near_stamp) {
            return Self::default();
        }
        Self {
            offsets,
            first,
            last,
        }
    }

    /// How far past the scan's stamp odometry must reach for [`correct`](Self::correct), s.
    pub fn end(&self) -> f64 {
        self.last.max(0.0)
    }

    /// Deskews a scan: moves each point to where the sensor would have seen it at the middle of the sweep,
    /// and gives the frame that stamp and pose. Returns from within `radius` of the body's centre are marked for
    /// mapping to drop. The frame must have been posed by `history`. An image only loses such readings.
    pub fn correct(
        &self,
        frame: &mut Frame,
        history: &PoseHistory,
        radius: f64,
    ) -> Result<(), InputError> {
        let mounting = history.at(frame.stamp)?.inv_mul(&frame.sensor_pose);
        let body_centre: Point3<f32> = mounting.inverse_transform_point(&Point3::origin()).cast();
        let points = match &mut frame.measurement {
            Measurement::Points(points) => points,
            Measurement::Depth(image) => {
                drop_readings_within(image, &body_centre, radius as f32 + RANGE_NOISE);
                return Ok(());
            }
        };
        let sensor_at = |offset: f64| Ok(history.at(frame.stamp + offset)? * mounting);

        // Mapping takes all rays to start at one place. The middle is nearest to where they did.
        let middle = (self.first + self.last) / 2.0;
        let sensor_pose: Pose = sensor_at(middle)?;
        let mut motion = [Matrix3x4::zeros(); PARTS + 1];
        for (part, to_middle) in motion.iter_mut().enumerate() {
            let offset = self.first + (self.last - self.first) * part as f64 / PARTS as f64;
            let pose = sensor_pose.inv_mul(&sensor_at(offset)?);
            *to_middle = pose.to_homogeneous().fixed_rows::<3>(0).into_owned().cast();
        }

        let squared_radius = (radius as f32 + RANGE_NOISE).powi(2);
        for (index, stored) in points.iter_mut().enumerate() {
            let point = Point3::from(*stored);
            if point == Point3::origin() {
                continue;
            }
            // The vehicle moves with the sensor, so its returns are not skewed.
            if (point - body_centre).norm_squared() <= squared_radius {
                *stored = (point.coords.normalize() * SELF_RETURN_RANGE).into();
            } else if let Some(offset) = self.offsets.get(index) {
                *stored = (self.interpolate(&motion, *offset) * point.to_homogeneous()).into();
            }
        }

        frame.stamp += middle;
        frame.sensor_pose = sensor_pose;
        Ok(())
    }

    #[inline]
    fn interpolate(&self, motion: &[Matrix3x4<f32>; PARTS + 1], offset: f32) -> Matrix3x4<f32> {
        let parts = (offset - self.first as f32) / (self.last - self.first) as f32 * PARTS as f32;
        let part = (parts as usize).min(PARTS - 1);
        motion[part] + (motion[part + 1] - motion[part]) * (parts - part as f32)
    }
}

/// Makes holes of the readings in a sphere, whose centre is in the camera's frame.
fn drop_readings_within(image: &mut DepthImage, centre: &Point3<f32>, radius: f32) {
    let (camera, deepest) = (image.intrinsics, centre.z + radius);
    let columns = camera.width.max(1);
    for (pixel, depth) in image.depth.iter_mut().enumerate() {
        if *depth < deepest && *depth > 0.0 {
            let right = ((pixel % columns) as f64 - camera.cx) / camera.fx;
            let down = ((pixel / columns) as f64 - camera.cy) / camera.fy;
            let point = Point3::new(right as f32, down as f32, 1.0) * *depth;
            if (point - centre).norm() <= radius {
                *depth = 0.0;
            }
        }
    }
}
