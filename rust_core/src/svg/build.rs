//! Walking the document to build its [`Scene`].

use std::collections::HashMap;
use std::sync::Arc;

use kurbo::{Affine, Point, Rect, Shape, Size, Stroke};

use super::bitmap::Bitmap;
use super::document::{Document, Element};
use super::focus;
use super::ink::{self, Ink};
use super::obstacles::{self, Obstacle};
use super::path_data::{self, Outline};
use super::renderer::Renderer;
use super::scene::{Kind, Node, Path, Scene, Viewport};
use super::shading::Gradient;
use super::shapes;
use super::style::Style;
use super::units::{self, Units};
use crate::geometry::region::check_segments;
use crate::{Cancel, Error, Result, limits};

/// How finely circles and arcs become curves.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Arcs {
    /// As many curves as exact measuring needs.
    Exact,
    /// Four curves to a circle, as in an editor.
    Editable,
}

const SHAPES: [&str; 7] = ["path", "rect", "circle", "ellipse", "line", "polyline", "polygon"];
const OTHER_GRAPHICS: [&str; 8] = ["g", "a", "switch", "svg", "use", "text", "flowRoot", "image"];

/// What an element takes from its surroundings.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub parent: Option<usize>,
    pub ctm: Affine,
    pub style: Style<'a>,
    pub viewport: Size,
    /// In a clip path only the geometry counts.
    pub clipping: bool,
    /// In a mask the colours count too.
    pub masking: bool,
    pub renderer: Renderer,
    /// Whether the element is part of a text's outline, which has groups even in a clip path.
    pub glyph: bool,
    /// Whether the element is reached through a reference.
    pub borrowed: bool,
}

impl Context<'_> {
    pub fn units(&self) -> Units {
        Units { viewport: self.viewport, font_size: self.style.font_size, renderer: self.renderer }
    }
}

pub struct Builder<'a> {
    pub scene: Scene,
    /// The elements being built, outermost first. A reference to one of them is a loop.
    pub open: Vec<usize>,
    paths: HashMap<usize, Arc<Outline>>,
    bitmaps: HashMap<usize, Arc<Bitmap>>,
    /// For each element, whether it is built where it stands.
    is_needed: Vec<bool>,
    arcs: Arcs,
    visits: usize,
    segments: usize,
    cloned_segments: usize,
    cancel: &'a Cancel,
}

/// Whether the conditional attributes hold for an English reader without extensions.
fn conditions_hold(element: Element) -> bool {
    let english = |tag: &str| tag.trim().split('-').next() == Some("en");
    let standard = |feature: &str| feature.starts_with("http://www.w3.org/TR/SVG11/feature#");
    let flowed = |feature: &str| feature.starts_with("http://www.w3.org/Graphics/SVG/feature/1.2");
    element.attribute("requiredExtensions").is_none()
        && element.attribute("systemLanguage").is_none_or(|tags| tags.split(',').any(english))
        && element
            .attribute("requiredFeatures")
            .is_none_or(|f| f.split(' ').all(|f| standard(f) || flowed(f)))
}

fn is_graphic(element: Element) -> bool {
    SHAPES.contains(&element.tag()) || OTHER_GRAPHICS.contains(&element.tag())
}

fn is_hidden(element: Element) -> bool {
    element.property("display").is_some_and(|display| display.eq_ignore_ascii_case("none"))
}

fn opacity(element: Element) -> f64 {
    element.property("opacity").and_then(units::share).unwrap_or(1.0)
}

/// Whether nothing of an element shows. A filter without primitives gives an empty picture.
fn is_transparent(element: Element) -> bool {
    let filter = element.property("filter").and_then(|url| element.by_url(url));
    let is_empty = |filter: Element| {
        filter.tag() == "filter" && filter.templates().all(|one| one.children().next().is_none())
    };
    opacity(element) <= 0.0
        || (element.renderer() == Renderer::Inkscape && filter.is_some_and(is_empty))
}

fn is_displayed(element: Element, clipping: bool) -> bool {
    let allowed = match element.tag() {
        // Inkscape's own Set Clip puts groups in clip paths.
        tag if clipping && element.renderer() == Renderer::Web => {
            SHAPES.contains(&tag) || matches!(tag, "use" | "text")
        }
        "foreignObject" => element.has_text(),
        _ => is_graphic(element),
    };
    allowed
        && conditions_hold(element)
        && !is_hidden(element)
        && !element.is_ignored()
        && (clipping || !is_transparent(element))
}

impl Scene {
    /// Resolves the styles, clones, viewports, clips and markers of a document.
    pub(crate) fn new(document: &Document, arcs: Arcs, cancel: &Cancel) -> Result<Self> {
        Self::of(document, &[0], &[], arcs, cancel)
    }

    /// The same for only the `painted` elements, and for where the `placed` ones stand.
    pub(crate) fn of(
        document: &Document,
        painted: &[usize],
        placed: &[usize],
        arcs: Arcs,
        cancel: &Cancel,
    ) -> Result<Self> {
        let (page, renderer) = (document.page, document.renderer());
        let displayed = vec![None; document.len()];
        let scene = Self { nodes: Vec::new(), displayed, gradients: Vec::new(), page };
        let mut builder = Builder {
            scene,
            open: Vec::new(),
            paths: HashMap::new(),
            bitmaps: HashMap::new(),
            is_needed: focus::needed(document, painted, placed),
            arcs,
            visits: 0,
            segments: 0,
            cloned_segments: 0,
            cancel,
        };
        let (ctm, style) = (Affine::IDENTITY, Style::initial(renderer));
        let top = Context {
            parent: None,
            ctm,
            style,
            viewport: page.area.size(),
            clipping: false,
            masking: false,
            renderer,
            glyph: false,
            borrowed: false,
        };
        builder.element(document.root(), &top)?;
        Ok(builder.scene)
    }
}

impl Builder<'_> {
    /// Adds a node whose own space is `transform` within `around`, and has `fill` complete it.
    pub fn node<'a>(
        &mut self,
        element: Element<'a>,
        around: &Context<'a>,
        transform: Affine,
        fill: impl FnOnce(&mut Self, usize, Context<'a>) -> Result<()>,
    ) -> Result<usize> {
        if self.open.len() > limits::DEPTH {
            return Err(Error::Limit(format!(
                "groups and clones are nested more than {} deep; ungroup or unlink some",
                limits::DEPTH
            )));
        }
        self.visit()?;
        let (index, ctm) = (self.scene.nodes.len(), around.ctm * transform);
        self.scene.nodes.push(Node {
            element: element.number,
            parent: around.parent,
            kind: Kind::Group,
            ctm,
            outer: around.ctm,
            transform,
            children: Vec::new(),
            clip: None,
            mask: None,
            filter: None,
            halo: None,
            opacity: if around.clipping { 1.0 } else { opacity(element) },
            matrices: Vec::new(),
            obstacle: obstacles::in_style(element).map(Box::new),
        });
        if let Some(parent) = around.parent {
            self.scene.nodes[parent].children.push(index);
        }
        self.open.push(element.number);
        fill(self, index, Context { parent: Some(index), ctm, ..*around })?;
        self.open.pop();
        Ok(index)
    }

    /// Counts the work, and refuses a document that takes too much.
    fn visit(&mut self) -> Result<()> {
        /// Looking at this many hidden elements costs about as much as building one.
        const VISITS_PER_OBJECT: usize = 20;
        self.visits += 1;
        if self.scene.nodes.len() >= limits::OBJECTS
            || self.visits > VISITS_PER_OBJECT * limits::OBJECTS
        {
            return Err(Error::Limit(format!(
                "the drawing has more than {} objects once its clones are expanded; save the \
                 part to sample in a file of its own",
                limits::OBJECTS
            )));
        }
        self.cancel.check()
    }

    pub fn children<'a>(&mut self, element: Element<'a>, inside: &Context<'a>) -> Result<()> {
        element.children().try_for_each(|child| self.element(child, inside))
    }

    fn element<'a>(&mut self, element: Element<'a>, around: &Context<'a>) -> Result<()> {
        if !(around.borrowed || self.is_needed[element.number]) {
            return Ok(());
        }
        self.visit()?;
        if !is_displayed(element, around.clipping && !around.glyph) {
            return Ok(());
        }
        let inherited_font_size = around.style.font_size;
        let around = Context { style: around.style.child(element), ..*around };
        let outline = self.outline(element, &around.units())?;
        // The root's transform would apply to the result as well, so it is not part of its units.
        let is_root = element.number == 0;
        let is_unmoved =
            is_root || (element.tag() == "svg" && around.renderer == Renderer::Inkscape);
        let transform =
            if is_unmoved { Affine::IDENTITY } else { around.units().transform(element, None) };
        if !(around.ctm * transform).determinant().is_normal() {
            return Ok(());
        }
        let index = self.node(element, &around, transform, |builder, index, inside| {
            match (element.tag(), outline) {
                (_, Some(outline)) => builder.shape(element, index, outline, &inside)?,
                ("svg", _) if !is_root => builder.viewport(element, index, None, &inside)?,
                ("svg" | "g" | "a", _) => builder.children(element, &inside)?,
                ("switch", _) => {
                    let chosen = element.children().find(|&c| is_graphic(c) && conditions_hold(c));
                    chosen.map_or(Ok(()), |child| builder.element(child, &inside))?;
                }
                ("use", _) => return builder.clone_of(element, index, &inside),
                ("text" | "flowRoot", _) => {
                    builder.text(element, index, inherited_font_size, &inside)?
                }
                ("image", _) => builder.bitmap(element, index, &inside),
                // Inkscape shows nothing of it.
                ("foreignObject", _) if inside.renderer == Renderer::Web => {
                    builder.unreadable(element, index, Obstacle::ForeignObject, &inside);
                }
                _ => {}
            }
            builder.cuts(element, index, &inside)
        })?;
        if !is_unmoved && units::turns_about_own_box(element) {
            let transform = around.units().transform(element, self.scene.object_bounds(index));
            self.change_transform(index, transform);
        }
        if !around.borrowed {
            self.scene.displayed[element.number] = Some(index);
        }
        Ok(())
    }

    /// Gives the node that was built last another transform. Its box was not known before.
    fn change_transform(&mut self, index: usize, transform: Affine) {
        let Node { outer, transform: old, .. } = self.scene.nodes[index];
        let change = outer * transform * (outer * old).inverse();
        for node in &mut self.scene.nodes[index..] {
            (node.ctm, node.outer) = (change * node.ctm, change * node.outer);
        }
        (self.scene.nodes[index].outer, self.scene.nodes[index].transform) = (outer, transform);
    }

    /// Its clones share it, so that it is read once at most.
    fn bitmap(&mut self, element: Element, index: usize, inside: &Context) {
        if inside.masking || inside.clipping {
            let fault = "is an image in a mask or a clip, so what that shows is not known; trace \
                         it (Path > Trace Bitmap)";
            self.unreadable(element, index, Obstacle::Bitmap { fault: fault.into() }, inside);
        } else if inside.style.visible {
            let new = || Arc::new(Bitmap::new(element, &inside.units()));
            let bitmap = self.bitmaps.entry(element.number).or_insert_with(new);
            self.scene.nodes[index].kind = Kind::Bitmap(Arc::clone(bitmap));
        }
    }

    fn unreadable(&mut self, element: Element, index: usize, obstacle: Obstacle, inside: &Context) {
        if inside.style.visible {
            let (corner, size) = (
                inside.units().pair(element, "x", "y"),
                inside.units().pair(element, "width", "height"),
            );
            let node = &mut self.scene.nodes[index];
            node.kind = Kind::Unreadable(Rect::from_origin_size(corner.to_point(), size.to_size()));
            node.obstacle = Some(Box::new(obstacle));
        }
    }

    /// Outlines that do not depend on units are parsed once, however often they are cloned.
    fn outline(&mut self, element: Element, units: &Units) -> Result<Option<Arc<Outline>>> {
        if let Some(known) = self.paths.get(&element.number) {
            self.cloned_segments += known.path.elements().len();
            if self.cloned_segments > limits::CLONED_SEGMENTS {
                return Err(Error::Limit(format!(
                    "the clones show more than {} segments; sample fewer of them at once",
                    limits::CLONED_SEGMENTS
                )));
            }
            return Ok(Some(Arc::clone(known)));
        }
        let arc_tolerance = match self.arcs {
            Arcs::Exact => path_data::FINE_ARCS,
            Arcs::Editable => path_data::EDITABLE_ARCS,
        };
        let outline = shapes::outline(element, units, arc_tolerance).map(Arc::new);
        if let (Some(outline), "path" | "polygon" | "polyline") = (&outline, element.tag()) {
            self.segments += outline.path.elements().len();
            check_segments(self.segments)?;
            self.paths.insert(element.number, Arc::clone(outline));
        }
        Ok(outline)
    }

    fn shape<'a>(
        &mut self,
        element: Element<'a>,
        index: usize,
        outline: Arc<Outline>,
        inside: &Context<'a>,
    ) -> Result<()> {
        let style = &inside.style;
        let is_hairline = inside.renderer == Renderer::Inkscape
            && element.property("-inkscape-stroke") == Some("hairline");
        let fixed_width =
            is_hairline || element.property("vector-effect") == Some("non-scaling-stroke");
        let stroke_width =
            if is_hairline { svgtypes::Length::new_number(1.0) } else { style.stroke_width };
        let width = units::resolve(stroke_width, inside.units().diagonal(), style.font_size)
            / if fixed_width { self.scene.page.pixels_per_unit } else { 1.0 };
        let pen = Stroke::new(width).with_caps(style.cap).with_join(style.join);
        let ([fill, stroke], even_odd) = if inside.clipping {
            ([style.visible.then(Ink::default), None], style.clip_even_odd)
        } else {
            (self.inks(element, &outline, inside), style.fill_even_odd)
        };
        if style.visible && !inside.clipping {
            self.markers(element, &outline, width, inside)?;
        }
        let markers =
            style.markers.map(|value| !inside.clipping && element.by_url(value).is_some());
        self.scene.nodes[index].kind = Kind::Path(Box::new(Path {
            outline,
            fill,
            even_odd,
            stroke: stroke.filter(|_| width > 0.0),
            pen: pen.with_miter_limit(style.miter_limit.max(1.0)),
            dashes: style.dashing(inside.units().diagonal(), inside.renderer).map(Arc::new),
            is_stroke_below: style.is_stroke_below,
            fixed_width,
            has_markers: markers.contains(&true),
            marks_nodes: markers[1] || markers[3],
            renderer: inside.renderer,
        }));
        Ok(())
    }

    fn inks<'a>(
        &mut self,
        shape: Element<'a>,
        outline: &Outline,
        inside: &Context<'a>,
    ) -> [Option<Ink>; 2] {
        let units = inside.units();
        ink::of_shape(&inside.style, shape, &outline.path, &units).map(|ink| {
            let mut ink = ink?;
            let is_wanted = inside.masking || self.arcs == Arcs::Editable;
            let server = ink.server.filter(|_| is_wanted).map(|number| shape.numbered(number));
            let read =
                |server| Gradient::read(server, &units, outline.path.bounding_box(), ink.colour[3]);
            if let Some(gradient) =
                server.filter(|server| server.tag().ends_with("Gradient")).and_then(read)
            {
                ink.gradient = Some(self.scene.gradients.len());
                self.scene.gradients.push(gradient);
            }
            Some(ink)
        })
    }

    fn text<'a>(
        &mut self,
        element: Element<'a>,
        index: usize,
        inherited_size: f64,
        inside: &Context<'a>,
    ) -> Result<()> {
        if !element.has_text() {
            return Ok(());
        }
        let anchor = inside.units().pair(element, "x", "y").to_point();
        let em = Size::new(inside.style.font_size, inside.style.font_size);
        self.scene.nodes[index].kind = Kind::Text(Rect::from_origin_size(anchor, em));
        let around = &self.open[..self.open.len() - 1];
        let font = obstacles::cloned_font(
            around.iter().map(|&number| element.numbered(number)),
            inherited_size,
        );
        if let Some(glyphs) = element.text_outline(&font) {
            let inside = Context { borrowed: true, glyph: true, ..*inside };
            self.node(glyphs, &inside, Affine::IDENTITY, |b, _, inside| {
                b.children(glyphs, &inside)
            })?;
        } else {
            let is_decorated = obstacles::is_decorated(
                element,
                around.iter().map(|&number| element.numbered(number)),
            );
            self.scene.nodes[index].obstacle =
                Some(Box::new(Obstacle::Text { font, is_decorated }));
        }
        Ok(())
    }

    fn clone_of<'a>(
        &mut self,
        element: Element<'a>,
        index: usize,
        inside: &Context<'a>,
    ) -> Result<()> {
        if element.href().is_some_and(|href| !href.is_empty() && !href.starts_with('#')) {
            self.unreadable(element, index, Obstacle::External, inside);
            return Ok(());
        }
        // To the standard, the offset is part of the clone's user space, and its clip moves with
        // it. To Inkscape only the original moves.
        let shifted = inside.ctm * Affine::translate(inside.units().pair(element, "x", "y"));
        let has_cuts =
            ["clip-path", "mask", "filter"].iter().any(|name| element.property(name).is_some());
        let ctm =
            if has_cuts && inside.renderer == Renderer::Inkscape { inside.ctm } else { shifted };
        (self.scene.nodes[index].kind, self.scene.nodes[index].ctm) = (Kind::Clone, ctm);
        let within = Context {
            ctm: shifted,
            style: inside.style.through_clone(element),
            borrowed: true,
            ..*inside
        };
        match element.linked().filter(|target| !self.open.contains(&target.number)) {
            Some(target) if matches!(target.tag(), "symbol" | "svg") => {
                self.cloned_viewport(element, target, &within)?
            }
            Some(target) => self.element(target, &within)?,
            None => {}
        }
        self.cuts(element, index, &Context { ctm, ..within })
    }

    /// A symbol or an `<svg>` as a clone shows it.
    fn cloned_viewport<'a>(
        &mut self,
        clone: Element<'a>,
        target: Element<'a>,
        within: &Context<'a>,
    ) -> Result<()> {
        // The standard lets an `<svg>` have a transform and a symbol not, and Inkscape the reverse.
        let is_web = within.renderer == Renderer::Web;
        let is_movable = is_web == (target.tag() == "svg");
        let is_left_out = if within.clipping { is_web } else { is_transparent(target) };
        if is_left_out || (is_hidden(target) && (is_movable || !is_web)) {
            return Ok(());
        }
        let around = Context { style: within.style.child(target), ..*within };
        let transform =
            if is_movable { around.units().transform(target, None) } else { Affine::IDENTITY };
        self.node(target, &around, transform, |builder, index, inside| {
            builder.viewport(target, index, Some(clone), &inside)?;
            builder.cuts(target, index, &inside)
        })?;
        Ok(())
    }

    /// The content of a nested `<svg>` or a symbol, whose size `clone` can override.
    fn viewport<'a>(
        &mut self,
        element: Element<'a>,
        index: usize,
        clone: Option<Element<'a>>,
        inside: &Context<'a>,
    ) -> Result<()> {
        let units = inside.units();
        let given = |name| clone.and_then(|c| units.get(c, name)).or(units.get(element, name));
        let (width, height) = (given("width"), given("height"));
        let size = Size::new(
            width.unwrap_or(units.viewport.width),
            height.unwrap_or(units.viewport.height),
        );
        if size.min_side() <= 0.0
            && (inside.renderer == Renderer::Web || units::view_box(element).is_some())
        {
            return Ok(());
        }
        let fitted = units::fit_view_box(element, size);
        // A symbol can name the point of it that a clone's position stands for.
        let has_reference = element.tag() == "symbol"
            && element.attribute("refX").or(element.attribute("refY")).is_some();
        let reference = if has_reference {
            fitted * units.pair(element, "refX", "refY").to_point()
        } else {
            Point::ZERO
        };
        let origin = units.pair(element, "x", "y") - reference.to_vec2();
        let content = Affine::translate(origin) * fitted;
        // Renderers leave a nested `<svg>` that has no size of its own unclipped.
        let sized = element.tag() == "symbol" || width.or(height).is_some();
        let window = Rect::from_origin_size(origin.to_point(), size);
        let window = (sized && units::clips_overflow(element)).then_some(window);
        let viewport = units::view_box(element).map_or(size, |view| view.size());
        self.scene.nodes[index].kind =
            Kind::Viewport(Box::new(Viewport { content, window, size: viewport }));
        self.children(element, &Context { ctm: inside.ctm * content, viewport, ..*inside })
    }
}
