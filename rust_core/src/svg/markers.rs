//! Arrowheads and other markers.

use kurbo::{Affine, ParamCurve, PathEl, Point, Size, Vec2};

use super::build::{Builder, Context};
use super::document::Element;
use super::path_data::{self, Outline};
use super::renderer::Renderer;
use super::scene::{Kind, Viewport};
use super::stroke::directions;
use super::style::Style;
use super::units;
use crate::Result;

/// Each vertex that can carry a marker, with the angle of the path there.
fn vertices(outline: &Outline, renderer: Renderer) -> Vec<(Point, f64)> {
    let (mut found, mut first) = (Vec::new(), 0);
    for subpath in path_data::subpaths(&outline.path) {
        let segments: Vec<_> = kurbo::segments(subpath.iter().copied()).collect();
        // To Inkscape the ends of a closed path are ends like any other, not a corner.
        let closed = subpath.last() == Some(&PathEl::ClosePath) && renderer == Renderer::Web;
        for i in 0..=segments.len() {
            if outline.within_arcs.binary_search(&(first + i)).is_ok() {
                continue;
            }
            let before =
                if i > 0 { segments.get(i - 1) } else { segments.last().filter(|_| closed) };
            let after = segments.get(i).or(segments.first().filter(|_| closed));
            let arriving = before.and_then(|&s| directions(s)).map_or(Vec2::ZERO, |d| d.1);
            let leaving = after.and_then(|&s| directions(s)).map_or(Vec2::ZERO, |d| d.0);
            let point = before.map(ParamCurve::end).or(subpath[0].end_point());
            found.extend(point.map(|point| (point, (arriving + leaving).atan2())));
        }
        first += subpath.len();
    }
    found
}

impl Builder<'_> {
    /// Adds the markers of a shape as children of its node.
    pub fn markers<'a>(
        &mut self,
        shape: Element<'a>,
        outline: &Outline,
        stroke_width: f64,
        inside: &Context<'a>,
    ) -> Result<()> {
        let markers = inside.style.markers.map(|value| {
            shape.by_url(value).filter(|m| m.tag() == "marker" && !self.open.contains(&m.number))
        });
        if markers.iter().all(Option::is_none) {
            return Ok(());
        }
        let mut vertices = vertices(outline, shape.renderer());
        if matches!(shape.tag(), "circle" | "ellipse") && !vertices.is_empty() {
            // Their outline begins at the top, and their markers on the right.
            vertices.remove(0);
            vertices.extend(vertices.first().copied());
        }
        let last = vertices.len().saturating_sub(1);
        for (place, range) in [0..1, 1..last, last..last + 1, 0..last + 1].into_iter().enumerate() {
            let Some(marker) = markers[place] else { continue };
            let style = Style { context: inside.style.paints(), ..Style::at(marker) };
            let around = Context { style, borrowed: true, ..*inside };
            let fixed = marker.attribute("markerUnits") == Some("userSpaceOnUse");
            let scale = Affine::scale(if fixed { 1.0 } else { stroke_width });
            for &(point, along) in vertices.get(range).unwrap_or(&[]) {
                let angle = match marker.attribute("orient").unwrap_or("0") {
                    "auto-start-reverse" if place == 0 => along + std::f64::consts::PI,
                    "auto" | "auto-start-reverse" => along,
                    fixed => {
                        fixed.parse().map_or(0.0, |a: svgtypes::Angle| a.to_degrees().to_radians())
                    }
                };
                let placed = Affine::translate(point.to_vec2()) * Affine::rotate(angle) * scale;
                self.marker(marker, placed, &around)?;
            }
        }
        Ok(())
    }

    fn marker<'a>(
        &mut self,
        marker: Element<'a>,
        placed: Affine,
        around: &Context<'a>,
    ) -> Result<()> {
        let units = around.units();
        let side = |name| units.get(marker, name).unwrap_or(3.0);
        let size = Size::new(side("markerWidth"), side("markerHeight"));
        let needs_size = marker.renderer() == Renderer::Web || units::view_box(marker).is_some();
        if size.min_side() <= 0.0 && needs_size {
            return Ok(());
        }
        let content = units::fit_view_box(marker, size);
        let anchor = content * units.pair(marker, "refX", "refY").to_point();
        let transform = placed * Affine::translate(-anchor.to_vec2());
        self.node(marker, around, transform, |builder, index, inside| {
            let window = units::clips_overflow(marker).then(|| size.to_rect());
            builder.scene.nodes[index].kind =
                Kind::Viewport(Box::new(Viewport { content, window, size }));
            let viewport = match marker.renderer() {
                Renderer::Inkscape => units::view_box(marker).map_or(size, |view| view.size()),
                Renderer::Web => inside.viewport,
            };
            builder.children(marker, &Context { ctm: inside.ctm * content, viewport, ..inside })
        })?;
        Ok(())
    }
}
