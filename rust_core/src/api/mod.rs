//! All that the core offers: a few coarse calls, each with a typed request and a typed reply.
//!
//! Requests and replies travel as JSON, so any carrier that can pass bytes will do. A call takes a
//! whole document, and only a binding outlives it, in the caller's [`Session`]. The types of
//! `sample_spheres/_api/messages.pyi` are written from those here, by `python_types`.

mod animation;
mod binding;
mod casting;
mod editing;
mod fill;
mod finding;
mod inspect;
mod painting;
#[cfg(test)]
mod python_types;
mod record;
mod rigging;
mod sample;
mod shapes;
mod values;
pub mod wire;

use std::panic::{AssertUnwindSafe, catch_unwind};

use serde::{Deserialize, Serialize};

pub use binding::Session;

use crate::motion::Clip;
use crate::rig::Rig;
use crate::{Cancel, Error, Result, limits};

/// The version of the core, which is also that of the package.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The stack that a thread needs for the deepest document that the limits allow.
pub const STACK: usize = 64 << 20;

/// What a caller must know of the core before it sends a document.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
struct About {
    version: &'static str,
    most_circles: usize,
    most_depth: usize,
}

const ABOUT: About =
    About { version: VERSION, most_circles: limits::CIRCLES, most_depth: limits::DEPTH };

#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
enum Request {
    About,
    ReadShape(shapes::ReadShape),
    MakeShape(shapes::MakeShape),
    SampleShape(sample::SampleShape),
    Inspect(inspect::Inspect),
    RigFigures(rigging::RigFigures),
    FreePart(rigging::FreePart),
    Pick(rigging::Pick),
    FindRigs(finding::FindRigs),
    ReadPins(editing::ReadPins),
    EditRig(editing::EditRig),
    Bind(binding::Bind),
    Solve(binding::Solve),
    Draw(Vec<binding::ToDraw>),
    Tints(u64),
    Release(Vec<u64>),
    Obstacles(Rig),
    ReadCapture(animation::ReadCapture),
    Animate(animation::Animate),
    Appraise(casting::Appraise),
    FindPicture(casting::FindPicture),
    Flex(fill::Flex),
    Fill(fill::Fill),
    Values(Vec<values::Question>),
}

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
enum Outcome<T> {
    Reply(T),
    Error(Error),
}

impl<T> From<Result<T>> for Outcome<T> {
    fn from(result: Result<T>) -> Self {
        result.map_or_else(Self::Error, Self::Reply)
    }
}

fn encode<T: Serialize>(result: Result<T>) -> Vec<u8> {
    serde_json::to_vec(&Outcome::from(result)).expect("replies have only strings as keys")
}

fn dispatch(request: Request, session: &Session, cancel: &Cancel) -> Vec<u8> {
    match request {
        Request::About => encode(Ok(ABOUT)),
        Request::ReadShape(call) => encode(call.run(cancel)),
        Request::MakeShape(call) => encode(call.run(cancel)),
        Request::SampleShape(call) => encode(call.run(cancel)),
        Request::Inspect(call) => encode(call.run(cancel)),
        Request::RigFigures(call) => encode(call.run(cancel)),
        Request::FreePart(call) => encode(call.run(cancel)),
        Request::Pick(call) => encode(call.run(cancel)),
        Request::EditRig(call) => encode(Ok(call.run())),
        Request::FindRigs(call) => encode(call.run(cancel)),
        Request::ReadPins(call) => encode(Ok(call.run())),
        Request::Bind(call) => encode(call.run(session, cancel)),
        Request::Solve(call) => encode(call.run(session, cancel)),
        Request::Draw(figures) => encode(binding::draw(&figures, session, cancel)),
        Request::Tints(handle) => encode(session.tints(handle, cancel)),
        Request::Release(handles) => {
            session.release(&handles);
            encode(Ok(()))
        }
        Request::Obstacles(rig) => encode(Ok(Clip::obstacles(&rig))),
        Request::ReadCapture(call) => encode(call.run()),
        Request::Animate(call) => encode(call.run(session, cancel)),
        Request::Appraise(call) => encode(call.run(cancel)),
        Request::FindPicture(call) => encode(call.run(cancel)),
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
pub fn answer(request: &[u8], session: &Session, cancel: &Cancel) -> Vec<u8> {
    let work = || {
        let request =
            serde_json::from_slice(request).map_err(|e| Error::Internal(e.to_string()))?;
        Ok(dispatch(request, session, cancel))
    };
    guarded(work).unwrap_or_else(|error| encode::<()>(Err(error)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::{Value, json};

    fn call(request: &Value, cancel: &Cancel) -> Value {
        serde_json::from_slice(&answer(request.to_string().as_bytes(), &Session::default(), cancel))
            .unwrap()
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
