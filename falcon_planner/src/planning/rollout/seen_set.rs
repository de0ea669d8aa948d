//! Sets of unknown samples, as bits.

use super::tuning::MAX_SAMPLE_GROUPS;

/// The most samples in a group: the bits of a word.
pub(super) const MAX_GROUP_SIZE: usize = u32::BITS as usize;

/// One sample of one group.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct SampleId {
    group: u8,
    index: u8,
}

impl SampleId {
    pub fn new(group: usize, index: usize) -> Self {
        Self {
            group: group as u8,
            index: index as u8,
        }
    }
}

/// The samples that have been seen.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct SeenSet {
    /// One word for each group, with a bit for each of its samples.
    pub words: [u32; MAX_SAMPLE_GROUPS],
}

impl SeenSet {
    #[inline]
    pub fn contains(&self, sample: SampleId) -> bool {
        (self.words[usize::from(sample.group)] >> sample.index) & 1 == 1
    }
}
