//! The outlines of paths and basic shapes.

use kurbo::{PathEl, Point, Rect, SvgArc, Vec2};

use super::document::Element;
use super::path_data::{self, Outline};
use super::renderer::Renderer;
use super::units::Units;

/// A rectangle with elliptical corners. With no straight sides left, it is an ellipse.
fn rounded(rect: Rect, radii: Vec2, tolerance: f64) -> Outline {
    let Rect { x0, y0, x1, y1 } = rect;
    let slight = 1e-9 * rect.width().max(rect.height());
    let Vec2 { x: rx, y: ry } = if radii.x.min(radii.y) > slight { radii } else { Vec2::ZERO };
    let corners = [
        ((x1 - rx, y0), (x1, y0 + ry)),
        ((x1, y1 - ry), (x1 - rx, y1)),
        ((x0 + rx, y1), (x0, y1 - ry)),
        ((x0, y0 + ry), (x0 + rx, y0)),
    ];
    let (mut outline, mut at) = (Outline::default(), Point::new(x0 + rx, y0));
    outline.path.move_to(at);
    for (from, to) in corners.map(|(from, to)| (Point::from(from), Point::from(to))) {
        if from.distance(at) > slight {
            outline.path.line_to(from);
        }
        let arc = SvgArc { from, to, radii, x_rotation: 0.0, large_arc: false, sweep: true };
        outline.arc_to(arc, tolerance);
        at = to;
    }
    outline.path.close_path();
    outline
}

/// `rx` and `ry`, each standing in for the other if that is missing or negative.
fn radii(element: Element, units: &Units) -> Vec2 {
    let [x, y] = ["rx", "ry"].map(|name| units.get(element, name).filter(|&r| r >= 0.0));
    Vec2::new(x.or(y).unwrap_or(0.0), y.or(x).unwrap_or(0.0))
}

fn through(points: impl IntoIterator<Item = Point>, closed: bool) -> Option<Outline> {
    let (mut outline, mut points) = (Outline::default(), points.into_iter());
    outline.path.move_to(points.next()?);
    outline.path.line_to(points.next()?);
    points.for_each(|p| outline.path.line_to(p));
    if closed {
        outline.path.close_path();
    }
    Some(outline)
}

/// The outline of a shape element, unless its attributes disable it.
pub fn outline(element: Element, units: &Units, arc_tolerance: f64) -> Option<Outline> {
    let positive = |v: &Vec2| v.x > 0.0 && v.y > 0.0;
    let point = |x, y| units.pair(element, x, y).to_point();
    let ellipse = |radii: Vec2| {
        let rect = Rect::from_points(point("cx", "cy") - radii, point("cx", "cy") + radii);
        positive(&radii).then(|| rounded(rect, radii, arc_tolerance))
    };
    match element.tag() {
        "path" => {
            let (mut outline, is_well_formed) =
                path_data::parse(element.attribute("d")?, arc_tolerance);
            // Inkscape holds each segment back until the next begins, and so loses one more.
            let is_held_back =
                outline.path.elements().last().is_some_and(|last| *last != PathEl::ClosePath);
            if !is_well_formed && is_held_back && element.renderer() == Renderer::Inkscape {
                outline.path.pop();
            }
            Some(outline)
        }
        "rect" => {
            let size = Some(units.pair(element, "width", "height")).filter(positive)?;
            let Vec2 { x, y } = radii(element, units);
            let radii = Vec2::new(x.min(size.x / 2.0), y.min(size.y / 2.0));
            Some(rounded(
                Rect::from_origin_size(point("x", "y"), size.to_size()),
                radii,
                arc_tolerance,
            ))
        }
        "circle" => ellipse(units.pair(element, "r", "r")),
        "ellipse" if element.renderer() == Renderer::Inkscape => {
            ellipse(units.pair(element, "rx", "ry"))
        }
        "ellipse" => ellipse(radii(element, units)),
        "line" => through([point("x1", "y1"), point("x2", "y2")], false),
        tag @ ("polyline" | "polygon") => {
            let points = svgtypes::PointsParser::from(element.attribute("points")?);
            through(points.map(Point::from), tag == "polygon")
        }
        _ => None,
    }
}
