//! The priority queue of every search.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::marker::PhantomData;

/// Ids by cost, least first. Ties go to the lower id, so searches repeat exactly.
pub(crate) struct Queue<Id> {
    /// The cost's bits, and then the id's. A cost is not negative, so its bits sort as it does.
    heap: BinaryHeap<Reverse<u64>>,
    id: PhantomData<Id>,
}

impl<Id> Default for Queue<Id> {
    fn default() -> Self {
        Self {
            heap: BinaryHeap::new(),
            id: PhantomData,
        }
    }
}

impl<Id: From<u32> + Into<u32>> Queue<Id> {
    /// A queue that holds the start of a search, at no cost.
    pub fn starting_at(start: Id) -> Self {
        let mut queue = Self::default();
        queue.push(0.0, start);
        queue
    }

    #[inline]
    pub fn push(&mut self, cost: f32, id: Id) {
        let entry = u64::from(cost.to_bits()) << 32 | u64::from(id.into());
        self.heap.push(Reverse(entry));
    }

    #[inline]
    pub fn pop(&mut self) -> Option<(f32, Id)> {
        let Reverse(entry) = self.heap.pop()?;
        Some((cost_of(entry), Id::from(entry as u32)))
    }

    #[inline]
    pub fn least_cost(&self) -> Option<f32> {
        self.heap.peek().map(|Reverse(entry)| cost_of(*entry))
    }
}

#[inline]
fn cost_of(entry: u64) -> f32 {
    f32::from_bits((entry >> 32) as u32)
}
