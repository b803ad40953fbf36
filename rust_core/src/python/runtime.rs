//! Running core work on a thread pool, with the GIL released, and bringing its errors back.

use std::sync::{Mutex, PoisonError, mpsc};
use std::time::Duration;

use pyo3::import_exception;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::{Cancel, Error, Result, api};

import_exception!(sample_spheres._errors, SampleSpheresError);

/// How often a waiting caller looks for Ctrl-C.
const POLL: Duration = Duration::from_millis(30);

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        // Python knows which exception each kind of error is.
        let described = serde_json::to_string(&error).expect("an error is plain text");
        Python::attach(|py| {
            let made =
                py.import("sample_spheres._errors")?.call_method1("from_core", (described,))?;
            Ok(PyErr::from_value(made))
        })
        .unwrap_or_else(|failure: PyErr| failure)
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
    let pool = ThreadPoolBuilder::new().stack_size(api::STACK).build().map_err(|error| {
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
    run_watched(py, work, |_| Ok(()))
}

/// The same, and while it waits it tells `watch` the percentage that is done.
pub fn run_watched<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(&Cancel) -> Result<T> + Send + 'static,
    watch: impl Fn(u8) -> PyResult<()>,
) -> PyResult<T> {
    let (cancel, (sender, mut receiver)) = (Cancel::default(), mpsc::channel());
    let flag = cancel.clone();
    // Sending fails only if the caller was interrupted, and then nobody wants the result.
    pool(py)?.spawn(move || drop(sender.send(api::guarded(|| work(&flag)))));
    loop {
        let waiting = &mut receiver;
        match py.detach(move || waiting.recv_timeout(POLL)) {
            Ok(result) => return Ok(result?),
            Err(_) => py
                .check_signals()
                .and_then(|()| watch(cancel.percent()))
                .inspect_err(|_| cancel.raise())?,
        }
    }
}
