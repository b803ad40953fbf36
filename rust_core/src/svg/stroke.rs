//! The outline of a stroke.

use kurbo::{
    Affine, BezPath, Cap, Join, ParamCurve, PathEl, PathSeg, Point, Stroke, StrokeOpts, Vec2,
};

use super::path_data;
use super::renderer::Renderer;
use crate::geometry::{TOLERANCE, polyline};

/// The path with points that all but coincide made equal, so that no join or cap takes its
/// direction from rounding noise.
fn without_noise(path: impl Iterator<Item = PathEl>, noise: f64) -> BezPath {
    let (mut clean, mut at, mut start) = (BezPath::new(), Point::ZERO, Point::ZERO);
    let snap = |p: Point, to: Point| if p.distance(to) < noise { to } else { p };
    for element in path {
        let end = |p| snap(snap(p, start), at);
        clean.push(match element {
            PathEl::MoveTo(p) => {
                start = p;
                element
            }
            PathEl::LineTo(p) => PathEl::LineTo(end(p)),
            PathEl::QuadTo(a, p) => PathEl::QuadTo(snap(snap(a, end(p)), at), end(p)),
            PathEl::CurveTo(a, b, p) => PathEl::CurveTo(snap(a, at), snap(b, end(p)), end(p)),
            PathEl::ClosePath => element,
        });
        at = clean.elements().last().and_then(PathEl::end_point).unwrap_or(start);
    }
    clean
}

/// A path with more elements than this is taken for a trace or a plot.
const DENSE: usize = 2000;

/// The path with its runs of straight segments simplified within the tolerance. The joins of
/// segments much shorter than the stroke is wide would otherwise cross by the million.
fn thinned(path: &BezPath) -> BezPath {
    let mut thin = BezPath::new();
    for run in
        path.elements().chunk_by(|a, b| *a != PathEl::ClosePath && matches!(b, PathEl::LineTo(_)))
    {
        let points: Vec<Point> = run.iter().filter_map(PathEl::end_point).collect();
        thin.push(run[0]);
        polyline::simplify_chain(&points, TOLERANCE / 2.0)
            .into_iter()
            .skip(1)
            .for_each(|p| thin.line_to(p));
    }
    thin
}

/// The unit directions in which a segment begins and ends, unless it is a point.
pub fn directions(segment: PathSeg) -> Option<(Vec2, Vec2)> {
    let (start, end) = (segment.start(), segment.end());
    let controls = || std::iter::once(start).chain(path_data::points(&segment.as_path_el()));
    let first = controls().find(|&p| p != start)?;
    let last = controls().filter(|&p| p != end).last()?;
    Some(((first - start).normalize(), (end - last).normalize()))
}

/// Where two segments meet, with the directions in which one arrives and the other leaves.
struct Corner {
    before: PathSeg,
    after: PathSeg,
    from: Vec2,
    to: Vec2,
}

fn corners(subpath: &[PathEl]) -> Vec<Corner> {
    let segments = kurbo::segments(subpath.iter().copied());
    let segments: Vec<_> = segments.filter_map(|s| Some((s, directions(s)?))).collect();
    let open = usize::from(subpath.last() != Some(&PathEl::ClosePath));
    let pairs = segments.iter().zip(segments.iter().cycle().skip(1));
    pairs
        .take(segments.len().saturating_sub(open))
        .map(|(&(before, (_, from)), &(after, (to, _)))| Corner { before, after, from, to })
        .collect()
}

/// A map that keeps less than this of the area that its largest scale would give is uneven.
const EVEN_SCALE: f64 = 0.999;

/// Adds the tips to bevelled joins. Inkscape holds the mitre limit against the angle that a corner
/// has on the page, after `stretch`.
fn add_mitres(subpath: &[PathEl], style: &Stroke, stretch: Affine, out: &mut BezPath) {
    let on_page = |direction| crate::geometry::best_fit::apply(stretch, direction).normalize();
    for Corner { after, from, to, .. } in corners(subpath) {
        if (1.0 + on_page(from).dot(on_page(to))) * style.miter_limit.powi(2) > 2.0 {
            let turn = from.cross(to);
            let (p, side) = (after.start(), -(style.width / 2.0).copysign(turn));
            let (first, second) = if turn > 0.0 { (from, to) } else { (to, from) };
            out.move_to(p);
            out.line_to(p + side * first.turn_90());
            out.line_to(p + side * (first + second).turn_90() / (1.0 + from.dot(to)));
            out.line_to(p + side * second.turn_90());
            out.close_path();
        }
    }
}

/// kurbo closes the inner side of a round or bevelled join with a chord, which takes one winding
/// from the triangle behind it. Beside short segments that leaves a hole, so it is added back.
fn mend_joins(subpath: &[PathEl], style: &Stroke, out: &mut BezPath) {
    for Corner { before, after, from, to } in &corners(subpath) {
        let (turn, half) = (from.cross(*to), style.width / 2.0);
        let mitred =
            style.join == Join::Miter && (1.0 + from.dot(*to)) * style.miter_limit.powi(2) > 2.0;
        let short = |s: &PathSeg| s.start().distance(s.end()) < 2.0 * style.width * turn.abs();
        if !mitred && half * turn.abs() >= TOLERANCE / 2.0 && (short(before) || short(after)) {
            let (p, side) = (after.start(), half.copysign(turn));
            let (first, second) = if turn > 0.0 { (from, to) } else { (to, from) };
            out.move_to(p);
            out.line_to(p + side * first.turn_90());
            out.line_to(p + side * second.turn_90());
            out.close_path();
        }
    }
}

/// The path without the subpaths of no length that Inkscape draws nothing for: those that are
/// closed, and all unless the caps are round.
pub fn as_inkscape_strokes(path: &BezPath, style: &Stroke) -> BezPath {
    let is_drawn = |subpath: &&[PathEl]| {
        let is_dot =
            subpath.iter().flat_map(path_data::points).all(|p| Some(p) == subpath[0].end_point());
        !is_dot || (style.start_cap == Cap::Round && subpath.last() != Some(&PathEl::ClosePath))
    };
    path_data::subpaths(path).filter(is_drawn).flatten().copied().collect()
}

/// The outline, to be filled by the non-zero rule, of `path` stroked and then mapped by `to_unit`.
pub fn outline(path: &BezPath, style: &Stroke, to_unit: Affine, renderer: Renderer) -> BezPath {
    let Some(origin) = path.elements().first().and_then(PathEl::end_point) else {
        return BezPath::new();
    };
    // kurbo's thresholds are absolute, so the stroke is made at the size of the unit frame.
    let scale = to_unit.spectral_norm();
    let to_work = Affine::scale(scale) * Affine::translate(-origin.to_vec2());
    let back =
        (to_unit * Affine::scale(1.0 / scale)).with_translation((to_unit * origin).to_vec2());
    let path = without_noise(path.iter().map(|element| to_work * element), 1e-8);
    let path = if path.elements().len() > DENSE { thinned(&path) } else { path };
    let mut style = Stroke { width: style.width * scale, ..style.clone() };
    let is_stretched = back.determinant().abs() < EVEN_SCALE;
    let has_own_mitres =
        renderer == Renderer::Inkscape && style.join == Join::Miter && is_stretched;
    if has_own_mitres {
        style.join = Join::Bevel;
    }
    let mut outline = kurbo::stroke(&path, &style, &StrokeOpts::default(), TOLERANCE / 4.0);
    path_data::subpaths(&path).for_each(|subpath| mend_joins(subpath, &style, &mut outline));
    if has_own_mitres {
        path_data::subpaths(&path)
            .for_each(|subpath| add_mitres(subpath, &style, back, &mut outline));
    }
    back * outline
}
