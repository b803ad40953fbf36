//! Taking a path through the warps of all the frames, with the same commands in each.
//!
//! A segment is halved until one curve follows it in every frame. Each frame's curve is fitted in
//! the same steps, so its handles change as smoothly as the pose does, and few keys are needed.

use std::cell::Cell;

use kurbo::{Affine, BezPath, CubicBez, Line, ParamCurve, PathEl, PathSeg};

use super::Frames;
use crate::geometry::best_fit::{self, Match};
use crate::geometry::polyline;
use crate::svg::stroke::directions;
use crate::warp::curves::{self, Sample};
use crate::warp::domain::Located;
use crate::warp::embedding::{Embedding, TEST_STEP};
use crate::warp::field::{FARTHEST, Field};

/// Points are tested this many tolerances apart, which is less than a triangle's side.
const SPACING: f64 = 14.0;

/// The fewest and the most steps between the points at which one curve is tested.
const STEPS: (f64, f64) = (4.0, 24.0);

/// However small a path is, its motion is judged by this many points, if it has them.
const WITNESSES: usize = 8;

/// A segment is halved at most so often.
const HALVINGS: u32 = 6;

/// Rounds of fitting the handles of a curve.
const ROUNDS: usize = 2;

/// Off the mesh, the tolerance grows by this share of the distance from it.
const LOOSENING: f64 = 0.3;

/// A motion smaller than this share of the tolerance is none.
const STILL: f64 = 0.02;

/// The warp of one piece in each frame. It works in the unit frame of that piece.
pub struct Follower<'a> {
    pub fields: Vec<&'a Field>,
    pub tolerance: f64,
}

impl Follower<'_> {
    /// The points by which the motion of a path is judged.
    pub fn witnesses<'a>(&self, path: &'a Embedding) -> Vec<&'a Located> {
        let stride =
            ((SPACING * self.tolerance / TEST_STEP) as usize).min(path.tests.len() / WITNESSES);
        let near =
            path.tests.iter().filter(|test| test.point.to_vec2().hypot2() < FARTHEST * FARTHEST);
        near.step_by(stride.max(1)).collect()
    }

    /// Each witness with where it is in a frame.
    pub fn matches(&self, witnesses: &[&Located], frame: usize) -> Vec<Match> {
        witnesses.iter().map(|test| (test.point, self.fields[frame].image(test), 1.0)).collect()
    }

    /// The rigid motion that some points follow in every frame, if they do.
    pub fn motion(&self, witnesses: &[&Located]) -> Option<Frames<Affine>> {
        let (mut motions, mut is_still) = (Vec::new(), true);
        for frame in 0..self.fields.len() {
            let matches = self.matches(witnesses, frame);
            let follows = |motion: Affine, slack: f64| {
                matches.iter().all(|m| (motion * m.0).distance_squared(m.1) < slack * slack)
            };
            is_still = is_still && follows(Affine::IDENTITY, STILL * self.tolerance);
            let motion =
                if is_still { Affine::IDENTITY } else { best_fit::motion(matches.iter().copied()) };
            // That leaves half the tolerance for the object next to it.
            motions.push(Some(motion).filter(|&motion| follows(motion, self.tolerance / 2.0))?);
        }
        Some(if is_still { vec![Affine::IDENTITY] } else { motions })
    }

    /// The points at which a curve is tested, found in the mesh, each with its tolerance.
    fn tests(&self, curve: CubicBez) -> Vec<(Located, f64)> {
        let length =
            curve.p0.distance(curve.p1) + curve.p1.distance(curve.p2) + curve.p2.distance(curve.p3);
        let spacing = SPACING * self.tolerance;
        let steps = (length / spacing).clamp(STEPS.0, STEPS.1) as u32;
        let inner = (0..steps).map(|i| curve.eval(f64::from(i) / f64::from(steps)));
        let located = inner.chain([curve.p3]).map(|p| self.fields[0].domain.locate(p));
        located.map(|test| (test, self.tolerance_at(&test))).collect()
    }

    /// Off the mesh lie only clips and what they cut off, so it widens there.
    fn tolerance_at(&self, test: &Located) -> f64 {
        let domain = &self.fields[0].domain;
        let sides =
            domain.boundary().map(|(a, b)| Line::new(domain.mesh.points[a], domain.mesh.points[b]));
        let gap = || {
            sides
                .map(|side| polyline::nearest_on(side, test.point).distance_squared(test.point))
                .fold(f64::MAX, f64::min)
                .sqrt()
        };
        self.tolerance + if test.corners.is_some() { 0.0 } else { LOOSENING * gap() }
    }

    /// What `draw` makes of a curve's `tests` in every frame, unless it fails in one. That one is
    /// remembered as the `hardest`, and tried first from then on.
    fn in_all_frames(
        &self,
        tests: &[(Located, f64)],
        hardest: &Cell<usize>,
        draw: impl Fn(curves::Ends, &mut [Sample]) -> Option<PathEl>,
    ) -> Option<Frames<PathEl>> {
        let (count, first) = (self.fields.len(), hardest.get());
        let (mut drawn, mut samples) = (vec![PathEl::ClosePath; count], Vec::new());
        for frame in (first..count).chain(0..first) {
            let (field, last) = (self.fields[frame], tests.len() - 1);
            let sample = |(i, (test, tolerance)): (usize, &(Located, f64))| Sample {
                t: i as f64 / last as f64,
                p: field.image(test),
                tolerance: *tolerance,
            };
            samples.clear();
            samples.extend(tests.iter().enumerate().map(sample));
            let Some(element) =
                draw([0, last].map(|end| field.at_located(&tests[end].0)), &mut samples)
            else {
                hardest.set(frame);
                return None;
            };
            drawn[frame] = element;
        }
        Some(drawn)
    }

    /// Appends the warp of a segment to the path of each frame. `straight` says of a line whether
    /// each of its ends is a smooth node.
    fn follow(
        &self,
        (curve, straight): (CubicBez, Option<[bool; 2]>),
        halvings: u32,
        hardest: &Cell<usize>,
        paths: &mut [BezPath],
    ) {
        let tests = self.tests(curve);
        let is_sane =
            [curve.p0, curve.p1, curve.p2, curve.p3].iter().all(|p| p.to_vec2().hypot() < FARTHEST);
        let headings = directions(curve.into()).filter(|_| is_sane);
        let as_line = |smooth: [bool; 2]| {
            self.in_all_frames(&tests, hardest, |ends, samples| {
                curves::stays_straight(Line::new(curve.p0, curve.p3), smooth, ends, samples)
                    .then_some(PathEl::LineTo(ends[1].0))
            })
        };
        let as_curve = |rounds: usize, must_fit: bool| {
            self.in_all_frames(&tests, hardest, |ends, samples| {
                let mut fitted = curves::carried_by(ends, curve);
                for (out, into) in std::iter::repeat_n(headings, rounds).flatten() {
                    let [out, back] = [(ends[0].1, out), (ends[1].1, -into)]
                        .map(|(map, heading)| best_fit::apply(map, heading).normalize());
                    curves::project(fitted, samples);
                    fitted = curves::refit(fitted, out, back, samples).unwrap_or(fitted);
                }
                (!must_fit || curves::project(fitted, samples))
                    .then(|| PathSeg::from(fitted).as_path_el())
            })
        };
        let drawn = straight.and_then(as_line).or_else(|| as_curve(0, headings.is_some()));
        if let Some(drawn) = drawn.or_else(|| as_curve(ROUNDS, halvings < HALVINGS)) {
            return paths.iter_mut().zip(drawn).for_each(|(path, element)| path.push(element));
        }
        let (first, second) = curve.subdivide();
        self.follow((first, straight.map(|ends| [ends[0], true])), halvings + 1, hardest, paths);
        self.follow((second, straight.map(|ends| [true, ends[1]])), halvings + 1, hardest, paths);
    }

    /// The warp of a path in each frame. With `closes`, the line by which a fill closes an open
    /// subpath is bent too.
    pub fn outlines(&self, path: &Embedding, closes: bool) -> Frames<BezPath> {
        let (mut paths, hardest) = (vec![BezPath::new(); self.fields.len()], Cell::new(0));
        for subpath in &path.subpaths {
            for (own, field) in paths.iter_mut().zip(&self.fields) {
                own.move_to(field.image(&subpath.start));
            }
            for one in
                subpath.segments.iter().filter(|one| one.is_drawn || subpath.is_closed || closes)
            {
                let straight = matches!(one.segment, PathSeg::Line(_)).then_some(one.smooth);
                self.follow((curves::raised(one.segment), straight), 0, &hardest, &mut paths);
            }
            if subpath.is_closed {
                paths.iter_mut().for_each(BezPath::close_path);
            }
        }
        paths
    }
}
