//! Six range images round the sensor, which hold a return from any direction.

use nalgebra::{Matrix3, Rotation3, UnitQuaternion, Vector3};

use super::range_image::RangeImage;
use crate::geometry::Pose;

/// The first faces look along the sensor's +x, +y, -x and -y. The other two look up and down.
pub(super) const SIDE_FACES: usize = 4;
const FACES: usize = 6;

pub(super) struct Cube {
    pub faces: [RangeImage; FACES],
}

impl Cube {
    pub fn silent() -> Self {
        Self {
            faces: std::array::from_fn(|_| RangeImage::silent()),
        }
    }

    /// Notes a return, given in the sensor's frame.
    #[inline]
    pub fn add(&mut self, point: Vector3<f32>) {
        for (image, in_face) in self.faces.iter_mut().zip(in_each_face(point)) {
            image.add(in_face);
        }
    }

    pub fn halved(&self) -> Self {
        Self {
            faces: self.faces.each_ref().map(RangeImage::halved),
        }
    }
}

/// A face's optical frame in the sensor's.
pub(super) fn face_pose(face: usize) -> Pose {
    let axes = [Vector3::x(), Vector3::y(), Vector3::z()].map(|axis| in_each_face(axis)[face]);
    let to_face = Rotation3::from_matrix_unchecked(Matrix3::from_columns(&axes).cast::<f64>());
    Pose::from_parts(Default::default(), UnitQuaternion::from(to_face.inverse()))
}

/// A point of the sensor's frame in each face's optical frame: right, down and ahead.
#[inline]
pub(super) fn in_each_face(point: Vector3<f32>) -> [Vector3<f32>; FACES] {
    let (x, y, z) = (point.x, point.y, point.z);
    [
        Vector3::new(-y, -z, x),
        Vector3::new(x, -z, y),
        Vector3::new(y, -z, -x),
        Vector3::new(-x, -z, -y),
        Vector3::new(x, y, z),
        Vector3::new(x, -y, -z),
    ]
}
