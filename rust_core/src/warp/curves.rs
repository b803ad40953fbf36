//! Taking a path through a warp, with as few new nodes as the tolerance allows.
//!
//! Nodes go where the warp takes them, and their handles are turned by the warp's linear map at
//! the node. Both handles of a node turn by the same map, so a smooth node stays smooth and a
//! corner stays a corner. Only the handles' lengths are fitted.

use kurbo::{Affine, BezPath, CubicBez, Line, ParamCurve, ParamCurveDeriv, PathSeg, Point, Vec2};

use super::embedding::{Embedding, Segment, test_parameters};
use super::field::{FARTHEST, Field};
use crate::geometry::{best_fit, polyline};
use crate::svg::path_data;
use crate::svg::stroke::directions;

/// How far a fitted curve may be from the true warp at the points tested, as a share of the
/// drawing's size. The promise is 0.1%, and the rest is kept for the stretches between them.
pub const FIT: f64 = 7e-4;

/// Curves that one segment becomes at most, in case it runs far outside the mesh.
pub const MOST_PIECES: usize = 64;

/// The artwork lies within this distance of the origin, in x and in y, with some room to spare.
const ARTWORK_REACH: f64 = 0.6;

/// Beyond the artwork, the tolerance grows by this share of the distance.
const LOOSENING: f64 = 0.2;

/// A parameter slides by at most this in one step, so that it cannot jump to another bend.
const LONGEST_SLIDE: f64 = 0.1;

/// What error along a curve counts for, beside error across it. Found by trial.
const LENGTHWISE_WEIGHT: f64 = 0.1;

/// The shortest and the longest handle, as shares of the curve's length. A shorter one would lose
/// its direction in rounding, and a longer one makes a loop.
const HANDLE_RANGE: (f64, f64) = (0.01, 2.0);

/// Rounds of fitting the handles. A curve that does not fit by then hardly ever does.
const FITTING_ROUNDS: usize = 6;

/// Between two test points the true warp is not known, so a curve may stray a little more there.
/// With [`FIT`] this stays within the promised 0.1%.
const BETWEEN_TESTS: f64 = 1.3;

/// Halvings in the search for the longest piece that fits: at least, and at most.
const HALVINGS: (usize, usize) = (3, 12);

/// A straight segment may turn against a smooth neighbour by this angle, which nobody can see.
const INVISIBLE_KINK: f64 = 1e-4;

/// Artwork is written to this share of its size, which is finer than Inkscape keeps it.
const PRECISION: f64 = 1e-7;

/// A path of the unit frame as path data in the space that `to_unit` maps from.
pub fn path_data_in(to_unit: Affine, path: &BezPath) -> String {
    path_data::write(&(to_unit.inverse() * path), PRECISION / to_unit.spectral_norm())
}

/// The warp of a path.
#[derive(Debug, Clone, Default)]
pub struct Bent {
    pub path: BezPath,
    /// Whether a segment on the artwork needed more than [`MOST_PIECES`], and so strays.
    pub strays: bool,
}

/// A segment with even speed if it is straight, as [`PathSeg::to_cubic`] does not give.
pub fn raised(segment: PathSeg) -> CubicBez {
    match segment {
        PathSeg::Line(Line { p0, p1 }) => {
            CubicBez::new(p0, p0.lerp(p1, 1.0 / 3.0), p0.lerp(p1, 2.0 / 3.0), p1)
        }
        _ => segment.to_cubic(),
    }
}

/// The tolerance at a point. Far outside the artwork lie only clips and what they cut off, so
/// it widens there.
fn tolerance(p: Point) -> f64 {
    FIT + LOOSENING * (p.x.abs().max(p.y.abs()) - ARTWORK_REACH).max(0.0)
}

/// A point that a curve should pass near, and the parameter at which it does.
pub struct Sample {
    pub t: f64,
    pub p: Point,
    pub tolerance: f64,
}

/// Slides each parameter towards its point's foot on `curve`, and tells if all are near enough.
pub fn project(curve: CubicBez, samples: &mut [Sample]) -> bool {
    let (velocity, mut fits) = (curve.deriv(), true);
    for Sample { t, p, tolerance } in samples {
        let (v, before) = (velocity.eval(*t).to_vec2(), *p - curve.eval(*t));
        let slide = before.dot(v) / v.hypot2().max(f64::MIN_POSITIVE);
        let slid = (*t + slide.clamp(-LONGEST_SLIDE, LONGEST_SLIDE)).clamp(0.0, 1.0);
        let after = p.distance_squared(curve.eval(slid));
        *t = if after < before.hypot2() { slid } else { *t };
        fits &= after.min(before.hypot2()) < *tolerance * *tolerance;
    }
    fits
}

/// The handle lengths along `out` and `back` that bring `curve` nearest to the samples. Error
/// along the curve counts for little, since sliding the parameters removes it.
pub fn refit(curve: CubicBez, out: Vec2, back: Vec2, samples: &[Sample]) -> Option<CubicBez> {
    // The normal equations of a least-squares problem in the two lengths.
    let (mut aa, mut ab, mut bb, mut pull) = (0.0, 0.0, 0.0, Vec2::ZERO);
    let bare = CubicBez::new(curve.p0, curve.p0, curve.p3, curve.p3);
    for &Sample { t, p, .. } in samples {
        let along = Vec2::from_angle(curve.deriv().eval(t).to_vec2().atan2());
        let (u, v) = (3.0 * t * (1.0 - t) * (1.0 - t) * out, 3.0 * t * t * (1.0 - t) * back);
        for axis in [along.turn_90(), LENGTHWISE_WEIGHT * along] {
            let (a, b) = (u.dot(axis), v.dot(axis));
            (aa, ab, bb) = (aa + a * a, ab + a * b, bb + b * b);
            pull += (p - bare.eval(t)).dot(axis) * Vec2::new(a, b);
        }
    }
    let lengths =
        Vec2::new(bb * pull.x - ab * pull.y, aa * pull.y - ab * pull.x) / (aa * bb - ab * ab);
    let span: f64 = samples.windows(2).map(|pair| pair[0].p.distance(pair[1].p)).sum();
    let [a, b] = [lengths.x, lengths.y].map(|length| length.max(HANDLE_RANGE.0 * span));
    (lengths.is_finite() && a.max(b) < HANDLE_RANGE.1 * span)
        .then(|| CubicBez::new(curve.p0, curve.p0 + a * out, curve.p3 + b * back, curve.p3))
}

/// The curve whose ends and handles are those of `piece`, as the warp moves and turns them.
pub fn carried(field: &Field, piece: CubicBez) -> CubicBez {
    carried_by([field.at(piece.p0), field.at(piece.p3)], piece)
}

/// The images of the two ends of a segment, each with the linear map there.
pub type Ends = [(Point, Affine); 2];

pub fn carried_by([(p0, first), (p3, last)]: Ends, piece: CubicBez) -> CubicBez {
    let (p1, p2) = (
        p0 + best_fit::apply(first, piece.p1 - piece.p0),
        p3 + best_fit::apply(last, piece.p2 - piece.p3),
    );
    CubicBez::new(p0, p1, p2, p3)
}

/// One curve for the warp of `piece`, and whether it is within the tolerance.
fn fit(field: &Field, piece: CubicBez) -> (CubicBez, bool) {
    let sample = |t| {
        let at_rest = piece.eval(t);
        Sample { t, p: field.at(at_rest).0, tolerance: tolerance(at_rest) }
    };
    let ends = [field.at(piece.p0), field.at(piece.p3)];
    fit_to(piece, ends, &mut Vec::from_iter(test_parameters(piece.into()).map(sample)))
}

/// The same, given what the warp does to the `ends` of the piece and to `samples` along it.
fn fit_to(piece: CubicBez, ends: Ends, samples: &mut [Sample]) -> (CubicBez, bool) {
    let (direct, [(_, first), (_, last)]) = (carried_by(ends, piece), ends);
    // Nothing can be fitted to a point, or to what reaches a million sizes away.
    let is_sane =
        [piece.p0, piece.p1, piece.p2, piece.p3].iter().all(|p| p.to_vec2().hypot() < FARTHEST);
    let Some((out, into)) = directions(piece.into()).filter(|_| is_sane) else {
        return (direct, true);
    };
    let (out, back) =
        (best_fit::apply(first, out).normalize(), -best_fit::apply(last, into).normalize());
    let mut curve = direct;
    for _ in 0..FITTING_ROUNDS {
        if project(curve, samples) {
            // The curve must also stay near the samples between their feet.
            let between = |pair: &[Sample]| {
                let p = curve.eval((pair[0].t + pair[1].t) / 2.0);
                polyline::nearest_on(Line::new(pair[0].p, pair[1].p), p).distance(p)
                    < BETWEEN_TESTS * pair[0].tolerance
            };
            return (curve, samples.windows(2).all(between));
        }
        let Some(better) = refit(curve, out, back, samples) else { break };
        curve = better;
    }
    (direct, false)
}

/// Appends curves for the warp of `whole`, each about as long as the tolerance allows. `as_one` is
/// what came of fitting a single curve to it.
fn follow(field: &Field, whole: CubicBez, as_one: (CubicBez, bool), bent: &mut Bent) {
    let mut from = 0.0;
    for cuts_left in (0..MOST_PIECES).rev() {
        let (rest, fits) =
            if from == 0.0 { as_one } else { fit(field, whole.subsegment(from..1.0)) };
        if fits || cuts_left == 0 {
            bent.strays |= !fits && field.domain.locate(whole.eval(from)).corners.is_some();
            return bent.path.curve_to(rest.p1, rest.p2, rest.p3);
        }
        // The middle is tried first and kept if both halves fit, which spaces nodes evenly.
        let (mut good, mut bad, mut best) = (from, 1.0, None);
        for halving in 0..HALVINGS.1 {
            let to = (good + bad) / 2.0;
            match fit(field, whole.subsegment(from..to)) {
                (curve, true) => (good, best) = (to, Some(curve)),
                _ => bad = to,
            }
            if best.is_some()
                && (halving >= HALVINGS.0
                    || (good == to && fit(field, whole.subsegment(to..1.0)).1))
            {
                break;
            }
        }
        let to = if best.is_some() { good } else { bad };
        let curve = best.unwrap_or_else(|| fit(field, whole.subsegment(from..to)).0);
        bent.path.curve_to(curve.p1, curve.p2, curve.p3);
        from = to;
    }
}

/// Whether a straight segment can stay one. At a `smooth` end it must also keep the direction
/// that its neighbour's handle will have.
pub fn stays_straight(line: Line, smooth: [bool; 2], ends: Ends, samples: &[Sample]) -> bool {
    let chord = Line::new(ends[0].0, ends[1].0);
    let turned = |end: usize| {
        best_fit::apply(ends[end].1, line.p1 - line.p0)
            .normalize()
            .cross((chord.p1 - chord.p0).normalize())
    };
    let is_near = |one: &Sample| polyline::nearest_on(chord, one.p).distance(one.p) < one.tolerance;
    (0..2).all(|end| !(smooth[end] && turned(end).abs() > INVISIBLE_KINK))
        && samples.iter().all(is_near)
}

/// The warp of a path in the unit frame, given the `images` of its test points.
///
/// A fill closes an open subpath with a straight line. With `closes`, that line is bent too.
pub fn bend(field: &Field, path: &Embedding, images: &[Point], closes: bool) -> Bent {
    let (mut bent, mut samples) = (Bent::default(), Vec::new());
    for subpath in &path.subpaths {
        let mut from = field.at_located(&subpath.start);
        bent.path.move_to(from.0);
        let is_bent = |one: &&Segment| one.is_drawn || subpath.is_closed || closes;
        for Segment { segment, tests, smooth, is_drawn } in subpath.segments.iter().filter(is_bent)
        {
            let ends = [from, field.at_located(&path.tests[tests.end - 1])];
            let sample = |i: usize| Sample {
                t: (i - tests.start) as f64 / (tests.len() - 1) as f64,
                p: images[i],
                tolerance: tolerance(path.tests[i].point),
            };
            samples.clear();
            samples.extend(tests.clone().map(sample));
            match *segment {
                PathSeg::Line(line) if stays_straight(line, *smooth, ends, &samples) => {
                    if *is_drawn {
                        bent.path.line_to(ends[1].0);
                    }
                }
                other => follow(
                    field,
                    raised(other),
                    fit_to(raised(other), ends, &mut samples),
                    &mut bent,
                ),
            }
            from = ends[1];
        }
        if subpath.is_closed {
            bent.path.close_path();
        }
    }
    bent
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Cancel;
    use crate::testing::{rectangle, region_of};
    use crate::warp::deformer::warp;
    use kurbo::{ParamCurveNearest, RoundedRect, Shape};

    #[test]
    fn a_bent_bar_is_within_tolerance_and_keeps_its_smooth_nodes() {
        let region = region_of(&[rectangle(-0.5, -0.1, 0.5, 0.1)]);
        let pin = |x: f64, y: f64| (Point::new(x, 0.0), Point::new(x - y / 3.0, y));
        let pins = [pin(-0.4, 0.0), pin(0.0, 0.0), pin(0.4, 0.3)];
        let field = warp(region, &pins, &Cancel::default()).unwrap();
        let path = RoundedRect::new(-0.5, -0.1, 0.5, 0.1, 0.05).to_path(1e-3);
        let embedding = Embedding::new(&field.domain, path.clone());
        let bent = bend(&field, &embedding, &embedding.images(&field), false);
        let bent: Vec<_> = bent.path.segments().collect();
        assert!(bent.len() <= 2 * path.segments().count(), "{} segments", bent.len());
        for segment in path.segments() {
            for p in (0..=500).map(|i| field.at(segment.eval(f64::from(i) / 500.0)).0) {
                assert!(bent.iter().any(|s| s.nearest(p, 1e-9).distance_sq < 1e-6));
            }
        }
        let ends: Vec<_> = bent.iter().filter_map(|&s| directions(s)).collect();
        assert!(ends.windows(2).all(|pair| pair[0].1.cross(pair[1].0).abs() < 1e-3));
    }
}
