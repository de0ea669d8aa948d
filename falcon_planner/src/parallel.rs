//! Spreads independent jobs over rayon's threads. Results keep their order, so a seed gives the
//! same flight on any number of them.

use rayon::prelude::*;

/// `job` of each item. Fewer than `least_count` items are not worth waking threads for.
///
/// A caller that is itself on one of rayon's threads, such as one vehicle of a simulated team, has
/// the others in use already, and keeps to its own.
pub(crate) fn map<T: Sync, R: Send>(
    items: &[T],
    least_count: usize,
    job: impl Fn(&T) -> R + Sync + Send,
) -> Vec<R> {
    let is_worthwhile = items.len() >= least_count
        && rayon::current_thread_index().is_none()
        && rayon::current_num_threads() > 1;
    if is_worthwhile {
        items.par_iter().map(job).collect()
    } else {
        items.iter().map(job).collect()
    }
}
