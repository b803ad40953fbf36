//! Playing clips on bound figures, and writing the result.

use serde::Deserialize;

use super::Session;
use super::record::NamedPose;
use crate::export::{Export, Written};
use crate::motion::{Capture, Clip, Performance, Timing};
use crate::svg::Source;
use crate::warp::film::Role;
use crate::warp::{Binding, Pose};
use crate::{Cancel, Result};

/// A bound figure, the clip that it is to play, and the poses that its keys may name.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct ToAnimate {
    handle: u64,
    clip: Clip,
    poses: Vec<NamedPose>,
}

/// Writes the animation of at least one figure. They were bound in one call, with the same source.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Animate {
    source: Source,
    figures: Vec<ToAnimate>,
    export: Export,
}

impl ToAnimate {
    fn on<'a>(&'a self, binding: &'a Binding) -> Result<Performance<'a>> {
        let named = |name: &str| -> Option<&'a Pose> {
            Some(&self.poses.iter().find(|one| one.name == name)?.pose)
        };
        Performance::new(&self.clip, &binding.rig, named)
    }
}

impl Animate {
    pub fn run(self, session: &Session, cancel: &Cancel) -> Result<Written> {
        let bindings: Vec<_> =
            self.figures.iter().map(|one| session.get(one.handle)).collect::<Result<_>>()?;
        let performances = self.figures.iter().zip(&bindings).map(|(one, binding)| one.on(binding));
        let performances: Vec<Performance> = performances.collect::<Result<_>>()?;
        let timing = Timing::of(&performances, self.export.fps)?;
        let roles = bindings.iter().zip(&performances);
        let roles = roles.map(|(binding, own)| Role {
            binding,
            pose: Box::new(move |frame| own.at(frame, timing)),
        });
        self.source.open(|document| self.export.run(document, roles.collect(), timing, cancel))
    }
}

/// Reads the text of a BVH file with some name.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct ReadCapture {
    name: String,
    text: String,
}

impl ReadCapture {
    pub fn run(self) -> Result<Capture> {
        Capture::read(self.name, &self.text)
    }
}
