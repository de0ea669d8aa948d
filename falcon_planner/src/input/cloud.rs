//! Point clouds, as in `sensor_msgs/PointCloud2`.

use super::buffer::{check_grid, little_endian};
use super::error::InputError;

const FLOAT32: u8 = 7;
const FLOAT64: u8 = 8;

/// The fields of a `sensor_msgs/PointField`.
#[derive(Clone, Copy, Debug)]
pub struct PointField<'a> {
    /// Its name; only `x`, `y` and `z` are read.
    pub name: &'a str,
    /// Bytes from the start of the point.
    pub offset: usize,
    /// 7 for float32, 8 for float64.
    pub datatype: u8,
}

/// The fields of a `sensor_msgs/PointCloud2`.
#[derive(Clone, Copy, Debug)]
pub struct RawCloud<'a> {
    /// Points in a row.
    pub width: usize,
    /// Rows.
    pub height: usize,
    /// The layout of a point.
    pub fields: &'a [PointField<'a>],
    /// The byte order.
    pub is_big_endian: bool,
    /// Bytes from one point to the next.
    pub point_step: usize,
    /// Bytes from one row to the next. Some drivers leave it zero.
    pub row_step: usize,
    /// The points.
    pub data: &'a [u8],
}

impl RawCloud<'_> {
    /// The cloud's returns, without the zero and NaN points that stand for no return.
    pub fn decode(&self) -> Result<Vec<[f32; 3]>, InputError> {
        if self.width == 0 || self.height == 0 {
            return Ok(Vec::new());
        }
        let axes = [self.field("x")?, self.field("y")?, self.field("z")?];
        let is_packed = self.row_step == 0 || self.height == 1;
        let row_step = if is_packed {
            self.width.saturating_mul(self.point_step)
        } else {
            self.row_step
        };
        check_grid(
            [self.width, self.height],
            self.point_step,
            row_step,
            self.data.len(),
        )?;

        let starts =
            |row| (0..self.width).map(move |column| row * row_step + column * self.point_step);
        let points = (0..self.height)
            .flat_map(starts)
            .map(|start| axes.map(|axis| self.read(start, axis)));
        Ok(points
            .filter(|point| point.iter().all(|value| value.is_finite()) && *point != [0.0; 3])
            .collect())
    }

    fn field(&self, name: &'static str) -> Result<&PointField<'_>, InputError> {
        let fits =
            |field: &PointField, size: usize| field.offset.saturating_add(size) <= self.point_step;
        match self.fields.iter().find(|field| field.name == name) {
            Some(field) if field.datatype == FLOAT32 && fits(field, 4) => Ok(field),
            Some(field) if field.datatype == FLOAT64 && fits(field, 8) => Ok(field),
            _ => Err(InputError::Field(name)),
        }
    }

    fn read(&self, start: usize, field: &PointField) -> f32 {
        let offset = start + field.offset;
        match field.datatype {
            FLOAT32 => f32::from_le_bytes(little_endian(self.data, offset, self.is_big_endian)),
            _ => f64::from_le_bytes(little_endian(self.data, offset, self.is_big_endian)) as f32,
        }
    }
}
