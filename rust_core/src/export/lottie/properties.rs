//! Lottie's values, which are fixed or have keys, and the transforms that are made of them.

use kurbo::{Affine, Vec2};

use crate::export::keys::{self, Carriage, EVEN, Key};
use crate::export::numbers::{Precision, SHARES};
use crate::motion::Timing;
use crate::warp::film::{self, Layer, Stretch, at};

pub fn list(items: Vec<String>) -> String {
    format!("[{}]", items.join(","))
}

pub fn fixed(value: &str) -> String {
    format!(r#"{{"a":0,"k":{value}}}"#)
}

fn easing([first, second]: [f64; 2]) -> String {
    let [a, b, c, d] = [EVEN[0], first, EVEN[1], second].map(|own| SHARES.of(own));
    format!(r#""o":{{"x":{a},"y":{b}}},"i":{{"x":{c},"y":{d}}}"#)
}

/// `value` spells that of a frame, without the brackets that a key has around it. rlottie crashes
/// if a key before the last has no easing, and freezes if the last has one.
pub fn keyed(keys: &[Key], value: impl Fn(usize) -> String) -> String {
    let key = |(i, key): (usize, &Key)| {
        let pace =
            if i + 1 < keys.len() { format!("{},", easing(key.easing)) } else { String::new() };
        format!(r#"{{{pace}"t":{},"s":[{}]}}"#, key.frame, value(key.value))
    };
    format!(r#"{{"a":1,"k":{}}}"#, list(keys.iter().enumerate().map(key).collect()))
}

/// The keys of a transform, from its anchor to its opacity.
pub fn transform(
    anchor: &str,
    position: &str,
    scale: &str,
    rotation: &str,
    opacity: &str,
) -> String {
    format!(r#""a":{anchor},"p":{position},"s":{scale},"r":{rotation},"o":{opacity}"#)
}

/// Players differ on skews. So a linear map is played as a turn by some degrees, a scaling in
/// percent, and another turn.
pub fn without_skew(map: Affine) -> (f64, [f64; 2], f64) {
    let [a, b, c, d, ..] = map.as_coeffs();
    let (similar, mirrored) = (Vec2::new(a + d, b - c) / 2.0, Vec2::new(a - d, b + c) / 2.0);
    let [first, last] =
        [-1.0, 1.0].map(|sign| ((similar.atan2() + sign * mirrored.atan2()) / 2.0).to_degrees());
    (first, [1.0, -1.0].map(|sign| 100.0 * (similar.hypot() + sign * mirrored.hypot())), last)
}

#[derive(Clone, Copy)]
pub struct Properties {
    pub timing: Timing,
    pub tolerance: f64,
}

impl Properties {
    /// A number or a point in each frame.
    pub fn numbers(&self, values: &[Vec<f64>], precision: Precision) -> String {
        let value = |frame: usize| precision.list(at(values, frame).iter().copied(), ',');
        match (&keys::keys(values, self.tolerance, self.timing)[..], values[0].len()) {
            ([], 1) => fixed(&value(0)),
            ([], _) => fixed(&format!("[{}]", value(0))),
            (keys, _) => keyed(keys, value),
        }
    }

    /// An opacity that is full in some frames, and none in the others.
    pub fn showing(&self, shown: &[bool]) -> String {
        let switches = keys::switches(shown, self.timing);
        let held = |&(time, is_shown): &(f64, bool)| {
            format!(r#"{{{},"t":{time},"s":[{}],"h":1}}"#, easing(EVEN), 100 * u8::from(is_shown))
        };
        let end = format!(
            r#"{{"t":{},"s":[{}]}}"#,
            self.timing.frames + 1,
            100 * u8::from(switches[switches.len() - 1].1)
        );
        format!(r#"{{"a":1,"k":{}}}"#, list(switches.iter().map(held).chain([end]).collect()))
    }

    pub fn unmoved(&self, opacity: &str) -> String {
        transform(&fixed("[0,0]"), &fixed("[0,0]"), &fixed("[100,100]"), &fixed("0"), opacity)
    }

    /// The transforms that stretch some layers, the innermost first.
    pub fn stretched(&self, stretch: &Stretch, layers: &[Layer]) -> [String; 3] {
        let (scalings, tolerance) = keys::scalings(stretch, layers, self.tolerance);
        let [diagonal, upright] = scalings.map(|own| {
            let percents =
                Vec::from_iter(own.iter().map(|own| vec![100.0 * own[0], 100.0 * own[1]]));
            Self { tolerance: 100.0 * tolerance, ..*self }.numbers(&percents, SHARES)
        });
        let centre =
            fixed(&format!("[{}]", SHARES.list([stretch.centre.x, stretch.centre.y], ',')));
        let own = |scale: &str, degrees: &str| {
            transform(&centre, &centre, scale, &fixed(degrees), &fixed("100"))
        };
        [own(&fixed("[100,100]"), "-45"), own(&diagonal, "45"), own(&upright, "0")]
    }

    /// The transform that carries some layers.
    pub fn moved(&self, motions: &[Affine], layers: &[Layer]) -> String {
        let carried = film::bounds(layers).unwrap_or_default();
        let Carriage { pivot, shifts, degrees, tolerances, timing } =
            Carriage::new(motions, carried, self.tolerance, self.timing);
        let precision = Precision::within(self.tolerance, true);
        let places =
            Vec::from_iter(shifts.iter().map(|shift| vec![pivot.x + shift[0], pivot.y + shift[1]]));
        let [for_places, for_turns] = tolerances.map(|tolerance| Self { timing, tolerance });
        let anchor = self.numbers(&[vec![pivot.x, pivot.y]], precision);
        let (position, rotation) =
            (for_places.numbers(&places, precision), for_turns.numbers(&degrees, SHARES));
        transform(&anchor, &position, &fixed("[100,100]"), &rotation, &fixed("100"))
    }
}
