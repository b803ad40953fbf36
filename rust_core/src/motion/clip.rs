//! A clip as it is stored, and the poses that it gives a rig frame by frame.

use serde::{Deserialize, Serialize};

use super::body::Body;
use super::capture::Capture;
use super::keys::{Easing, Keys};
use super::ready::{Motion, Ready};
use super::retarget::Retargeted;
use crate::rig::Rig;
use crate::warp::Pose;
use crate::{Error, Result, limits};

/// A time that is within this share of a frame of one is on it.
const ON_A_FRAME: f64 = 1e-6;

/// The least and the most that a speed, and an amount, may be.
const SPEEDS: (f64, f64) = (0.1, 10.0);
const AMOUNTS: (f64, f64) = (0.0, 2.0);

/// A named pose at a time, in seconds.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Key {
    time: f64,
    pose: String,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Own {
    Keys,
    Capture,
}

/// What a clip plays.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(untagged)]
pub enum Plays {
    Own(Own),
    Ready(Motion),
}

/// It keeps its keys and its capture while it plays something else, so trying a motion loses
/// nothing.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Clip {
    plays: Plays,
    keys: Vec<Key>,
    easing: Easing,
    capture: Option<Capture>,
    speed: f64,
    /// How large a ready motion is.
    amount: f64,
}

impl Clip {
    pub fn is_sound(&self) -> bool {
        (SPEEDS.0..=SPEEDS.1).contains(&self.speed)
            && (AMOUNTS.0..=AMOUNTS.1).contains(&self.amount)
            && self.keys.iter().all(|key| key.time >= 0.0)
            && self.capture.as_ref().is_none_or(Capture::is_sound)
    }

    /// Each thing that a clip can play, with the reason if a rig cannot.
    pub fn obstacles(rig: &Rig) -> Vec<(Plays, Option<String>)> {
        let moving = Motion::ALL.map(Plays::Ready).into_iter().chain([Plays::Own(Own::Capture)]);
        let tried =
            moving.map(|plays| (plays, body_for(rig, plays).err().map(|error| error.to_string())));
        tried.chain([(Plays::Own(Own::Keys), None)]).collect()
    }
}

fn refusal(message: &str) -> Error {
    Error::Pose(message.into())
}

/// The body that plays a ready motion or a capture.
fn body_for(rig: &Rig, plays: Plays) -> Result<Body<'_>> {
    let suits_four_legs = matches!(plays, Plays::Ready(Motion::Idle | Motion::Walk | Motion::Run));
    match Body::of(rig) {
        None => Err(refusal(
            "the figure has no limbs to move; draw them in the editor, or animate named poses",
        )),
        Some(body) if body.is_on_all_fours && !suits_four_legs => {
            Err(refusal("a figure on four legs has idle, walk and run; choose one of those"))
        }
        Some(body) => Ok(body),
    }
}

enum Player<'a> {
    Keys(Keys<'a>),
    Ready(Ready<'a>),
    Capture(Retargeted<'a>),
}

/// A clip on a rig.
pub struct Performance<'a> {
    player: Player<'a>,
    speed: f64,
}

/// The frames of some performances that play together.
#[derive(Debug, Clone, Copy)]
pub struct Timing {
    pub frames: usize,
    pub fps: u16,
    /// Whether the last frame leads on to the first. If not, it jumps there.
    pub loops: bool,
}

impl<'a> Performance<'a> {
    /// `named` gives the rig's pose of a name.
    pub fn new(
        clip: &Clip,
        rig: &'a Rig,
        named: impl Fn(&str) -> Option<&'a Pose>,
    ) -> Result<Self> {
        let player = match (clip.plays, &clip.capture) {
            (Plays::Own(Own::Keys), _) if clip.keys.is_empty() => {
                return Err(refusal("the clip has no keys; add a named pose to it"));
            }
            (Plays::Own(Own::Keys), _) => {
                let lost =
                    || refusal("a key names a pose that the rig has no more; take that key out");
                let keys = clip.keys.iter().map(|key| Some((key.time, named(&key.pose)?)));
                Player::Keys(Keys::new(
                    rig,
                    keys.collect::<Option<_>>().ok_or_else(lost)?,
                    clip.easing,
                ))
            }
            (Plays::Own(Own::Capture), None) => {
                return Err(refusal("the clip has no captured motion; give it a BVH file"));
            }
            (Plays::Own(Own::Capture), Some(capture)) => {
                Player::Capture(Retargeted::new(body_for(rig, clip.plays)?, capture))
            }
            (Plays::Ready(motion), _) => {
                Player::Ready(Ready::new(body_for(rig, clip.plays)?, motion, clip.amount))
            }
        };
        Ok(Self { player, speed: clip.speed })
    }

    fn seconds(&self) -> f64 {
        let own = match &self.player {
            Player::Keys(keys) => keys.seconds(),
            Player::Ready(ready) => ready.seconds(),
            Player::Capture(capture) => capture.seconds,
        };
        own / self.speed
    }

    fn loops(&self) -> bool {
        match &self.player {
            Player::Keys(keys) => keys.loops(),
            Player::Ready(_) => true,
            Player::Capture(_) => false,
        }
    }

    /// A ready motion goes round a whole number of times. Anything else stops at its end.
    pub fn at(&self, frame: usize, timing: Timing) -> Pose {
        let fps = f64::from(timing.fps);
        let time = self.speed * frame as f64 / fps;
        match &self.player {
            Player::Keys(keys) => keys.at(time),
            Player::Capture(capture) => capture.at(time),
            Player::Ready(ready) => {
                let rounds = (timing.frames as f64 / fps / self.seconds()).round().max(1.0);
                ready.at(rounds * frame as f64 / timing.frames as f64)
            }
        }
    }
}

impl Timing {
    /// It lasts as long as the longest. An end that is the beginning again is left out.
    pub fn of(all: &[Performance], fps: u16) -> Result<Self> {
        let seconds = all.iter().map(Performance::seconds).fold(0.0, f64::max);
        let loops = all.iter().all(Performance::loops);
        let frames = ((seconds * f64::from(fps) - ON_A_FRAME).ceil() + f64::from(!loops)).max(1.0);
        if frames > limits::FRAMES as f64 {
            return Err(Error::Limit(format!(
                "the clip has more than {} frames; shorten it, or give it fewer frames a second",
                limits::FRAMES
            )));
        }
        Ok(Self { frames: frames as usize, fps, loops })
    }

    pub fn seconds(self) -> f64 {
        self.frames as f64 / f64::from(self.fps)
    }
}
