//! Where any element stands, even one that is hidden or is no artwork, such as a pin.

use kurbo::{Affine, Point};
use serde::{Deserialize, Serialize};

use super::document::{Document, Element};
use super::rounding;
use super::scene::{Kind, Scene};
use super::units::Units;

const SODIPODI: &str = "http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd";

/// Stands for a coordinate that has overflowed. No artwork is that far out.
const OVERFLOWED: f64 = 1e200;

/// The transforms of an element, and its centre if it is round.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Placement {
    /// From the space that its own transform maps into, to root units. In a clip path or a mask,
    /// to the space of that definition.
    pub outer: Affine,
    /// Its own transform, whether an attribute or CSS gives it.
    pub own: Affine,
    /// The centre of a circle, an ellipse or an Inkscape arc, in the units that `outer` maps to.
    pub centre: Point,
    /// How far rounding may have moved that centre.
    pub rounding: f64,
}

fn centre(element: Element, units: &Units) -> (Point, f64) {
    let written = |name| match element.tag() {
        "path" => element.attribute_in(SODIPODI, name),
        _ => element.attribute(name),
    };
    let coordinate = |name| written(name).and_then(|text| units.length(name, text)).unwrap_or(0.0);
    let centre = Point::new(coordinate("cx"), coordinate("cy"));
    let digits = ["cx", "cy"].map(|name| rounding::digits(written(name).unwrap_or("")));
    (centre, rounding::step(centre.x.abs().max(centre.y.abs()), digits[0].max(digits[1])))
}

/// The placement of every element, in document order.
pub fn placements(document: &Document, scene: &Scene) -> Vec<Placement> {
    let renderer = document.renderer();
    let units =
        Units { viewport: scene.page.area.size(), font_size: renderer.font_size(), renderer };
    // For each element, the map that its children have as their outer one.
    let mut inner: Vec<Affine> = Vec::with_capacity(document.len());
    let place = |element: Element| {
        let node = scene.displayed[element.number].map(|node| &scene.nodes[node]);
        let (outer, own) = match (node, element.parent()) {
            (Some(node), _) => (node.outer, node.transform),
            (None, Some(parent)) => (inner[parent.number], units.transform(element, None)),
            (None, None) => (Affine::IDENTITY, Affine::IDENTITY),
        };
        inner.push(match (element.tag(), node.map(|node| &node.kind)) {
            ("clipPath" | "mask", _) => Affine::IDENTITY,
            (_, Some(Kind::Viewport(viewport))) => outer * own * viewport.content,
            _ => outer * own,
        });
        let (centre, rounding) = centre(element, &units);
        let (centre, rounding) = (outer * own * centre, rounding * (outer * own).spectral_norm());
        // JSON has no way to spell what has overflowed.
        let (centre, rounding) = if centre.is_finite() && rounding.is_finite() {
            (centre, rounding)
        } else {
            (Point::new(OVERFLOWED, OVERFLOWED), 0.0)
        };
        Placement { outer, own, centre, rounding }
    };
    (0..document.len()).map(|number| document.element(number)).map(place).collect()
}
