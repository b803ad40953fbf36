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

/// What the calls of one process share.
pub struct Runtime {
    process: u32,
    pool: ThreadPool,
    pub session: api::Session,
}

/// A forked child has none of its parent's threads, so it makes a runtime of its own.
/// The lock is taken only with the GIL, which `os.fork` holds too, so no child finds it locked.
pub fn of_process(_: Python<'_>) -> PyResult<&'static Runtime> {
    static CURRENT: Mutex<Option<&'static Runtime>> = Mutex::new(None);
    let (mut current, process) =
        (CURRENT.lock().unwrap_or_else(PoisonError::into_inner), std::process::id());
    if let Some(runtime) = current.filter(|runtime| runtime.process == process) {
        return Ok(runtime);
    }
    let pool = ThreadPoolBuilder::new().stack_size(api::STACK).build().map_err(|error| {
        SampleSpheresError::new_err(format!(
            "cannot start threads ({error}); set RAYON_NUM_THREADS=1"
        ))
    })?;
    Ok(current.insert(Box::leak(Box::new(Runtime { process, pool, session: Default::default() }))))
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
    of_process(py)?.pool.spawn(move || drop(sender.send(api::guarded(|| work(&flag)))));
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
