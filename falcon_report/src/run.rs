//! A finished run and its files.

use std::io::{self, Write};

use crate::output::{Entry, OutputError, OutputFolder};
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
    /// Writes the four result files, and a team's `flights/`.
    pub fn write(&self, folder: &OutputFolder) -> Result<(), OutputError> {
        self.write_with_flights(
            folder,
            &[
                ("map.pcd", &|file| self.write_map(file)),
                ("report.html", &|file| {
                    page::write_run_page(file, &self.summary, &self.record)
                }),
                ("summary.json", &|file| self.write_json(file)),
            ],
        )
    }

    /// Writes the flight, the summary, and a sketch in place of the map and the page.
    pub fn write_sketch(&self, folder: &OutputFolder) -> Result<(), OutputError> {
        self.write_with_flights(
            folder,
            &[
                (Sketch::FILE, &|file| {
                    Ok(serde_json::to_writer(file, &Sketch::of(&self.record))?)
                }),
                ("summary.json", &|file| self.write_json(file)),
            ],
        )
    }

    /// Writes `summary.json` alone.
    pub fn write_summary(&self, folder: &OutputFolder) -> Result<(), OutputError> {
        folder.write(&[("summary.json", &|file| self.write_json(file))])
    }

    fn write_with_flights(
        &self,
        folder: &OutputFolder,
        others: &[Entry<'_>],
    ) -> Result<(), OutputError> {
        let name = |id: usize| format!("flights/{id}.tum");
        let count = self.summary.vehicles.len();
        let of_team = (1..=count).map(name).zip(self.record.vehicles());
        let flights: Vec<_> = std::iter::once(("flight.tum".into(), &self.record))
            .chain(of_team)
            .map(|(name, record)| (name, move |file: &mut dyn Write| write_flight(file, record)))
            .collect();

        let mut files: Vec<Entry<'_>> = Vec::new();
        for (name, contents) in &flights {
            files.push((name, contents));
        }
        files.extend(others);
        folder.write(&files)?;

        // The flights of an earlier, larger team would pass for this one's.
        let mut stale = count + 1;
        while count > 0 && std::fs::remove_file(folder.path().join(name(stale))).is_ok() {
            stale += 1;
        }
        Ok(())
    }

    fn write_json(&self, file: &mut dyn Write) -> io::Result<()> {
        serde_json::to_writer_pretty(&mut *file, &self.summary)?;
        writeln!(file)
    }

    fn write_map(&self, file: &mut dyn Write) -> io::Result<()> {
        write_pcd(file, || {
            let voxels = self.record.growth.voxels();
            voxels.map(|(voxel, _)| self.record.centre(voxel))
        })
    }
}

fn write_flight(file: &mut dyn Write, record: &FlightRecord) -> io::Result<()> {
    for sample in &record.poses {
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
