//! Operations on rings and chains of points.

use kurbo::{Line, Point, Rect, Vec2};

use super::order::least_by;

/// The edges of a closed ring.
pub fn edges(ring: &[Point]) -> impl Iterator<Item = Line> + '_ {
    ring.iter().zip(ring.iter().cycle().skip(1)).map(|(&a, &b)| Line::new(a, b))
}

/// The signed area of a ring.
pub fn area(ring: &[Point]) -> f64 {
    edges(ring).map(|e| (e.p0 - ring[0]).cross(e.p1 - ring[0])).sum::<f64>() / 2.0
}

/// The length of a closed ring.
pub fn perimeter(ring: &[Point]) -> f64 {
    edges(ring).map(|e| e.length()).sum()
}

/// Whether a ring holds a point, by the even-odd rule.
pub fn encloses(ring: &[Point], p: Point) -> bool {
    let crosses = |Line { p0, p1 }: &Line| {
        (p0.y > p.y) != (p1.y > p.y) && p.x < p0.x + (p.y - p0.y) / (p1.y - p0.y) * (p1.x - p0.x)
    };
    edges(ring).filter(crosses).count() % 2 == 1
}

/// The box around some points.
pub fn bounds(points: impl IntoIterator<Item = Point>) -> Option<Rect> {
    points.into_iter().map(|p| Rect::from_points(p, p)).reduce(|a, b| a.union(b))
}

/// The convex hull of some points, as a ring of positive area (Andrew's monotone chain).
pub fn convex_hull(mut points: Vec<Point>) -> Vec<Point> {
    points.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
    let mut hull = Vec::new();
    for _lower_and_upper in 0..2 {
        let mut chain: Vec<Point> = Vec::new();
        for &p in &points {
            while matches!(chain[..], [.., a, b] if (b - a).cross(p - a) <= 0.0) {
                chain.pop();
            }
            chain.push(p);
        }
        chain.pop();
        hull.extend(chain);
        points.reverse();
    }
    hull
}

/// The parameter of the point of `edge` that is nearest to `p`.
pub fn foot(edge: Line, p: Point) -> f64 {
    let along = edge.p1 - edge.p0;
    ((p - edge.p0).dot(along) / along.hypot2().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)
}

/// The point of `edge` that is nearest to `p`.
pub fn nearest_on(edge: Line, p: Point) -> Point {
    edge.p0.lerp(edge.p1, foot(edge, p))
}

/// The direction from one point to another, which is none if they are one.
pub fn heading(from: Point, to: Point) -> Vec2 {
    (to - from) / from.distance(to).max(f64::MIN_POSITIVE)
}

/// The ring with points added so that no edge is longer than `step`.
pub fn subdivide(ring: &[Point], step: f64) -> Vec<Point> {
    let split = |e: Line| {
        let pieces = (e.length() / step).ceil().max(1.0) as u32;
        (0..pieces).map(move |i| e.p0.lerp(e.p1, f64::from(i) / f64::from(pieces)))
    };
    edges(ring).flat_map(split).collect()
}

/// Walks along `edges` as one chain, whether or not they join, and stops after half a `step` and
/// then after each whole one. Gives the edge of each stop, and how far along that edge it lies.
pub fn walk(edges: &[Line], step: f64) -> Vec<(Line, f64)> {
    let (mut stops, mut ahead) = (Vec::new(), step / 2.0);
    for &edge in edges {
        let length = edge.length();
        while ahead < length {
            stops.push((edge, ahead));
            ahead += step;
        }
        ahead -= length;
    }
    stops
}

/// About `count` points at even steps along `edges`, each with the unit tangent there.
pub fn resample(edges: &[Line], count: usize) -> Vec<(Point, Vec2)> {
    let step = edges.iter().map(|edge| edge.length()).sum::<f64>() / count as f64;
    let with_tangent = |(edge, distance): (Line, f64)| {
        let tangent = (edge.p1 - edge.p0) / edge.length();
        (edge.p0 + tangent * distance, tangent)
    };
    walk(edges, step).into_iter().map(with_tangent).collect()
}

/// The points that Douglas and Peucker's method keeps of an open chain, both ends included.
pub fn simplify_chain(chain: &[Point], tolerance: f64) -> Vec<Point> {
    /// Longer spans are cut without looking, which keeps the worst case linear.
    const SPAN: usize = 512;
    let Some(&last) = chain.last() else { return Vec::new() };
    let end = chain.len() - 1;
    // A stack of spans, with the first on top, so that the points are kept in order.
    let mut spans: Vec<_> = (0..end).step_by(SPAN).rev().map(|i| (i, end.min(i + SPAN))).collect();
    let mut kept = Vec::new();
    while let Some((from, to)) = spans.pop() {
        let chord = Line::new(chain[from], chain[to]);
        let error = |i: usize| nearest_on(chord, chain[i]).distance_squared(chain[i]);
        match least_by(from + 1..to, |&i| -error(i)) {
            Some(i) if error(i) > tolerance * tolerance => spans.extend([(i, to), (from, i)]),
            _ => kept.push(chain[from]),
        }
    }
    kept.push(last);
    kept
}

/// [`simplify_chain`] for a closed ring.
pub fn simplify_ring(ring: &[Point], tolerance: f64) -> Vec<Point> {
    let mut kept = simplify_chain(&[ring, &ring[..1]].concat(), tolerance);
    kept.pop();
    kept
}

/// The part of a ring where the linear function `side` is not positive (Sutherland–Hodgman).
pub fn clip(ring: &[Point], side: impl Fn(Point) -> f64, kept: &mut Vec<Point>) {
    kept.clear();
    for edge in edges(ring) {
        let (a, b) = (side(edge.p0), side(edge.p1));
        if a <= 0.0 {
            kept.push(edge.p0);
        }
        // An edge that changes sides adds the point where it does.
        if (a < 0.0 && b > 0.0) || (a > 0.0 && b < 0.0) {
            kept.push(edge.p0.lerp(edge.p1, a / (a - b)));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::rectangle;

    #[test]
    fn simplifying_undoes_subdividing() {
        let ring = rectangle(0.0, 0.0, 3.0, 1.0);
        assert_eq!(subdivide(&ring, 0.5).len(), 16);
        assert_eq!(simplify_ring(&subdivide(&ring, 0.5), 1e-9), ring);
    }

    #[test]
    fn resampling_steps_evenly_around_corners_and_over_breaks() {
        let edges = [
            Line::new((0.0, 0.0), (3.5, 0.0)),
            Line::new((3.5, 0.0), (3.5, 0.0)),
            Line::new((9.0, 0.0), (9.0, 2.5)),
        ];
        let (right, down) = (Vec2::new(1.0, 0.0), Vec2::new(0.0, 1.0));
        let due = [((1.0, 0.0), right), ((3.0, 0.0), right), ((9.0, 1.5), down)];
        assert_eq!(resample(&edges, 3), due.map(|(p, tangent)| (p.into(), tangent)));
    }

    #[test]
    fn the_hull_leaves_out_what_is_inside() {
        let ring = rectangle(0.0, 0.0, 3.0, 1.0);
        let hull = convex_hull([subdivide(&ring, 0.5), vec![Point::new(1.0, 0.5)]].concat());
        assert_eq!((hull.len(), area(&hull)), (4, 3.0));
    }

    #[test]
    fn clipping_keeps_one_side() {
        let mut kept = Vec::new();
        clip(&rectangle(0.0, 0.0, 3.0, 1.0), |p| p.x - 1.0, &mut kept);
        assert!((area(&kept) - 1.0).abs() < 1e-12);
    }
}
