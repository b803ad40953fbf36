//! Reading a BVH file: a tree of joints, and a row of numbers for each frame.
//!
//! The crates for this are not kept up, and trust the counts that a file states.

use std::iter::Peekable;
use std::str::SplitAsciiWhitespace;

use super::space::{Turn, Vec3};
use crate::{Error, Result, limits};

/// A number in a file is at most this large, so that no sum of them overflows.
const LARGEST: f64 = 1e12;

#[derive(Clone, Copy)]
enum Channel {
    /// Along or about the axis with this number.
    Position(usize),
    Rotation(usize),
}

pub struct Joint {
    /// In lower case. The end of a chain has none.
    pub name: String,
    /// It comes earlier in the list.
    pub parent: Option<usize>,
    offset: Vec3,
    channels: Vec<Channel>,
}

pub struct Bvh {
    pub joints: Vec<Joint>,
    pub frames: usize,
    /// The seconds from one frame to the next.
    pub step: f64,
    numbers: Vec<f32>,
}

pub fn refusal(cause: &str, remedy: &str) -> Error {
    Error::Input(format!("the BVH file {cause}; {remedy}"))
}

fn damaged(cause: &str) -> Error {
    refusal(cause, "export it again")
}

fn too_large(what: &str) -> Error {
    Error::Limit(format!(
        "the BVH file has more than {what}; cut it down to the part that you need"
    ))
}

struct Words<'a>(Peekable<SplitAsciiWhitespace<'a>>);

impl<'a> Words<'a> {
    fn next(&mut self) -> Result<&'a str> {
        self.0.next().ok_or_else(|| damaged("is cut short before its first frame"))
    }

    fn misplaced(word: &str, due: &str) -> Error {
        damaged(&format!("has {:?} where {due} is due", String::from_iter(word.chars().take(24))))
    }

    fn number(&mut self) -> Result<f64> {
        let word = self.next()?;
        let number = word.parse().ok().filter(|number: &f64| number.abs() < LARGEST);
        number.ok_or_else(|| Self::misplaced(word, "a number"))
    }

    /// Passes over some words, whatever their case and the spaces between them.
    fn expect(&mut self, due: &str) -> Result<()> {
        let mut left = &*due.to_ascii_lowercase().replace(' ', "");
        while !left.is_empty() {
            let word = self.next()?;
            let rest = left.strip_prefix(&word.to_ascii_lowercase());
            left = rest.ok_or_else(|| Self::misplaced(word, due))?;
        }
        Ok(())
    }

    fn channel(&mut self) -> Result<Channel> {
        let word = self.next()?;
        let lower = word.to_ascii_lowercase();
        let axis = lower.chars().next().and_then(|first| "xyz".find(first));
        match axis.map(|axis| (axis, &lower[1..])) {
            Some((axis, "position")) => Ok(Channel::Position(axis)),
            Some((axis, "rotation")) => Ok(Channel::Rotation(axis)),
            _ => Err(Self::misplaced(word, "a channel")),
        }
    }

    /// A joint, from its name to its last channel. A name may have spaces, and touch its brace.
    fn joint(&mut self, parent: Option<usize>, is_end: bool) -> Result<Joint> {
        let mut name = String::new();
        while !name.ends_with('{') {
            name += &self.next()?.to_lowercase();
        }
        name.truncate(if is_end { 0 } else { name.len() - 1 });
        self.expect("OFFSET")?;
        let offset = Vec3([self.number()?, self.number()?, self.number()?]);
        let has_channels = self.0.next_if(|word| word.eq_ignore_ascii_case("channels")).is_some();
        let count = if has_channels { self.number()? as usize } else { 0 };
        let channels = (0..count).map(|_| self.channel()).collect::<Result<_>>()?;
        Ok(Joint { name, parent, offset, channels })
    }

    fn hierarchy(&mut self) -> Result<Vec<Joint>> {
        let (mut joints, mut open) = (Vec::new(), Vec::new());
        loop {
            let word = self.next()?;
            match (&*word.to_ascii_lowercase(), open.last().copied()) {
                ("motion", None) if !joints.is_empty() => return Ok(joints),
                ("}", Some(_)) => drop(open.pop()),
                (kind @ "root", parent @ None) | (kind @ ("joint" | "end"), parent @ Some(_)) => {
                    open.push(joints.len());
                    joints.push(self.joint(parent, kind == "end")?);
                }
                _ => return Err(Self::misplaced(word, "a joint")),
            }
            if joints.len() > limits::CAPTURED_JOINTS {
                return Err(too_large(&format!("{} joints", limits::CAPTURED_JOINTS)));
            }
        }
    }
}

impl Bvh {
    pub fn parse(text: &str) -> Result<Self> {
        let mut words =
            Words(text.trim_start_matches('\u{feff}').split_ascii_whitespace().peekable());
        words.expect("HIERARCHY").map_err(|_| {
            refusal("does not begin with HIERARCHY, so it is no BVH file", "choose another")
        })?;
        let joints = words.hierarchy()?;
        words.expect("Frames:")?;
        let frames = words.number()? as usize;
        words.expect("Frame Time:")?;
        let step = words.number()?;
        let width: usize = joints.iter().map(|joint| joint.channels.len()).sum();
        if frames == 0 || width == 0 || step <= 0.0 {
            return Err(damaged("has no frames, or no time between them"));
        }
        if (frames - 1) as f64 * step > limits::CAPTURED_SECONDS {
            return Err(too_large(&format!("{} seconds", limits::CAPTURED_SECONDS)));
        }
        let (mut numbers, found) = (Vec::new(), words.0.clone().count() / width);
        if found < frames {
            return Err(damaged(&format!("is cut short after {found} of its {frames} frames")));
        }
        for _ in 0..frames * width {
            numbers.push(words.number()? as f32);
        }
        Ok(Self { joints, frames, step, numbers })
    }

    /// Where each joint is in a frame.
    pub fn places(&self, frame: usize) -> Vec<Vec3> {
        let mut numbers = self.numbers[frame * (self.numbers.len() / self.frames)..].iter();
        let mut placed: Vec<(Vec3, Turn)> = Vec::new();
        for joint in &self.joints {
            let (origin, outer) = joint.parent.map_or((Vec3::ZERO, Turn::NONE), |one| placed[one]);
            let (mut offset, mut turn) = (joint.offset, outer);
            for (channel, &number) in joint.channels.iter().zip(&mut numbers) {
                match *channel {
                    Channel::Position(axis) => offset.0[axis] = f64::from(number),
                    Channel::Rotation(axis) => {
                        turn = turn.then(axis, f64::from(number).to_radians())
                    }
                }
            }
            placed.push((origin + outer.apply(offset), turn));
        }
        placed.into_iter().map(|one| one.0).collect()
    }
}
