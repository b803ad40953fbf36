//! Running core work on a thread pool, with the GIL released, and bringing its errors back.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, PoisonError, mpsc};
use std::time::Duration;

use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::import_exception;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::{Cancel, Error, Result};

import_exception!(sample_spheres._errors, SampleSpheresError);
import_exception!(sample_spheres._errors, InputError);
import_exception!(sample_spheres._errors, LimitError);
import_exception!(sample_spheres._errors, OptionError);
import_exception!(sample_spheres._errors, PoseError);

/// Room for the deepest document that the limits allow. Only what is used is committed.
const STACK: usize = 64 << 20;

/// How often a waiting caller looks for Ctrl-C.
const POLL: Duration = Duration::from_millis(30);

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        match error {
            Error::Input(message) => InputError::new_err(message),
            Error::Limit(message) => LimitError::new_err(message),
            Error::Option(message) => OptionError::new_err(message),
            Error::Pose(message) => PoseError::new_err(message),
            Error::Cancelled => PyKeyboardInterrupt::new_err(()),
        }
    }
}

/// This process's pool. A forked child has none of its parent's threads, so it makes its own.
/// The lock is taken only with the GIL, which `os.fork` holds too, so no child finds it locked.
fn pool(_: Python<'_>) -> PyResult<&'static ThreadPool> {
    static POOL: Mutex<Option<(u32, &'static ThreadPool)>> = Mutex::new(None);
    let mut current = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, pool)) = current.filter(|owner| owner.0 == std::process::id()) {
        return Ok(pool);
    }
    let pool = ThreadPoolBuilder::new().stack_size(STACK).build().map_err(|error| {
        SampleSpheresError::new_err(format!(
            "cannot start threads ({error}); set RAYON_NUM_THREADS=1"
        ))
    })?;
    Ok(current.insert((std::process::id(), Box::leak(Box::new(pool)))).1)
}

/// Runs `work` and waits for it. On Ctrl-C this returns at once, and the work stops by itself.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(&Cancel) -> Result<T> + Send + 'static,
) -> PyResult<T> {
    let (cancel, (sender, mut receiver)) = (Cancel::default(), mpsc::channel());
    let flag = cancel.clone();
    // Sending fails only if the caller was interrupted, and then nobody wants the result.
    pool(py)?.spawn(move || drop(sender.send(catch_unwind(AssertUnwindSafe(|| work(&flag))))));
    loop {
        let waiting = &mut receiver;
        match py.detach(move || waiting.recv_timeout(POLL)) {
            Ok(Ok(result)) => return Ok(result?),
            Ok(Err(panic)) => {
                let text = panic.downcast_ref::<String>().map(String::as_str);
                let cause =
                    text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no cause given");
                return Err(SampleSpheresError::new_err(format!(
                    "internal error ({cause}); please report it with the file"
                )));
            }
            Err(_) => py.check_signals().inspect_err(|_| cancel.raise())?,
        }
    }
}
