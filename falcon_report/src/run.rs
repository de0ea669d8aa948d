//! A finished run and its files.

use std::io::{self, Write};

use falcon_planner::{Map, Vec3};

use crate::record::motion::Motion;
use crate::{OutputError, OutputFolder, Recorder, Sketch, Summary, page};

/// A finished run.
pub struct Run {
    /// Its figures.
    pub summary: Summary,
    pub(crate) record: Recorder,
    pub(crate) motion: Motion,
    /// The centre of voxel (0, 0, 0).
    pub(crate) origin: Vec3,
    pub(crate) voxel_size: f64,
}

impl Run {
    pub(crate) fn new(summary: Summary, record: Recorder, motion: Motion, map: &Map) -> Self {
        Self {
            summary,
            record,
            motion,
            origin: map.voxel_centre([0; 3], 0, 0),
            voxel_size: map.voxel_size(),
        }
    }

    /// Writes the four result files.
    pub fn write(&self, folder: &OutputFolder) -> Result<(), OutputError> {
        folder.write(&[
            ("flight.tum", &|file| self.write_flight(file)),
            ("map.pcd", &|file| self.write_map(file)),
            ("report.html", &|file| page::write_run(file, self)),
            ("summary.json", &|file| self.write_json(file)),
        ])
    }

    /// Writes the flight, the summary, and a sketch in place of the map and the page.
    pub fn write_sketch(&self, folder: &OutputFolder) -> Result<(), OutputError> {
        folder.write(&[
            ("flight.tum", &|file| self.write_flight(file)),
            (Sketch::FILE, &|file| {
                Ok(serde_json::to_writer(file, &self.sketch())?)
            }),
            ("summary.json", &|file| self.write_json(file)),
        ])
    }

    /// Writes `summary.json` alone.
    pub fn write_summary(&self, folder: &OutputFolder) -> Result<(), OutputError> {
        folder.write(&[("summary.json", &|file| self.write_json(file))])
    }

    fn write_json(&self, file: &mut dyn Write) -> io::Result<()> {
        serde_json::to_writer_pretty(&mut *file, &self.summary)?;
        writeln!(file)
    }

    fn write_flight(&self, file: &mut dyn Write) -> io::Result<()> {
        self.record.poses.iter().try_for_each(|sample| {
            let (time, at, turn) = (sample.time, sample.position(), sample.pose.rotation);
            write!(file, "{time:.4} {:.5} {:.5} {:.5} ", at.x, at.y, at.z)?;
            writeln!(
                file,
                "{:.7} {:.7} {:.7} {:.7}",
                turn.i, turn.j, turn.k, turn.w
            )
        })
    }

    fn write_map(&self, file: &mut dyn Write) -> io::Result<()> {
        let count = self.record.growth.voxels().count();
        // Single precision cannot place a voxel in, say, UTM coordinates.
        let size = if self.origin.amax() > 20_000.0 { 8 } else { 4 };
        writeln!(
            file,
            "VERSION 0.7\nFIELDS x y z\nSIZE {size} {size} {size}\nTYPE F F F\nCOUNT 1 1 1"
        )?;
        writeln!(
            file,
            "WIDTH {count}\nHEIGHT 1\nVIEWPOINT 0 0 0 1 0 0 0\nPOINTS {count}\nDATA binary"
        )?;
        for (voxel, _) in self.record.growth.voxels() {
            for coordinate in &self.centre(voxel) {
                match size {
                    8 => file.write_all(&coordinate.to_le_bytes())?,
                    _ => file.write_all(&(*coordinate as f32).to_le_bytes())?,
                }
            }
        }
        Ok(())
    }

    pub(crate) fn centre(&self, voxel: [i32; 3]) -> Vec3 {
        self.origin + Vec3::from(voxel.map(f64::from)) * self.voxel_size
    }

    /// The least index of any occupied voxel on each axis, and the greatest offset from it.
    pub(crate) fn voxel_span(&self) -> ([i32; 3], [i32; 3]) {
        let voxels = self.record.growth.voxels().map(|(voxel, _)| (voxel, voxel));
        let span = voxels.reduce(|(low, high), (voxel, _)| {
            (
                std::array::from_fn(|axis| low[axis].min(voxel[axis])),
                std::array::from_fn(|axis| high[axis].max(voxel[axis])),
            )
        });
        let (low, high) = span.unwrap_or_default();
        (low, std::array::from_fn(|axis| high[axis] - low[axis]))
    }
}
