//! Writing results so that a failure never damages what was there.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// Why a result could not be written.
#[derive(Debug, thiserror::Error)]
#[error("cannot write to {}: {cause}", path.display())]
pub struct OutputError {
    path: PathBuf,
    cause: io::Error,
}

/// A file's name, and what writes its contents.
pub(crate) type Entry<'a> = (&'a str, &'a dyn Fn(&mut dyn Write) -> io::Result<()>);

/// A folder that took a test write.
#[derive(Clone, Debug)]
pub struct OutputFolder(PathBuf);

impl OutputFolder {
    /// Creates the folder if need be, and checks that it can be written to.
    pub fn create(path: impl Into<PathBuf>) -> Result<Self, OutputError> {
        let folder = Self(path.into());
        let probe = std::fs::create_dir_all(&folder.0)
            .and_then(|()| folder.stage(&|file| file.write_all(b"probe")));
        probe.map_err(|cause| OutputError {
            path: folder.0.clone(),
            cause,
        })?;
        Ok(folder)
    }

    /// Where the folder is.
    pub fn path(&self) -> &Path {
        &self.0
    }

    /// Writes a set of files. None replaces an earlier one until all are safely on disk.
    pub fn write(&self, files: &[Entry<'_>]) -> Result<(), OutputError> {
        let failed = |name: &str, cause| OutputError {
            path: self.0.join(name),
            cause,
        };

        let mut staged = Vec::new();
        for (name, contents) in files {
            if let Some((folder, _)) = name.rsplit_once('/') {
                std::fs::create_dir_all(self.0.join(folder))
                    .map_err(|cause| failed(folder, cause))?;
            }
            if self.0.join(name).is_dir() {
                return Err(failed(name, io::ErrorKind::IsADirectory.into()));
            }
            let file = self.stage(contents).map_err(|cause| failed(name, cause))?;
            staged.push((name, file));
        }

        for (name, file) in staged {
            file.persist(self.0.join(name))
                .map_err(|error| failed(name, error.error))?;
        }
        Ok(())
    }

    fn stage(
        &self,
        contents: &dyn Fn(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<NamedTempFile> {
        // Opened by us, since the crate's own files are private to their owner.
        let file = tempfile::Builder::new()
            .prefix(".falcon-partial-")
            .make_in(&self.0, |path| std::fs::File::create_new(path))?;
        let mut writer = BufWriter::new(file.as_file());
        contents(&mut writer)?;
        writer.into_inner()?.sync_all()?;
        Ok(file)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_disk_leaves_every_earlier_file_whole() {
        let temporary = tempfile::tempdir().unwrap();
        let folder = OutputFolder::create(temporary.path()).unwrap();
        folder
            .write(&[
                ("a", &|file| file.write_all(b"old a")),
                ("b", &|file| file.write_all(b"old b")),
            ])
            .unwrap();

        let fills_up = |file: &mut dyn Write| {
            file.write_all(b"ne")
                .and(Err(io::ErrorKind::StorageFull.into()))
        };
        let error = folder
            .write(&[("a", &|file| file.write_all(b"new a")), ("b", &fills_up)])
            .unwrap_err();

        assert!(error.to_string().contains("/b: "), "{error}");
        assert_eq!(std::fs::read(folder.path().join("a")).unwrap(), b"old a");
        assert_eq!(std::fs::read(folder.path().join("b")).unwrap(), b"old b");
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 2);
    }
}
