//! The map from above, as the image and YAML file that Nav2's `map_server` reads.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::ops::RangeInclusive;

use anyhow::{Context, Result, ensure};
use falcon_planner::Vec3;

use super::tuning::{GRID_HEIGHTS, MAX_GRID_CELLS, OPEN_LAYER_SHARE};
use super::voxels::{Index, State, Voxels};

const FREE: u8 = 254;
const OCCUPIED: u8 = 0;
const UNKNOWN: u8 = 205;

pub struct Grid {
    pub width: i64,
    pub height: i64,
    resolution: f64,
    /// The least corner.
    origin: Vec3,
    /// Row by row, from the greatest y.
    pixels: Vec<u8>,
}

impl Grid {
    /// A cell is occupied if any voxel above it is, and otherwise free if any is.
    pub fn of(voxels: &Voxels) -> Result<Self> {
        let (min, max) = voxels.span().context("the map is empty")?;
        let (width, height) = (max.x - min.x + 1, max.y - min.y + 1);
        ensure!(
            width.saturating_mul(height) <= MAX_GRID_CELLS,
            "the grid would have {width} x {height} cells; the limit is {MAX_GRID_CELLS} in all"
        );

        let mut pixels = vec![UNKNOWN; (width * height) as usize];
        for (state, shade) in [(State::Free, FREE), (State::Occupied, OCCUPIED)] {
            for voxel in voxels.with(state) {
                pixels[(voxel.x - min.x + (max.y - voxel.y) * width) as usize] = shade;
            }
        }
        Ok(Self {
            width,
            height,
            resolution: voxels.size,
            origin: voxels.corner(min),
            pixels,
        })
    }

    pub fn write_pgm(&self, file: &mut dyn Write) -> io::Result<()> {
        writeln!(file, "P5\n{} {}\n255", self.width, self.height)?;
        file.write_all(&self.pixels)
    }

    pub fn write_yaml(&self, file: &mut dyn Write, image: &str) -> io::Result<()> {
        // A string in JSON is one in YAML too.
        writeln!(file, "image: {}", serde_json::to_string(image)?)?;
        writeln!(file, "mode: trinary\nresolution: {:?}", self.resolution)?;
        writeln!(
            file,
            "origin: [{:.6}, {:.6}, 0.0]",
            self.origin.x, self.origin.y
        )?;
        // With Nav2's usual `free_thresh` of 0.25, unknown cells would load as free.
        writeln!(file, "negate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196")
    }
}

/// What a ground robot could meet on the lowest floor, short of a low ceiling.
pub fn usual_heights(voxels: &Voxels) -> RangeInclusive<f64> {
    let mut free = BTreeMap::<i64, usize>::new();
    for voxel in voxels.with(State::Free) {
        *free.entry(voxel.z).or_default() += 1;
    }
    let most = free.values().copied().max().unwrap_or_default();
    free.retain(|_, count| *count as f64 >= OPEN_LAYER_SHARE * most as f64);
    let Some(&lowest) = free.keys().next() else {
        return voxels.heights().unwrap_or(0.0..=0.0);
    };

    let open_layers = (lowest..).take_while(|z| free.contains_key(z)).count();
    let floor = voxels.corner(Index::new(0, 0, lowest)).z;
    // The top layer may hold part of the ceiling.
    let headroom = (open_layers - 1) as f64 * voxels.size;
    let [low, high] = GRID_HEIGHTS;
    floor + low.min(headroom / 2.0)..=floor + high.min(headroom)
}
