//! Finds the readings of thin things, such as cables.
//!
//! Rays mostly pass beside these, so their hits must be remembered for long. That would leave a trail behind a
//! walker, and a ghost for each flying pixel, so a reading is thin only if few around it are as near, and none
//! next to it is nearer.

use nalgebra::Vector3;

use super::hits::Points;
use super::tuning::{
    FLYING_JUMP, FLYING_SIGMAS, LEAST_LINE_PIXELS, MOST_THIN_SAMPLES, NEIGHBOUR_REACH, THIN_WIDTH,
    THIN_WINDOW,
};
use crate::sensing::DepthImage;
use crate::settings::SensorSettings;

/// The thin readings of an image, in the optical frame.
#[derive(Default)]
pub(super) struct ThinPoints {
    /// Those that have others beside them.
    pub lines: Points,
    /// Those that stand alone, as a false match of a stereo camera does too.
    pub specks: Points,
}

impl ThinPoints {
    /// The image must be thinned, so that a missing reading is NaN.
    pub fn find(image: &DepthImage, sensor: &SensorSettings) -> Self {
        let (noise, range) = (sensor.noise as f32, sensor.range as f32);
        let width = image.intrinsics.width;
        let mut found = Self::default();

        let mut above = &image.depth[..width];
        for (v, row) in image.depth.chunks_exact(width).enumerate() {
            let mut left = row[0];
            for (u, (&depth, &above)) in row.iter().zip(above).enumerate() {
                let jump = FLYING_JUMP + FLYING_SIGMAS * noise * depth * depth;
                // Whatever is thin has a left or an upper edge. `&` keeps the loop free of branches.
                let is_inside = (left <= depth + jump) & (above <= depth + jump);
                if !is_inside & (depth <= range) {
                    found.add_if_thin(&Reading {
                        image,
                        u,
                        v,
                        depth,
                        jump,
                    });
                }
                left = depth;
            }
            above = row;
        }
        found
    }

    fn add_if_thin(&mut self, reading: &Reading) {
        if reading.is_on_wide_surface() || reading.is_behind_neighbour() {
            return;
        }
        if reading.has_more_than(LEAST_LINE_PIXELS - 1, NEIGHBOUR_REACH, 1, reading.as_near()) {
            self.lines.push(reading.point());
        } else {
            self.specks.push(reading.point());
        }
    }
}

/// One pixel of an image.
struct Reading<'a> {
    image: &'a DepthImage,
    u: usize,
    v: usize,
    depth: f32,
    /// A depth that differs by more than this is of another surface.
    jump: f32,
}

impl Reading<'_> {
    fn is_on_wide_surface(&self) -> bool {
        let pixels_wide = THIN_WIDTH * self.image.intrinsics.fx as f32 / self.depth;
        let stride = (pixels_wide as isize).clamp(0, self.image.intrinsics.width as isize) + 1;
        self.has_more_than(MOST_THIN_SAMPLES, THIN_WINDOW, stride, self.as_near())
    }

    /// A flying pixel hangs behind the edge that made it. A cable that runs away from the camera also has nearer
    /// neighbours, so it takes two jumps.
    fn is_behind_neighbour(&self) -> bool {
        let nearer = (self.depth - 2.0 * self.jump).next_down();
        self.has_more_than(0, NEIGHBOUR_REACH, 1, nearer)
    }

    /// The greatest depth that is as near as this one.
    fn as_near(&self) -> f32 {
        self.depth + self.jump
    }

    /// Whether more than `most` depths on a square grid round the pixel are within `limit`. The bottom row comes
    /// first, as most things stand. The image's border is repeated outwards, so that something wide that just enters
    /// the view is not taken as thin.
    #[inline(always)]
    fn has_more_than(&self, most: usize, reach: isize, stride: isize, limit: f32) -> bool {
        let camera = &self.image.intrinsics;
        let moved = |from: usize, steps: isize, count: usize| {
            let offset = steps.wrapping_mul(stride);
            from.saturating_add_signed(offset).min(count - 1)
        };
        let mut count = 0;
        for up in -reach..reach + 1 {
            let row = &self.image.depth[moved(self.v, -up, camera.height) * camera.width..];
            for right in -reach..reach + 1 {
                count += usize::from(row[moved(self.u, right, camera.width)] <= limit);
            }
            if count > most {
                return true;
            }
        }
        false
    }

    fn point(&self) -> Vector3<f32> {
        let camera = &self.image.intrinsics;
        let right = (self.u as f64 - camera.cx) / camera.fx;
        let down = (self.v as f64 - camera.cy) / camera.fy;
        Vector3::new(right as f32, down as f32, 1.0) * self.depth
    }
}
