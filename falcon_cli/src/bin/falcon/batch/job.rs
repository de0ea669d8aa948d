//! One flight of a batch.

use std::ffi::OsString;

/// One `falcon explore`.
pub struct Job {
    /// What is flown, in words.
    pub name: String,
    /// Stands for all but the seed that decides the result.
    pub fingerprint: String,
    pub seed: u64,
    pub options: Vec<OsString>,
}
