//! The paints and the effects of a film, and its layers that no pose bends.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError};

use kurbo::{Affine, BezPath, Point, Rect, Shape as _, Vec2};

use super::{Bitmap, Cut, Effect, Frames, Gradient, Layer, Paint, Shape, under};
use crate::geometry::best_fit;
use crate::rig::movement::scale;
use crate::svg::colour::Rgba;
use crate::svg::document::{Document, Element};
use crate::svg::excerpts::{Excerpt, is_embedded};
use crate::svg::ink::Ink;
use crate::svg::scene::{Kind, Mask, Node, Path};
use crate::warp::RestDocument;

pub const WHITE: Rgba = [1.0; 4];

/// What stands for a paint that cannot be shown and has no one colour.
const GREY: Rgba = [0.5, 0.5, 0.5, 1.0];

/// A map keeps circles if the axes of their images differ by less than this share.
const ROUND: f64 = 0.01;

pub fn keeps_circles(map: Affine) -> bool {
    map.spectral_norm() < (1.0 + ROUND / 2.0) * scale(map)
}

/// Whether a link holds a picture of a kind that renderers know and the scene does not.
fn is_foreign(href: &str) -> bool {
    is_embedded(href)
        && !["png", "jp"].iter().any(|kind| href["data:image/".len()..].starts_with(kind))
}

/// A shape that is only an area.
pub fn white(outlines: Frames<BezPath>) -> Layer {
    let (space, fill) = (Affine::IDENTITY, Some(Paint::Colour(WHITE)));
    Layer::Shape(Box::new(Shape {
        outlines,
        space,
        fill,
        even_odd: false,
        stroke: None,
        is_stroke_below: false,
    }))
}

/// Whether all that some layers paint is opaque and white, as in a clip.
pub fn are_white(layers: &[Layer]) -> bool {
    layers.iter().all(|layer| match layer {
        Layer::Shape(shape) => {
            let mut paints = shape.fill.iter().chain(shape.stroke.iter().map(|stroke| &stroke.0));
            paints.all(|paint| matches!(paint, Paint::Colour(colour) if *colour == WHITE))
        }
        Layer::Group(Effect::Motion(_) | Effect::Shown(_), layers) => are_white(layers),
        Layer::Group(Effect::Cut(cut), layers) => {
            matches!(**cut, Cut::Clip(_)) && are_white(layers)
        }
        _ => false,
    })
}

/// The cut of a mask. One that is all white is a clip, which more players can show.
pub fn masking(mask: &Mask, content: Vec<Layer>) -> Cut {
    match are_white(&content) {
        true => Cut::Clip(content),
        false => Cut::Mask { content, by_luminance: mask.by_luminance },
    }
}

#[derive(Clone, Copy)]
pub struct Looks<'a> {
    pub rest: &'a RestDocument,
    pub document: &'a Document<'a>,
    /// From root units.
    pub to_film: Affine,
    /// What the picture shows of the film.
    pub window: Rect,
    pub notices: &'a Mutex<BTreeSet<String>>,
}

impl<'a> Looks<'a> {
    pub fn node(&self, index: usize) -> &'a Node {
        &self.rest.scene.nodes[index]
    }

    fn element(&self, node: &Node) -> Element<'a> {
        self.document.element(node.element)
    }

    fn notice(&self, text: &str) {
        self.notices.lock().unwrap_or_else(PoisonError::into_inner).insert(text.into());
    }

    /// `maps` take the space of the shape that it paints to that of the film's shape.
    fn gradient(&self, number: usize, maps: &[Affine]) -> Paint {
        let own = &self.rest.scene.gradients[number];
        let first = maps[0] * own.to_shape;
        if !first.determinant().is_normal() {
            return Paint::Colour(own.stops[own.stops.len() - 1].1);
        }
        let ellipse = own.focus.map(|_| match keeps_circles(first) {
            true => Affine::IDENTITY,
            false => first.with_translation(Vec2::ZERO).pre_scale(1.0 / scale(first)),
        });
        let place = |&map: &Affine| {
            let map = ellipse.unwrap_or_default().inverse() * map * own.to_shape;
            let (start, [.., c, d, _, _]) = (map * Point::ZERO, map.as_coeffs());
            // Lines of one colour go along the image of y, whatever has become of the right angle.
            let across = Vec2::new(c, d).turn_90().normalize();
            let end = start + across * across.dot(best_fit::apply(map, Vec2::new(1.0, 0.0)));
            let other = own.focus.map_or(end, |focus| map * focus);
            [start.x, start.y, other.x, other.y, own.focus.map_or(0.0, |_| scale(map))]
        };
        let (mut stops, spread, places) =
            (own.stops.clone(), own.spread, maps.iter().map(place).collect());
        stops.dedup();
        Paint::Gradient(Gradient { stops, spread, ellipse, places })
    }

    fn pattern(&self, ink: Option<Ink>) -> Option<Element<'a>> {
        Some(self.document.element(ink?.server?)).filter(|server| server.tag() == "pattern")
    }

    fn paint(&self, ink: Ink, maps: &[Affine]) -> Paint {
        if let Some(gradient) = ink.gradient {
            return self.gradient(gradient, maps);
        } else if let Some(pattern) = self.pattern(Some(ink)) {
            let id = [("id", format!("e{}", pattern.number))];
            return Paint::Pattern(Excerpt::of_definition(pattern, &id), ink.colour[3]);
        }
        let Some(server) = ink.server else { return Paint::Colour(ink.colour) };
        self.notice(
            "only Inkscape paints mesh gradients and hatches, so they have become flat colours",
        );
        let middle = self.rest.meshes.get(&server).map(|mesh| {
            let (columns, rows) = mesh.patches();
            mesh.at(columns as f64 / 2.0, rows as f64 / 2.0).1
        });
        let [red, green, blue, opacity] = middle.unwrap_or(GREY);
        Paint::Colour([red, green, blue, opacity * ink.colour[3]])
    }

    /// Whether a fill can follow a bend only if its whole space is stretched.
    pub fn needs_stretching(&self, ink: Ink) -> bool {
        let is_radial = |number: usize| self.rest.scene.gradients[number].focus.is_some();
        self.pattern(Some(ink)).is_some() || ink.gradient.is_some_and(is_radial)
    }

    /// A shape with the paints of `path`. Its `outlines` are in the node's own space, and so are
    /// the `drifts` that its gradients follow.
    pub fn shape(
        &self,
        node: &Node,
        path: &Path,
        mut outlines: Frames<BezPath>,
        drifts: &[Affine],
    ) -> Vec<Layer> {
        if (path.fill.is_none() && path.stroke.is_none())
            || outlines[0].is_empty()
            || !outlines[0].is_finite()
        {
            return Vec::new();
        }
        let map = self.to_film * node.ctm;
        let has_oval_pen = path.stroke.is_some() && !path.fixed_width && !keeps_circles(map);
        let has_pattern = self.pattern(path.fill).or(self.pattern(path.stroke)).is_some();
        let (space, baked) = if has_oval_pen || has_pattern {
            (map, Affine::IDENTITY)
        } else {
            (Affine::IDENTITY, map)
        };
        outlines.iter_mut().for_each(|outline| outline.apply_affine(baked));
        let maps = Vec::from_iter(drifts.iter().map(|&drift| baked * drift));
        let unit = if path.fixed_width { scale(self.to_film) / scale(space) } else { scale(baked) };
        let (offset, dashes) = path.dashes.as_deref().cloned().unwrap_or_default();
        let mut pen =
            path.pen.clone().with_dashes(unit * offset, dashes.iter().map(|dash| unit * dash));
        pen.width *= unit;
        let [fill, stroke] =
            [path.fill, path.stroke].map(|ink| ink.map(|ink| self.paint(ink, &maps)));
        let (even_odd, is_stroke_below) = (path.even_odd, path.is_stroke_below);
        let stroke = stroke.map(|paint| (paint, pen));
        vec![Layer::Shape(Box::new(Shape {
            outlines,
            space,
            fill,
            even_odd,
            stroke,
            is_stroke_below,
        }))]
    }

    /// A rectangle in a node's own space, as an area.
    pub fn rectangle(&self, node: &Node, rectangle: Rect) -> Vec<Layer> {
        vec![white(vec![self.to_film * node.ctm * rectangle.to_path(1.0)])]
    }

    /// What a viewport shows.
    pub fn window_of(&self, node: &Node) -> Option<Cut> {
        let Kind::Viewport(viewport) = &node.kind else { return None };
        Some(Cut::Clip(self.rectangle(node, viewport.window?)))
    }

    /// The mask of a node at rest.
    pub fn mask_of(&self, node: &Node) -> Option<Cut> {
        let mask = node.mask.as_ref()?;
        let mut content = self.still(mask.content);
        let cuts_into = |window: &Rect| {
            let own = (self.to_film * node.ctm)
                .inverse()
                .transform_rect_bbox(super::bounds(&content).unwrap_or_default());
            !window.contains_rect(own)
        };
        if let Some(window) = mask.window.filter(cuts_into) {
            content =
                under(Effect::Cut(Arc::new(Cut::Clip(self.rectangle(node, window)))), content);
        }
        Some(masking(mask, content))
    }

    /// Some layers under the filter of a node. If they move within it, its region is widened.
    pub fn filtered(&self, node: &Node, layers: Vec<Layer>) -> Vec<Layer> {
        let (element, space) = (self.element(node), self.to_film * node.ctm);
        let Some(value) = element.property("filter").filter(|&value| value != "none") else {
            return layers;
        };
        let filter = match node.filter.filter(|_| !layers.iter().all(Layer::is_still)) {
            Some((filter, region)) => {
                let all = space.inverse().transform_rect_bbox(self.window).union(region);
                let sides = [
                    ("x", all.x0),
                    ("y", all.y0),
                    ("width", all.width()),
                    ("height", all.height()),
                ];
                let id = [("id", format!("e{filter}-{}", node.element))];
                let attributes =
                    [&id[..], &sides.map(|(name, side)| (name, side.to_string()))].concat();
                Excerpt::of_definition(self.document.element(filter), &attributes)
            }
            None => Excerpt::of_value(element, value),
        };
        if filter.xml == "none" { layers } else { under(Effect::Filter(filter, space), layers) }
    }

    /// Some layers under the opacity and the blend mode of a node.
    pub fn blended(&self, node: &Node, mut layers: Vec<Layer>) -> Vec<Layer> {
        let element = self.element(node);
        if node.opacity < 1.0 && element.tag() != "mask" {
            layers = under(Effect::Opacity(node.opacity), layers);
        }
        let is_a_mode = |mode: &&str| {
            *mode != "normal" && mode.chars().all(|c| c.is_ascii_alphabetic() || c == '-')
        };
        let isolates = element.property("isolation") == Some("isolate") && has_blending(&layers);
        match element.property("mix-blend-mode").filter(is_a_mode).or(isolates.then_some("normal"))
        {
            Some(mode) => under(Effect::Blend(mode.into()), layers),
            None => layers,
        }
    }

    /// What a node itself paints at rest, without its children.
    pub fn own(&self, node: &Node) -> Vec<Layer> {
        let (element, space) = (self.element(node), self.to_film * node.ctm);
        match &node.kind {
            Kind::Path(path) => {
                self.shape(node, path, vec![path.outline.path.clone()], &[Affine::IDENTITY])
            }
            Kind::Text(_) if node.children.is_empty() => {
                vec![Layer::Text(Excerpt::of_object(element), space)]
            }
            Kind::Bitmap(bitmap) => match (bitmap.traced(), bitmap.url()) {
                (Ok(traced), Some(url)) => {
                    let mut around = std::iter::successors(Some(element), |one| one.parent());
                    let manner = around.find_map(|one| one.property("image-rendering"));
                    let is_blocky =
                        matches!(manner, Some("pixelated" | "optimizeSpeed" | "crisp-edges"));
                    let own =
                        Bitmap { url, pixels: traced.size, space: space * traced.fit, is_blocky };
                    let layers = vec![Layer::Bitmap(Box::new(own))];
                    let cut =
                        |window| Effect::Cut(Arc::new(Cut::Clip(self.rectangle(node, window))));
                    traced
                        .window
                        .map(cut)
                        .into_iter()
                        .fold(layers, |layers, cut| under(cut, layers))
                }
                _ if element.href().is_some_and(is_foreign) => {
                    vec![Layer::Foreign(Excerpt::of_object(element), space)]
                }
                (traced, _) => {
                    let name =
                        element.attribute("id").map_or(String::new(), |id| format!(" {id:?}"));
                    let fault = traced.err().map_or("has gone", String::as_str);
                    self.notice(&format!(
                        "an image{name} is left out, since it {fault}, or hide it"
                    ));
                    Vec::new()
                }
            },
            Kind::Unreadable(_)
                if element.tag() == "image" && element.href().is_some_and(is_embedded) =>
            {
                vec![Layer::Foreign(Excerpt::of_object(element), space)]
            }
            Kind::Unreadable(_) => {
                self.notice(
                    "linked images in masks, clones from other files and embedded HTML are left \
                     out; embed or redraw them",
                );
                Vec::new()
            }
            _ => Vec::new(),
        }
    }

    /// Some layers under all that a node does to its content, at rest.
    pub fn finished(&self, node: &Node, layers: Vec<Layer>) -> Vec<Layer> {
        let cut = |layers, cut: Option<Cut>| match cut {
            Some(cut) => under(Effect::Cut(Arc::new(cut)), layers),
            None => layers,
        };
        let layers = self.filtered(node, cut(layers, self.window_of(node)));
        let layers = cut(layers, node.clip.map(|content| Cut::Clip(self.still(content))));
        self.blended(node, cut(layers, self.mask_of(node)))
    }

    /// A node and all that is in it, at rest.
    pub fn still(&self, index: usize) -> Vec<Layer> {
        let node = self.node(index);
        let children = node.children.iter().flat_map(|&child| self.still(child));
        self.finished(node, self.own(node).into_iter().chain(children).collect())
    }
}

fn has_blending(layers: &[Layer]) -> bool {
    layers.iter().any(|layer| match layer {
        Layer::Group(effect, layers) => matches!(effect, Effect::Blend(_)) || has_blending(layers),
        _ => false,
    })
}
