//! A byte for each voxel of a block. Blocks in open space never have a hit, and so take no memory for them.

use std::ops::{Index, IndexMut};

/// Indexed by a voxel's number in its block. All are zero at first.
#[derive(Clone)]
pub(super) struct Counts(Option<Box<[u8; 512]>>);

impl Counts {
    pub const NONE: Self = Self(None);
}

impl Index<usize> for Counts {
    type Output = u8;

    #[inline]
    fn index(&self, number: usize) -> &u8 {
        self.0.as_ref().map_or(&0, |counts| &counts[number])
    }
}

impl IndexMut<usize> for Counts {
    #[inline]
    fn index_mut(&mut self, number: usize) -> &mut u8 {
        &mut self.0.get_or_insert_with(|| Box::new([0; 512]))[number]
    }
}
