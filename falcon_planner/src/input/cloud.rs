//! Point clouds, as in `sensor_msgs/PointCloud2`.

use super::buffer::{check_grid, little_endian};
use super::error::InputError;
use super::point_times::{self, TIME_FIELDS};
use super::sweep::Sweep;

const UINT32: u8 = 6;
const FLOAT32: u8 = 7;
const FLOAT64: u8 = 8;

/// The fields of a `sensor_msgs/PointField`.
#[derive(Clone, Copy, Debug)]
pub struct PointField<'a> {
    /// Its name; only `x`, `y`, `z` and the time are read.
    pub name: &'a str,
    /// Bytes from the start of the point.
    pub offset: usize,
    /// 6 for uint32, 7 for float32, 8 for float64.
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
        let (points, _) = self.read_points(None)?;
        Ok(points)
    }

    /// Those returns, and when each was measured if the cloud says so. `stamp` is that of the message's header.
    pub fn decode_sweep(&self, stamp: f64) -> Result<(Vec<[f32; 3]>, Sweep), InputError> {
        let mut time_fields = TIME_FIELDS.into_iter().filter_map(|name| self.field(name));
        let (points, times) = self.read_points(time_fields.next())?;
        Ok((points, Sweep::new(point_times::offsets(&times, stamp))))
    }

    /// The returns, and the value of `time` for each.
    fn read_points(
        &self,
        time: Option<&PointField>,
    ) -> Result<(Vec<[f32; 3]>, Vec<f64>), InputError> {
        if self.width == 0 || self.height == 0 {
            return Ok(Default::default());
        }
        let axes = [self.axis("x")?, self.axis("y")?, self.axis("z")?];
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
        let (mut points, mut times) = (Vec::new(), Vec::new());
        for start in (0..self.height).flat_map(starts) {
            let point = axes.map(|axis| self.read(start, axis) as f32);
            if point.iter().all(|value| value.is_finite()) && point != [0.0; 3] {
                points.push(point);
                times.extend(time.map(|field| self.read(start, field)));
            }
        }
        Ok((points, times))
    }

    fn axis(&self, name: &'static str) -> Result<&PointField<'_>, InputError> {
        let float = self.field(name).filter(|field| field.datatype != UINT32);
        float.ok_or(InputError::Field(name))
    }

    /// The field of this name, if it can be read.
    fn field(&self, name: &str) -> Option<&PointField<'_>> {
        let field = self.fields.iter().find(|field| field.name == name)?;
        let size = match field.datatype {
            UINT32 | FLOAT32 => 4,
            FLOAT64 => 8,
            _ => return None,
        };
        (field.offset.saturating_add(size) <= self.point_step).then_some(field)
    }

    fn read(&self, start: usize, field: &PointField) -> f64 {
        let (data, offset) = (self.data, start + field.offset);
        match field.datatype {
            UINT32 => u32::from_le_bytes(little_endian(data, offset, self.is_big_endian)).into(),
            FLOAT32 => f32::from_le_bytes(little_endian(data, offset, self.is_big_endian)).into(),
            _ => f64::from_le_bytes(little_endian(data, offset, self.is_big_endian)),
        }
    }
}
