//! Depth images, as in `sensor_msgs/Image`.

use super::buffer::{check_grid, little_endian};
use super::error::InputError;
use crate::sensing::{DepthImage, Intrinsics};

/// What the greatest 16-bit value becomes in an image that was converted to metres.
const SATURATED: f32 = 65.535;

/// The fields of a `sensor_msgs/Image`.
#[derive(Clone, Copy, Debug)]
pub struct RawDepth<'a> {
    /// Columns.
    pub width: usize,
    /// Rows.
    pub height: usize,
    /// `16UC1` for millimetres or `32FC1` for metres.
    pub encoding: &'a str,
    /// The byte order.
    pub is_big_endian: bool,
    /// Bytes from one row to the next.
    pub step: usize,
    /// The pixels.
    pub data: &'a [u8],
}

impl RawDepth<'_> {
    /// As many pixels as mapping has a use for.
    pub const MAPPED_PIXELS: usize = 160 * 120;

    /// Decodes every n-th row and column, with n as large as leaves about `pixels` or more. The image's
    /// intrinsics are those of `camera`, scaled to match. `usize::MAX` keeps every pixel.
    pub fn decode(&self, camera: &Intrinsics, pixels: usize) -> Result<DepthImage, InputError> {
        let pixel_size = match self.encoding {
            "16UC1" => 2,
            "32FC1" => 4,
            other => return Err(InputError::Encoding(other.chars().take(32).collect())),
        };
        if self.width == 0 || self.height == 0 {
            return Err(InputError::EmptyImage);
        }
        check_grid(
            [self.width, self.height],
            pixel_size,
            self.step,
            self.data.len(),
        )?;
        self.check_camera(camera)?;

        let stride = (self.width * self.height / pixels.max(1))
            .isqrt()
            .clamp(1, self.width.min(self.height));
        let first = (stride - 1) / 2;
        let intrinsics = thinned(camera, first, stride);
        let mut depth = Vec::with_capacity(intrinsics.width * intrinsics.height);
        for row in (first..self.height).step_by(stride) {
            let offsets = (first..self.width)
                .step_by(stride)
                .map(|column| row * self.step + column * pixel_size);
            match pixel_size {
                2 => depth.extend(offsets.map(|offset| self.read_millimetres(offset))),
                _ => depth.extend(offsets.map(|offset| self.read_metres(offset))),
            }
        }
        Ok(DepthImage { intrinsics, depth })
    }

    fn check_camera(&self, camera: &Intrinsics) -> Result<(), InputError> {
        let Intrinsics {
            width,
            height,
            fx,
            fy,
            cx,
            cy,
        } = *camera;
        if fx < 1.0 || fy < 1.0 || !(fx + fy + cx + cy).is_finite() {
            return Err(InputError::Uncalibrated);
        }
        if [width, height] != [self.width, self.height] {
            return Err(InputError::SizeMismatch {
                image: [self.width, self.height],
                camera: [width, height],
            });
        }
        Ok(())
    }

    /// Drivers mark a pixel that has no reading with either end of the scale.
    fn read_millimetres(&self, offset: usize) -> f32 {
        match u16::from_le_bytes(little_endian(self.data, offset, self.is_big_endian)) {
            0 | u16::MAX => f32::NAN,
            millimetres => f32::from(millimetres) / 1000.0,
        }
    }

    /// The infinities of REP 117 pass through; any other reading that is not positive is none.
    fn read_metres(&self, offset: usize) -> f32 {
        let metres = f32::from_le_bytes(little_endian(self.data, offset, self.is_big_endian));
        let is_saturated = (metres - SATURATED).abs() < 0.0005;
        if (metres > 0.0 && !is_saturated) || metres.is_infinite() {
            metres
        } else {
            f32::NAN
        }
    }
}

fn thinned(camera: &Intrinsics, first: usize, stride: usize) -> Intrinsics {
    let scale = stride as f64;
    Intrinsics {
        width: (camera.width - first).div_ceil(stride),
        height: (camera.height - first).div_ceil(stride),
        fx: camera.fx / scale,
        fy: camera.fy / scale,
        cx: (camera.cx - first as f64) / scale,
        cy: (camera.cy - first as f64) / scale,
    }
}
