//! The nearest return in each direction, on one face of the cube.
//!
//! Its cells span equal angles, so that each gets about as many returns. A pinhole's pixels would not.

use std::f64::consts::FRAC_PI_2;
use std::sync::LazyLock;

use nalgebra::Vector3;

use super::tuning::{CELLS, FARTHEST_RIM, HALVINGS, PIXELS};
use crate::geometry::{Vec3, greater, lesser};
use crate::sensing::{DepthImage, Intrinsics};

/// The depth of a cell that has no return.
pub(super) const SILENT: f32 = f32::INFINITY;

/// An image overlaps the next face by two of the coarsest cells, so that every cell has its neighbours.
const FULL_SIDE: usize = CELLS + (4 << HALVINGS);
const FINEST_ANGLE: f64 = FRAC_PI_2 / CELLS as f64;

/// Slopes up to this lie in the image: a little under the tangent of half its angle.
const MOST_SLOPE: f32 = 1.3;
const SLOPE_STEPS: usize = 4096;

/// The finest cell for each step of slope, which saves two arc tangents for each return.
static CELL_AT_SLOPE: LazyLock<Vec<u16>> = LazyLock::new(|| {
    let cell_at = |step: usize| {
        let slope = ((step as f64 + 0.5) / SLOPE_STEPS as f64 * 2.0 - 1.0) * f64::from(MOST_SLOPE);
        let cell = slope.atan() / FINEST_ANGLE + FULL_SIDE as f64 / 2.0;
        (cell as u16).min(FULL_SIDE as u16 - 1)
    };
    (0..=SLOPE_STEPS).map(cell_at).collect()
});

/// A square of cells. Points and directions are in the face's optical frame.
#[derive(Clone)]
pub(super) struct RangeImage {
    halvings: usize,
    /// Along the optical axis, row by row.
    pub depths: Vec<f32>,
}

impl RangeImage {
    /// The finest image, with no returns.
    pub fn silent() -> Self {
        Self {
            halvings: 0,
            depths: vec![SILENT; FULL_SIDE * FULL_SIDE],
        }
    }

    pub fn side(&self) -> usize {
        FULL_SIDE >> self.halvings
    }

    /// The angle that a cell spans, rad.
    pub fn cell_angle(&self) -> f64 {
        FINEST_ANGLE * f64::from(1 << self.halvings)
    }

    pub fn is_silent(&self) -> bool {
        self.depths.iter().all(|depth| *depth == SILENT)
    }

    /// Notes a return, if it lies in the image.
    #[inline]
    pub fn add(&mut self, point: Vector3<f32>) {
        if point.x.abs().max(point.y.abs()) >= MOST_SLOPE * point.z {
            return;
        }
        let cell = self.cell_of(point);
        self.depths[cell] = lesser(self.depths[cell], point.z);
    }

    /// The cell of a point that lies in the image.
    #[inline]
    pub fn cell_of(&self, point: Vector3<f32>) -> usize {
        let inverse_depth = point.z.recip();
        let column = self.cell_at(point.x * inverse_depth);
        let row = self.cell_at(point.y * inverse_depth);
        row * self.side() + column
    }

    #[inline]
    fn cell_at(&self, slope: f32) -> usize {
        let step = (slope / MOST_SLOPE + 1.0) * (SLOPE_STEPS / 2) as f32;
        usize::from(CELL_AT_SLOPE[(step as u32 as usize).min(SLOPE_STEPS)]) >> self.halvings
    }

    /// The ray through the middle of a cell, at a depth of 1.
    pub fn ray(&self, cell: usize) -> Vec3 {
        let side = self.side();
        let slope = |index: usize| {
            let from_middle = index as f64 + 0.5 - side as f64 / 2.0;
            (from_middle * self.cell_angle()).tan()
        };
        Vec3::new(slope(cell % side), slope(cell / side), 1.0)
    }

    /// The cells within `reach` rows and columns of one.
    pub fn around(&self, cell: usize, reach: usize) -> impl Iterator<Item = usize> + use<> {
        let side = self.side();
        let near = move |index: usize| index.saturating_sub(reach)..(index + reach + 1).min(side);
        near(cell / side)
            .flat_map(move |row| near(cell % side).map(move |column| row * side + column))
    }

    /// The same returns in cells of twice the angle.
    pub fn halved(&self) -> Self {
        let side = self.side();
        let mut depths = Vec::with_capacity(self.depths.len() / 4);
        for rows in self.depths.chunks_exact(2 * side) {
            let (upper, lower) = rows.split_at(side);
            let blocks = upper.chunks_exact(2).zip(lower.chunks_exact(2));
            depths.extend(blocks.map(|(a, b)| lesser(lesser(a[0], a[1]), lesser(b[0], b[1]))));
        }
        Self {
            halvings: self.halvings + 1,
            depths,
        }
    }

    /// How deep each cell was seen to be empty, or NaN if it was not.
    ///
    /// This is a morphological closing: a cell counts if each of the four blocks of 2 by 2 cells that hold it has a
    /// return. So a gap between rays is bridged, but nothing grows into a silent area. The depth is the least in
    /// those blocks, since a surface that rays graze is nearer at one edge of a cell than at its return.
    pub fn closed(&self) -> Self {
        let side = self.side();
        let blocks = combine_blocks(&self.depths, side, lesser);
        let nearest = combine_blocks(&blocks, side, lesser);
        let farthest = combine_blocks(&blocks, side, greater);

        // Both are indexed by the cell above and to the left.
        let mut depths = vec![f32::NAN; self.depths.len()];
        let inner = depths[side + 1..].iter_mut();
        for (depth, (&nearest, &farthest)) in inner.zip(nearest.iter().zip(&farthest)) {
            *depth = if farthest == SILENT {
                f32::NAN
            } else {
                nearest
            };
        }
        Self {
            halvings: self.halvings,
            depths,
        }
    }

    /// As [`closed`](Self::closed), but a silent cell is as near as its neighbours, and the rim of an area with
    /// returns frees only what is near.
    ///
    /// Far off, a cell is wider than a voxel. If the rays on one side of it are missing, by chance or on something
    /// black, it would free what lies behind a surface that it grazes.
    pub fn closed_warily(&self) -> Self {
        let side = self.side();
        let nearest = combine_neighbours(&self.depths, side, lesser);
        let own_or_nearest = |(&own, &nearest)| if own == SILENT { nearest } else { own };
        let filled: Vec<f32> = self
            .depths
            .iter()
            .zip(&nearest)
            .map(own_or_nearest)
            .collect();
        let nearest_filled = combine_neighbours(&filled, side, lesser);

        // These are silent in and next to a silent area of 3 by 3 cells, and where all neighbours are so too.
        let by_silence =
            combine_neighbours(&combine_neighbours(&nearest, side, greater), side, greater);
        let amid_silence = combine_neighbours(&by_silence, side, lesser);

        let mut closed = self.closed();
        for (cell, depth) in closed.depths.iter_mut().enumerate() {
            let is_rim = (by_silence[cell] == SILENT) & (amid_silence[cell] != SILENT);
            let limit = if is_rim { FARTHEST_RIM } else { SILENT };
            // A depth that is NaN stays so.
            *depth = lesser(lesser(nearest_filled[cell], limit), *depth);
        }
        closed
    }

    /// The face, without its overlap, as a pinhole camera would see it.
    pub fn to_pinhole(&self) -> DepthImage {
        let width = PIXELS >> self.halvings;
        // A hair over a quarter turn, or rounding could leave a voxel on an edge of the cube in neither face.
        let focal_length = width as f64 / 2.0 - 0.01;
        let middle = (width as f64 - 1.0) / 2.0;
        let cell_at = |pixel: usize| self.cell_at(((pixel as f64 - middle) / focal_length) as f32);
        let cells: Vec<usize> = (0..width).map(cell_at).collect();

        let mut depth = Vec::with_capacity(width * width);
        for row in &cells {
            let depths = &self.depths[row * self.side()..];
            depth.extend(cells.iter().map(|column| depths[*column]));
        }
        let intrinsics = Intrinsics {
            width,
            height: width,
            fx: focal_length,
            fy: focal_length,
            cx: middle,
            cy: middle,
        };
        DepthImage { intrinsics, depth }
    }
}

/// Combines each value with those to its right and below. The last column wraps round, but lies in the overlap.
#[inline]
fn combine_blocks(values: &[f32], side: usize, combine: impl Fn(f32, f32) -> f32) -> Vec<f32> {
    let upper = values.iter().zip(&values[1..]);
    let lower = values[side..].iter().zip(&values[side + 1..]);
    let blocks = upper.zip(lower);
    blocks
        .map(|((&a, &b), (&c, &d))| combine(combine(a, b), combine(c, d)))
        .collect()
}

/// Combines each value with the eight around it. Those on the border, which lies in the overlap, mean nothing.
#[inline]
fn combine_neighbours(values: &[f32], side: usize, combine: impl Fn(f32, f32) -> f32) -> Vec<f32> {
    let along = |values: &[f32], stride: usize| {
        let mut combined = values.to_vec();
        let neighbours = values.iter().zip(&values[2 * stride..]);
        for (own, (&before, &after)) in combined[stride..].iter_mut().zip(neighbours) {
            *own = combine(*own, combine(before, after));
        }
        combined
    };
    along(&along(values, 1), side)
}
