//! Working a value out once, where that may fail.

use std::sync::OnceLock;

use crate::Result;

/// The value of a cell, which `work` gives on first need. Unlike `get_or_init`, this never waits
/// for another thread, so `work` may use the thread pool.
pub fn cached<T>(cell: &OnceLock<T>, work: impl FnOnce() -> Result<T>) -> Result<&T> {
    if cell.get().is_none() {
        drop(cell.set(work()?));
    }
    Ok(cell.get().expect("it was just set"))
}
