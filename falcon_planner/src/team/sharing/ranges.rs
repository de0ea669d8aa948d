//! Sets of numbers, as ranges.

use std::ops::Range;

/// In order, and none touches another.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Ranges(Vec<Range<u32>>);

impl Ranges {
    pub fn as_slice(&self) -> &[Range<u32>] {
        &self.0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn count(&self) -> usize {
        self.0.iter().map(Range::len).sum()
    }

    pub fn insert(&mut self, mut new: Range<u32>) {
        if new.is_empty() {
            return;
        }
        let first = self.0.partition_point(|range| range.end < new.start);
        let end = self.0.partition_point(|range| range.start <= new.end);
        for range in &self.0[first..end] {
            new = new.start.min(range.start)..new.end.max(range.end);
        }
        self.0.splice(first..end, [new]);
    }

    pub fn remove(&mut self, old: &Range<u32>) {
        let first = self.0.partition_point(|range| range.end <= old.start);
        let end = self.0.partition_point(|range| range.start < old.end);
        if first < end && !old.is_empty() {
            let rests = [self.0[first].start..old.start, old.end..self.0[end - 1].end];
            self.0.splice(
                first..end,
                rests.into_iter().filter(|rest| !rest.is_empty()),
            );
        }
    }

    pub fn without<'a>(&self, others: impl IntoIterator<Item = &'a Range<u32>>) -> Self {
        let mut rest = self.clone();
        for other in others {
            rest.remove(other);
        }
        rest
    }

    /// At most `most` ranges, with the last gaps closed.
    pub fn abridged(&self, most: usize) -> Vec<Range<u32>> {
        let mut listed: Vec<_> = self.0.iter().take(most).cloned().collect();
        if let (Some(last), Some(highest)) = (listed.last_mut(), self.0.last()) {
            last.end = highest.end;
        }
        listed
    }
}
