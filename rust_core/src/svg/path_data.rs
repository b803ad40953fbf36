//! Reading and writing the `d` attribute.

use kurbo::{Arc, BezPath, PathEl, Point, SvgArc, Vec2};
use svgtypes::{PathParser, PathSegment};

/// Arc tolerances as a share of the radius: for measuring, and for four curves to a circle.
pub const FINE_ARCS: f64 = 1e-5;
pub const EDITABLE_ARCS: f64 = 1e-3;

/// A path, and which of its elements end within an arc, where there is no marker.
#[derive(Debug, Clone, Default)]
pub struct Outline {
    pub path: BezPath,
    pub within_arcs: Vec<usize>,
}

impl Outline {
    /// Appends an elliptical arc. It is converted at unit size, since kurbo takes any radius
    /// below a fixed size for zero.
    pub fn arc_to(&mut self, arc: SvgArc, tolerance: f64) {
        let chord = arc.to - arc.from;
        if chord == Vec2::ZERO {
            return;
        }
        let scale = chord.hypot().min(arc.radii.x.abs().min(arc.radii.y.abs()));
        let unit = SvgArc {
            from: Point::ZERO,
            to: (chord / scale).to_point(),
            radii: arc.radii / scale,
            ..arc
        };
        let finite =
            |a: &Arc| a.center.is_finite() && a.radii.is_finite() && a.sweep_angle.is_finite();
        let before = self.path.elements().len();
        if let Some(unit) = (scale > 0.0).then(|| Arc::from_svg_arc(&unit)).flatten().filter(finite)
        {
            let back = |p: Point| arc.from + p.to_vec2() * scale;
            // A hair short, so that rounding cannot add a curve to an exact quarter circle.
            let unit = Arc { sweep_angle: unit.sweep_angle * (1.0 - 1e-9), ..unit };
            unit.to_cubic_beziers(tolerance * unit.radii.x.max(unit.radii.y), |a, b, c| {
                self.path.curve_to(back(a), back(b), back(c));
            });
        }
        match &mut self.path.elements_mut()[before..] {
            [.., PathEl::CurveTo(_, _, end)] => *end = arc.to,
            _ => self.path.line_to(arc.to),
        }
        self.within_arcs.extend(before..self.path.elements().len() - 1);
    }
}

/// The path up to its first error, which is what a renderer draws, and whether there was none.
pub fn parse(data: &str, arc_tolerance: f64) -> (Outline, bool) {
    let mut outline = Outline::default();
    let (mut at, mut start) = (Point::ZERO, Point::ZERO);
    // The last control point, if the last segment was a cubic, and if it was a quadratic.
    let mut controls = (None, None);
    for segment in PathParser::from(data) {
        let Ok(segment) = segment else { return (outline, false) };
        let origin = if segment.is_abs() { Point::ZERO } else { at };
        let point = |x, y| origin + Vec2::new(x, y);
        let mirrored = |control: Option<Point>| control.map_or(at, |c| at + (at - c));
        let closed = outline.path.elements().last() == Some(&PathEl::ClosePath);
        let element = match segment {
            PathSegment::MoveTo { x, y, .. } => PathEl::MoveTo(point(x, y)),
            PathSegment::ClosePath { .. } if closed => continue,
            PathSegment::ClosePath { .. } => PathEl::ClosePath,
            PathSegment::LineTo { x, y, .. } | PathSegment::EllipticalArc { x, y, .. } => {
                PathEl::LineTo(point(x, y))
            }
            PathSegment::HorizontalLineTo { x, .. } => PathEl::LineTo((origin.x + x, at.y).into()),
            PathSegment::VerticalLineTo { y, .. } => PathEl::LineTo((at.x, origin.y + y).into()),
            PathSegment::CurveTo { x1, y1, x2, y2, x, y, .. } => {
                PathEl::CurveTo(point(x1, y1), point(x2, y2), point(x, y))
            }
            PathSegment::SmoothCurveTo { x2, y2, x, y, .. } => {
                PathEl::CurveTo(mirrored(controls.0), point(x2, y2), point(x, y))
            }
            PathSegment::Quadratic { x1, y1, x, y, .. } => {
                PathEl::QuadTo(point(x1, y1), point(x, y))
            }
            PathSegment::SmoothQuadratic { x, y, .. } => {
                PathEl::QuadTo(mirrored(controls.1), point(x, y))
            }
        };
        let to = element.end_point().unwrap_or(start);
        match element {
            PathEl::MoveTo(p) => start = p,
            _ if closed => outline.path.move_to(start),
            _ => {}
        }
        if let PathSegment::EllipticalArc { rx, ry, x_axis_rotation, large_arc, sweep, .. } =
            segment
        {
            let (radii, x_rotation) = (Vec2::new(rx, ry), x_axis_rotation.to_radians());
            outline.arc_to(
                SvgArc { from: at, to, radii, x_rotation, large_arc, sweep },
                arc_tolerance,
            );
        } else {
            outline.path.push(element);
        }
        controls = match element {
            PathEl::CurveTo(_, control, _) => (Some(control), None),
            PathEl::QuadTo(control, _) => (None, Some(control)),
            _ => (None, None),
        };
        at = to;
    }
    (outline, true)
}

/// The subpaths of a path, each beginning with its move.
pub fn subpaths(path: &BezPath) -> impl Iterator<Item = &[PathEl]> {
    path.elements().chunk_by(|_, next| !matches!(next, PathEl::MoveTo(_)))
}

/// The control points and the end of an element.
pub fn points(element: &PathEl) -> impl Iterator<Item = Point> + use<> {
    let (all, count) = match *element {
        PathEl::MoveTo(a) | PathEl::LineTo(a) => ([a, a, a], 1),
        PathEl::QuadTo(a, b) => ([a, b, b], 2),
        PathEl::CurveTo(a, b, c) => ([a, b, c], 3),
        PathEl::ClosePath => ([Point::ZERO; 3], 0),
    };
    all.into_iter().take(count)
}

/// Appends a number with at most so many `decimals`, where `scale` is ten to that power.
///
/// Formatting a float exactly would take most of the time of a pose, so the usual number is
/// written as an integer with a point in it.
fn write_number(data: &mut Vec<u8>, value: f64, decimals: usize, scale: f64) {
    /// Below this, a float holds every whole number, and its digits fit the buffer.
    const WHOLE: f64 = 1e15;
    let (mut digits, scaled) = ([b'0'; 16], value.abs() * scale + 0.5);
    if !(scaled < WHOLE && decimals < digits.len()) {
        let exact = format!("{value:.decimals$}");
        return data.extend(exact.trim_end_matches('0').trim_end_matches('.').bytes());
    }
    let (mut left, mut first) = (scaled as u64, digits.len());
    if value < 0.0 && left > 0 {
        data.push(b'-');
    }
    while left > 0 {
        first -= 1;
        (digits[first], left) = (b'0' + (left % 10) as u8, left / 10);
    }
    let point = digits.len() - decimals;
    data.extend_from_slice(&digits[first.min(point - 1)..point]);
    if let Some(last) = digits[point..].iter().rposition(|&digit| digit != b'0') {
        data.push(b'.');
        data.extend_from_slice(&digits[point..=point + last]);
    }
}

/// Absolute path data, rounded to the decimal place that `precision` needs.
pub fn write(path: &BezPath, precision: f64) -> String {
    let decimals = (-precision.log10()).ceil().clamp(1.0, 120.0) as usize;
    let (mut data, scale) = (Vec::new(), 10f64.powi(decimals as i32));
    for element in path.elements() {
        data.extend_from_slice(match element {
            PathEl::MoveTo(_) => b" M",
            PathEl::LineTo(_) => b" L",
            PathEl::QuadTo(..) => b" Q",
            PathEl::CurveTo(..) => b" C",
            PathEl::ClosePath => b" Z",
        });
        for (separator, value) in points(element).flat_map(|p| [(b' ', p.x), (b',', p.y)]) {
            data.push(separator);
            write_number(&mut data, value, decimals, scale);
        }
    }
    data.drain(..data.len().min(1));
    String::from_utf8(data).expect("path data is ASCII")
}

#[cfg(test)]
mod tests {
    use super::*;
    use kurbo::Shape;

    fn rewritten(data: &str) -> String {
        write(&parse(data, FINE_ARCS).0.path, 1e-3)
    }

    #[test]
    fn shorthands_are_spelt_out() {
        assert_eq!(rewritten("m10 0h10v10zl5 5"), "M 10,0 L 20,0 L 20,10 Z M 10,0 L 15,5");
        assert_eq!(rewritten("M0 0Q1 1 2 0T4 0t2 0"), "M 0,0 Q 1,1 2,0 Q 3,-1 4,0 Q 5,1 6,0");
    }

    #[test]
    fn numbers_of_any_size_are_rounded_and_lose_their_zeros() {
        let data = "M0.0004 -0.0004L-0.0506 100L12.9996 -3e20";
        assert_eq!(rewritten(data), "M 0,0 L -0.051,100 L 13,-300000000000000000000");
    }

    #[test]
    fn an_error_ends_the_path() {
        assert!(!parse("M0 0L1 1L2 x", FINE_ARCS).1);
        assert_eq!(rewritten("M0 0L1 1L2 x"), "M 0,0 L 1,1");
    }

    #[test]
    fn arcs_keep_their_shape_at_any_size() {
        for r in [1e-9, 1.0, 1e9] {
            let half = parse(&format!("M0 0a{r} {r} 0 01{} 0z", 2.0 * r), FINE_ARCS).0.path;
            assert!((half.area().abs() / (r * r) - std::f64::consts::FRAC_PI_2).abs() < 1e-4);
        }
    }
}
