//! A finished run and its files.

use std::io::{self, Write};

use crate::output::{OutputError, OutputFolder};
use crate::page;
use crate::points::write_pcd;
use crate::record::flight::FlightRecord;
use crate::sketch::Sketch;
use crate::summary::Summary;

/// A finished run.
pub struct Run {
    /// Its figures.
    pub summary: Summary,
    pub(crate) record: FlightRecord,
}

impl Run {
    /// Writes the four result files.
    pub fn write(&self, folder: &OutputFolder) -> Result<(), OutputError> {
        folder.write(&[
            ("flight.tum", &|file| self.write_flight(file)),
            ("map.pcd", &|file| self.write_map(file)),
            ("report.html", &|file| {
                page::write_run_page(file, &self.summary, &self.record)
            }),
            ("summary.json", &|file| self.write_json(file)),
        ])
    }

    /// Writes the flight, the summary, and a sketch in place of the map and the page.
    pub fn write_sketch(&self, folder: &OutputFolder) -> Result<(), OutputError> {
        folder.write(&[
            ("flight.tum", &|file| self.write_flight(file)),
            (Sketch::FILE, &|file| {
                Ok(serde_json::to_writer(file, &Sketch::of(&self.record))?)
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
        for sample in &self.record.poses {
            let (time, at, turn) = (sample.time, sample.position(), sample.pose.rotation);
            write!(file, "{time:.4} {:.5} {:.5} {:.5} ", at.x, at.y, at.z)?;
            writeln!(
                file,
                "{:.7} {:.7} {:.7} {:.7}",
                turn.i, turn.j, turn.k, turn.w
            )?;
        }
        Ok(())
    }

    fn write_map(&self, file: &mut dyn Write) -> io::Result<()> {
        write_pcd(file, || {
            let voxels = self.record.growth.voxels();
            voxels.map(|(voxel, _)| self.record.centre(voxel))
        })
    }
}
