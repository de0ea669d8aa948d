//! Points in binary files.

use std::io::{self, Write};

use falcon_planner::Vec3;

/// Beyond this, m, single precision cannot place a voxel, as in UTM coordinates.
const SINGLE_PRECISION_REACH: f64 = 20_000.0;

/// How coordinates are stored. More programs read single precision.
#[derive(Clone, Copy)]
pub enum Precision {
    /// 4 bytes.
    Single,
    /// 8 bytes.
    Double,
}

impl Precision {
    /// The least that places these points.
    pub fn needed_by(mut points: impl Iterator<Item = Vec3>) -> Self {
        if points.any(|point| point.amax() > SINGLE_PRECISION_REACH) {
            Self::Double
        } else {
            Self::Single
        }
    }

    /// Writes x, y and z, little-endian.
    pub fn write(self, file: &mut dyn Write, point: &Vec3) -> io::Result<()> {
        point.iter().try_for_each(|coordinate| match self {
            Self::Single => file.write_all(&(*coordinate as f32).to_le_bytes()),
            Self::Double => file.write_all(&coordinate.to_le_bytes()),
        })
    }
}

/// Writes a binary PCD file. The points are gone through more than once.
pub fn write_pcd<Points: Iterator<Item = Vec3>>(
    file: &mut dyn Write,
    points: impl Fn() -> Points,
) -> io::Result<()> {
    let count = points().count();
    let precision = Precision::needed_by(points());
    let size = match precision {
        Precision::Single => 4,
        Precision::Double => 8,
    };
    writeln!(
        file,
        "VERSION 0.7\nFIELDS x y z\nSIZE {size} {size} {size}\nTYPE F F F\nCOUNT 1 1 1"
    )?;
    writeln!(
        file,
        "WIDTH {count}\nHEIGHT 1\nVIEWPOINT 0 0 0 1 0 0 0\nPOINTS {count}\nDATA binary"
    )?;
    points().try_for_each(|point| precision.write(file, &point))
}
