//! All that the core offers: a few coarse calls, each with a typed request and a typed reply.
//!
//! A call holds no state and takes whole documents, so any carrier that can pass bytes will do.
//! Requests and replies travel as JSON, and `sample_spheres/_api` has their Python side.

mod fill;
mod follow;
mod inspect;
mod pose;
mod sample;
mod shapes;
mod values;
pub mod wire;

use std::panic::{AssertUnwindSafe, catch_unwind};

use serde::{Deserialize, Serialize};

use crate::{Cancel, Error, Result, limits};

/// The version of the core, which is also that of the package.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The stack that a thread needs for the deepest document that the limits allow.
pub const STACK: usize = 64 << 20;

/// What a caller must know of the core before it sends a document.
#[derive(Serialize)]
struct About {
    version: &'static str,
    most_circles: usize,
    most_depth: usize,
}

const ABOUT: About =
    About { version: VERSION, most_circles: limits::CIRCLES, most_depth: limits::DEPTH };

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum Request {
    About,
    ReadShapes(shapes::ReadShapes),
    MakeShape(shapes::MakeShape),
    Sample(sample::Sample),
    Inspect(inspect::Inspect),
    Pose(pose::Pose),
    Follow(follow::Follow),
    TraceBack(pose::TraceBack),
    Appraise(fill::Appraise),
    Flex(fill::Flex),
    Fill(fill::Fill),
    Values(Vec<values::Question>),
}

#[derive(Serialize)]
#[serde(rename_all = "snake_case")]
enum Outcome<T> {
    Reply(T),
    Error(Error),
}

fn encode<T: Serialize>(result: Result<T>) -> Vec<u8> {
    let outcome = result.map_or_else(Outcome::Error, Outcome::Reply);
    serde_json::to_vec(&outcome).expect("replies have only strings as keys")
}

fn dispatch(request: Request, cancel: &Cancel) -> Vec<u8> {
    match request {
        Request::About => encode(Ok(ABOUT)),
        Request::ReadShapes(call) => encode(call.run(cancel)),
        Request::MakeShape(call) => encode(call.run(cancel)),
        Request::Sample(call) => encode(call.run(cancel)),
        Request::Inspect(call) => encode(call.run(cancel)),
        Request::Pose(call) => encode(call.run(cancel)),
        Request::Follow(call) => encode(Ok(call.run())),
        Request::TraceBack(call) => encode(call.run(cancel)),
        Request::Appraise(call) => encode(call.run(cancel)),
        Request::Flex(call) => encode(call.run(cancel)),
        Request::Fill(call) => encode(call.run(cancel)),
        Request::Values(questions) => {
            encode(Ok(Vec::from_iter(questions.iter().map(values::answer))))
        }
    }
}

/// Runs `work`, and turns a panic into an error that asks for a report.
pub fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let cause = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no cause given");
        Err(Error::Internal(cause.into()))
    })
}

/// The reply to a request, or the error that it met. It runs on the current rayon pool, whose
/// threads need [`STACK`].
pub fn answer(request: &[u8], cancel: &Cancel) -> Vec<u8> {
    let work = || {
        let request =
            serde_json::from_slice(request).map_err(|e| Error::Internal(e.to_string()))?;
        Ok(dispatch(request, cancel))
    };
    guarded(work).unwrap_or_else(|error| encode::<()>(Err(error)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::{Value, json};

    fn call(request: &Value, cancel: &Cancel) -> Value {
        serde_json::from_slice(&answer(request.to_string().as_bytes(), cancel)).unwrap()
    }

    #[test]
    fn a_call_gives_its_reply_or_its_error() {
        let path = |data| json!({"make_shape": {"path": {"data": data, "even_odd": false}}});
        assert_eq!(call(&path("M0 0H4V2H0Z"), &Cancel::default())["reply"]["area"], 8.0);
        assert_eq!(call(&path("M0 0H4"), &Cancel::default())["error"]["kind"], "input");
        assert_eq!(call(&json!({"paint": 1}), &Cancel::default())["error"]["kind"], "internal");
    }

    #[test]
    fn a_cancelled_call_stops() {
        let cancel = Cancel::default();
        cancel.raise();
        let request = json!({"make_shape": {"path": {"data": "M0 0H4V2H0Z", "even_odd": false}}});
        assert_eq!(call(&request, &cancel)["error"]["kind"], "cancelled");
    }
}
