//! Stopping long work from another thread, and seeing how far it is.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU8, Ordering};

use crate::{Error, Result};

#[derive(Debug, Default)]
struct Shared {
    is_raised: AtomicBool,
    percent: AtomicU8,
}

/// A flag that long loops poll. Clones share it.
#[derive(Debug, Clone, Default)]
pub struct Cancel(Arc<Shared>);

impl Cancel {
    /// Makes the work that holds this flag return [`Error::Cancelled`].
    pub fn raise(&self) {
        self.0.is_raised.store(true, Ordering::Relaxed);
    }

    /// How much of the work is done. It stays 0 for work that does not tell.
    pub fn percent(&self) -> u8 {
        self.0.percent.load(Ordering::Relaxed)
    }

    pub(crate) fn report(&self, share: f64) {
        self.0.percent.fetch_max((100.0 * share) as u8, Ordering::Relaxed);
    }

    pub(crate) fn check(&self) -> Result<()> {
        if self.0.is_raised.load(Ordering::Relaxed) {
            return Err(Error::Cancelled);
        }
        Ok(())
    }
}
