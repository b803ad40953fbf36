//! Clips, masks and filters.

use kurbo::{Affine, Rect, Size};

use super::build::{Builder, Context};
use super::colour::ColourMatrix;
use super::document::Element;
use super::obstacles;
use super::renderer::Renderer;
use super::scene::Mask;
use super::style::Style;
use super::units::{self, Units};
use crate::Result;

/// Without a region of its own, a mask or a filter reaches this far past its box on each side.
const USUAL_REACH: f64 = 0.1;

/// A filter function of CSS has no region, and is taken to reach this far.
const FUNCTION_REACH: f64 = 1.0;

/// The `x`, `y`, `width` and `height` of a mask or a filter.
fn effect_region(effect: Element, units: &Units) -> Rect {
    let usual = units.viewport.to_rect();
    let usual = usual.inflate(USUAL_REACH * usual.width(), USUAL_REACH * usual.height());
    let get = |name, default| units.get(effect, name).unwrap_or(default);
    let size = (get("width", usual.width()).max(0.0), get("height", usual.height()).max(0.0));
    Rect::from_origin_size((get("x", usual.x0), get("y", usual.y0)), size)
}

impl Builder<'_> {
    /// Attaches the element's clip, mask and filter to its node, once its content is built.
    pub fn cuts<'a>(
        &mut self,
        element: Element<'a>,
        index: usize,
        inside: &Context<'a>,
    ) -> Result<()> {
        self.cuts_of(element, index, index, inside)?;
        let Some(filter) = self.definition(element, "filter", "filter") else {
            if element
                .property("filter")
                .is_some_and(|own| own.contains("shadow(") || own.contains("blur("))
            {
                let around = Rect::new(0.0, 0.0, 1.0, 1.0).inflate(FUNCTION_REACH, FUNCTION_REACH);
                self.scene.nodes[index].halo =
                    Some(self.box_space(index).transform_rect_bbox(around));
            }
            return Ok(());
        };
        let (is_fixed, region) = self.region(filter, "filterUnits", index, inside.units());
        let node = &mut self.scene.nodes[index];
        (node.filter, node.halo) = (is_fixed.then_some((filter.number, region)), Some(region));
        if inside.masking {
            let matrices = filter.children().filter(|primitive| primitive.tag() == "feColorMatrix");
            node.matrices = matrices.map(ColourMatrix::read).collect();
            node.obstacle =
                node.obstacle.take().or(obstacles::in_mask_filter(filter).map(Box::new));
        }
        Ok(())
    }

    /// What a property names. A reference that is dangling, of the wrong kind or a loop has no effect.
    fn definition<'a>(
        &self,
        element: Element<'a>,
        property: &str,
        tag: &str,
    ) -> Option<Element<'a>> {
        let target = element.by_url(element.property(property)?)?;
        (target.tag() == tag && !self.open.contains(&target.number)).then_some(target)
    }

    /// `subject` is the node whose box counts: for the clip of a clip, the clipped object.
    fn cuts_of<'a>(
        &mut self,
        element: Element<'a>,
        index: usize,
        subject: usize,
        inside: &Context<'a>,
    ) -> Result<()> {
        let (units, is_web) = (inside.units(), element.renderer() == Renderer::Web);
        if let Some(clip) = self.definition(element, "clip-path", "clipPath") {
            let transform = if is_web { units.transform(clip, None) } else { Affine::IDENTITY };
            let content = self.content(clip, "clipPathUnits", transform, subject, inside)?;
            self.scene.nodes[index].clip = Some(content);
        }
        let mask = self.definition(element, "mask", "mask");
        if let Some(mask) = mask.filter(|_| !(inside.clipping && is_web)) {
            let (_, window) = self.region(mask, "maskUnits", subject, units);
            let content =
                self.content(mask, "maskContentUnits", Affine::IDENTITY, subject, inside)?;
            let mode = element.property("mask-mode").filter(|&mode| mode != "match-source");
            let by_luminance = !is_web || mode.or(mask.property("mask-type")) != Some("alpha");
            self.scene.nodes[index].mask =
                Some(Mask { content, window: is_web.then_some(window), by_luminance });
        }
        Ok(())
    }

    /// Whether the region of a mask or a filter is fixed in user space, and that region.
    fn region(
        &self,
        effect: Element,
        units_attribute: &str,
        subject: usize,
        units: Units,
    ) -> (bool, Rect) {
        if effect.attribute(units_attribute) == Some("userSpaceOnUse") {
            return (true, effect_region(effect, &units));
        }
        let shares = effect_region(effect, &Units { viewport: Size::new(1.0, 1.0), ..units });
        (false, self.box_space(subject).transform_rect_bbox(shares))
    }

    fn box_space(&self, subject: usize) -> Affine {
        units::onto(self.scene.object_bounds(subject).unwrap_or_default())
    }

    /// Builds the content of a clip or a mask as a group of its own.
    fn content<'a>(
        &mut self,
        definition: Element<'a>,
        units_attribute: &str,
        mut transform: Affine,
        subject: usize,
        inside: &Context<'a>,
    ) -> Result<usize> {
        if definition.attribute(units_attribute) == Some("objectBoundingBox") {
            transform *= self.box_space(subject);
        }
        let (style, clipping) = (Style::at(definition), definition.tag() == "clipPath");
        let viewport = match definition.renderer() {
            Renderer::Inkscape => self.scene.page.area.size(),
            Renderer::Web => inside.viewport,
        };
        let around = Context {
            parent: None,
            viewport,
            style,
            clipping,
            masking: !clipping,
            borrowed: true,
            ..*inside
        };
        self.node(definition, &around, transform, |builder, index, within| {
            builder.children(definition, &within)?;
            match definition.renderer() {
                Renderer::Web => builder.cuts_of(definition, index, subject, &around),
                Renderer::Inkscape => Ok(()),
            }
        })
    }
}
