//! Comparing what was written with what a file holds now, by value and not by spelling.
//!
//! Inkscape rewrites whatever it touches: `red` becomes `#ff0000`, path data becomes relative,
//! numbers are rounded and defaults are spelt out. None of that is an edit.

use kurbo::{Affine, BezPath, PathEl, PathSeg, Point, Shape};
use serde::Serialize;
use svgtypes::{Color, Length};

use super::rounding::{self, Token};
use super::{path_data, units};
use crate::geometry::{best_fit, polyline};

/// Inkscape writes a number smaller than this as zero.
const NEGLIGIBLE: f64 = 1e-7;

/// A change smaller than this share of a path's size is taken for the noise of an editor's sums.
const PATH_NOISE: f64 = 1e-5;

/// Keeps the fit to a straight path solvable, and is too weak to disturb any other fit.
const SLIGHTEST_HOLD: f64 = 1e-9;

/// What leaving an attribute out means, for those that Inkscape spells out unasked.
fn default_value(name: &str) -> Option<&'static str> {
    match name {
        "x" | "y" | "cx" | "cy" | "x1" | "y1" | "offset" => Some("0"),
        "width" | "height" => Some("100%"),
        "opacity" | "stop-opacity" => Some("1"),
        "display" => Some("inline"),
        "clip-path" | "mask" | "filter" => Some("none"),
        _ => None,
    }
}

/// Whether an attribute or a property still has the value that was written.
pub fn same_value(name: &str, written: Option<&str>, now: Option<&str>) -> bool {
    if matches!(name, "transform" | "gradientTransform" | "patternTransform") {
        return same_transform(written.unwrap_or(""), now.unwrap_or(""));
    }
    let default = default_value(name);
    let (Some(written), Some(now)) = (written.or(default), now.or(default)) else {
        return written == now;
    };
    if written == now {
        return true;
    }
    if name == "d" {
        return path_motion(written, now).is_some_and(|motion| motion.map == Affine::IDENTITY);
    }
    if let (Ok(written), Ok(now)) = (written.parse::<Color>(), now.parse::<Color>()) {
        return written == now;
    }
    if let (Some(written), Some(value)) = (plain_number(name, written), plain_number(name, now)) {
        return rounds_to(written, value, rounding::digits(now));
    }
    same_tokens(written, now)
}

/// A single number, whatever unit it is spelt in, unless it depends on its surroundings.
fn plain_number(name: &str, text: &str) -> Option<f64> {
    let length: Length = text.trim().parse().ok()?;
    let is_share = name == "offset" || name.ends_with("opacity");
    let whole = if is_share { 1.0 } else { f64::NAN };
    Some(units::resolve(length, whole, f64::NAN)).filter(|number| number.is_finite())
}

fn rounds_to(written: f64, now: f64, digits: usize) -> bool {
    // Inkscape keeps lengths and styles in single precision, which holds about seven digits.
    let step = rounding::step(now, digits).max(written.abs() * 2.0 * f64::from(f32::EPSILON));
    (written - now).abs() <= (0.6 * step).max(NEGLIGIBLE)
}

fn same_tokens(written: &str, now: &str) -> bool {
    let without_px = |text| rounding::tokens(text).filter(|&token| token != Token::Word("px"));
    let digits = rounding::digits(now);
    let same = |pair: (Token, Token)| match pair {
        (Token::Number { value: a, .. }, Token::Number { value: b, .. }) => rounds_to(a, b, digits),
        (a, b) => a == b,
    };
    without_px(written).count() == without_px(now).count()
        && without_px(written).zip(without_px(now)).all(same)
}

fn same_transform(written: &str, now: &str) -> bool {
    let matrix = |text| units::parse_transform(text).unwrap_or(Affine::IDENTITY).as_coeffs();
    let (before, after) = (matrix(written), matrix(now));
    let precision = rounding::step(1.0, rounding::digits(now));
    // A turn about a point is written with that point, whose rounding moves everything.
    let largest = rounding::tokens(now).fold(1.0, |largest: f64, token| match token {
        Token::Number { value, .. } => largest.max(value.abs()),
        Token::Word(_) => largest,
    });
    let reach = if now.contains("rotate") { 2.0 * largest } else { 1.0 };
    let tolerance = |i: usize| match i {
        0..4 => precision * after[i].abs().max(1.0),
        _ => rounding::step(after[i].abs().max(reach), rounding::digits(now)),
    };
    (0..6).all(|i| (before[i] - after[i]).abs() <= tolerance(i).max(NEGLIGIBLE))
}

/// How an editor has moved a path by rewriting its data.
#[derive(Debug, Clone, Copy, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct PathMotion {
    /// From the path as written to the path as it is. Exactly the identity if it has not moved.
    pub map: Affine,
    /// How far rounding may have moved any of its points.
    pub rounding: f64,
    /// The box of the path as written.
    pub bounds: kurbo::Rect,
}

/// The subpaths that draw something, each with whether it is closed.
fn drawn_subpaths(path: &BezPath) -> Vec<(Vec<PathSeg>, bool)> {
    let drawn = |subpath: &[PathEl]| {
        let segments: Vec<_> = kurbo::segments(subpath.iter().copied()).collect();
        (!segments.is_empty()).then(|| (segments, subpath.last() == Some(&PathEl::ClosePath)))
    };
    path_data::subpaths(path).filter_map(drawn).collect()
}

/// A control point as it was written, and as it is now.
struct Pair {
    before: Point,
    after: Point,
    /// Whether an editor may have written it relative to the point before it.
    is_relative: bool,
}

/// The corresponding control points of two paths, if they have the same nodes.
fn corresponding_points(written: &BezPath, now: &BezPath) -> Option<Vec<Pair>> {
    let (written, now) = (drawn_subpaths(written), drawn_subpaths(now));
    if written.len() != now.len() {
        return None;
    }
    let mut pairs = Vec::new();
    for ((before, was_closed), (after, is_closed)) in written.iter().zip(&now) {
        // Rounding can open a gap at the end of a closed subpath, which one more line then closes.
        let shared = before.len().min(after.len());
        let surplus = [&before[shared..], &after[shared..]].concat();
        let only_closes = matches!(surplus[..], [] | [PathSeg::Line(_)]);
        if was_closed != is_closed || !(surplus.is_empty() || (*is_closed && only_closes)) {
            return None;
        }
        for (i, (a, b)) in before.iter().zip(after).enumerate() {
            let (a, b) = (a.to_cubic(), b.to_cubic());
            let is_relative = !(*is_closed && i + 1 == shared);
            let ends = [(a.p1, b.p1), (a.p2, b.p2), (a.p3, b.p3)];
            pairs.push(Pair { before: a.p0, after: b.p0, is_relative: false });
            pairs.extend(ends.map(|(before, after)| Pair { before, after, is_relative }));
        }
    }
    Some(pairs)
}

/// The affine map that turned the `written` path data into what it is `now`, or `None` if the
/// path was edited in any other way.
pub fn path_motion(written: &str, now: &str) -> Option<PathMotion> {
    let [before, after] = [written, now].map(|data| path_data::parse(data, path_data::FINE_ARCS).0);
    let bounds = before.path.bounding_box();
    if written == now {
        return Some(PathMotion { map: Affine::IDENTITY, rounding: 0.0, bounds });
    }
    let pairs = corresponding_points(&before.path, &after.path)?;
    let extent = polyline::bounds(pairs.iter().map(|pair| pair.after)).unwrap_or_default();
    let magnitude = [extent.x0, extent.y0, extent.x1, extent.y1].map(f64::abs);
    let step = rounding::step(magnitude.into_iter().fold(0.0, f64::max), rounding::digits(now))
        .max(PATH_NOISE * extent.size().max_side());
    let rounding = rounding::accumulated(step, after.path.elements().len());

    // Rounding errors add up slowly along a path, whereas a dragged node is off all at once.
    let explains = |map: &Affine| {
        let error = |pair: &Pair| *map * pair.before - pair.after;
        let is_gradual = |two: &[Pair]| {
            let jump = error(&two[1]) - error(&two[0]);
            !two[1].is_relative || jump.hypot() <= rounding::STEPS_PER_SEGMENT * step
        };
        pairs.iter().all(|pair| error(pair).hypot() <= rounding) && pairs.windows(2).all(is_gradual)
    };
    let matches = || pairs.iter().map(|pair| (pair.before, pair.after, 1.0));
    let simplest_first = [
        Affine::IDENTITY,
        best_fit::translation(matches()),
        best_fit::similarity(matches()),
        best_fit::affinity(matches(), SLIGHTEST_HOLD),
    ];
    let map = simplest_first.into_iter().find(explains)?;
    Some(PathMotion { map, rounding, bounds })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn respelling_is_no_edit() {
        for (name, written, now) in [
            ("fill", Some("red"), Some("#ff0000")),
            ("font-family", Some("DejaVu Sans"), Some("'DejaVu Sans'")),
            ("font-size", Some("12pt"), Some("16px")),
            ("offset", Some("50%"), Some("0.5")),
            ("stroke-dasharray", Some("20,10.123456"), Some("20, 10.12")),
            ("x", None, Some("0")),
            ("transform", Some("matrix(0.8660254,0.5,-0.5,0.8660254,0,0)"), Some("rotate(30)")),
            ("d", Some("M 1,1 L 9,1 L 9,9 L 1,1 Z"), Some("m1 1h8v8z")),
        ] {
            assert!(same_value(name, written, now), "{name}");
        }
    }

    #[test]
    fn small_edits_are_edits() {
        for (name, written, now) in [
            ("fill", Some("red"), Some("#fe0000")),
            ("fill", Some("url(#a-1.0)"), Some("url(#a-1)")),
            ("stdDeviation", Some("1"), Some("1.01")),
            ("fill", None, Some("black")),
            ("transform", Some("translate(100)"), Some("translate(101)")),
            ("d", Some("M1 1H9V9H1Z"), Some("M1 1H9V9.1H1Z")),
            ("d", Some("M1 1H9V9Z"), Some("M1 1H9V9H1Z")),
        ] {
            assert!(!same_value(name, written, now), "{name}");
        }
    }

    #[test]
    fn a_move_is_found_through_coarse_rounding() {
        let written = "M 100.12345,20.54321 C 120.5,30.25 140.125,10.75 160.98765,20.13579 Z";
        let now = "m 107.1,7.543 c 20.4,9.707 40,-9.793 60.9,-0.407 z";
        let [.., x, y] = path_motion(written, now).unwrap().map.as_coeffs();
        assert!((x - 7.0).abs() < 0.05 && (y + 13.0).abs() < 0.05);
    }
}
