//! The elements that animate an SVG file without a script.

use super::keys::{EVEN, Key, switches};
use super::numbers::{FINE, SHARES};
use crate::motion::Timing;

fn times(frames: impl Iterator<Item = f64>, timing: Timing) -> String {
    let shares = FINE.list(frames.map(|frame| frame / timing.frames as f64), ';');
    format!(r#"keyTimes="{shares}" dur="{}s" repeatCount="indefinite""#, FINE.of(timing.seconds()))
}

/// The attributes that play some keys. `value` spells that of a frame.
fn playing(keys: &[Key], timing: Timing, value: impl Fn(usize) -> String) -> String {
    let values = Vec::from_iter(keys.iter().map(|key| value(key.value))).join(";");
    let mut text =
        format!(r#"values="{values}" {}"#, times(keys.iter().map(|key| key.frame as f64), timing));
    if keys.iter().any(|key| key.easing != EVEN) {
        let spline = |key: &Key| SHARES.list([EVEN[0], key.easing[0], EVEN[1], key.easing[1]], ' ');
        let splines = Vec::from_iter(keys[..keys.len() - 1].iter().map(spline)).join(";");
        text += &format!(r#" calcMode="spline" keySplines="{splines}""#);
    }
    text
}

/// The animation of an attribute, unless it has no keys.
pub fn animate(
    name: &str,
    keys: &[Key],
    timing: Timing,
    value: impl Fn(usize) -> String,
) -> String {
    match keys {
        [] => String::new(),
        _ => format!(r#"<animate attributeName="{name}" {}/>"#, playing(keys, timing, value)),
    }
}

/// The same for a transform of one `kind`. SMIL has none of a whole matrix.
pub fn transform(
    kind: &str,
    keys: &[Key],
    timing: Timing,
    value: impl Fn(usize) -> String,
) -> String {
    match keys {
        [] => String::new(),
        _ => format!(
            r#"<animateTransform attributeName="transform" type="{kind}" {}/>"#,
            playing(keys, timing, value)
        ),
    }
}

pub fn display(is_shown: bool) -> &'static str {
    if is_shown { "inline" } else { "none" }
}

/// The animation that shows an element only in some frames.
pub fn showing(shown: &[bool], timing: Timing) -> String {
    let switches = switches(shown, timing);
    let values = Vec::from_iter(switches.iter().map(|one| display(one.1))).join(";");
    let times = times(switches.iter().map(|one| one.0), timing);
    format!(r#"<animate attributeName="display" calcMode="discrete" values="{values}" {times}/>"#)
}
