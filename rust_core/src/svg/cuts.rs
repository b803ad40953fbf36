//! Clips, masks and filter regions.

use kurbo::{Affine, Rect, Size};

use super::build::{Builder, Context};
use super::document::Element;
use super::scene::Mask;
use super::style::Style;
use super::units::{self, Units};
use crate::Result;

/// The `x`, `y`, `width` and `height` of a mask or a filter.
fn effect_region(effect: Element, units: &Units) -> Rect {
    let Size { width, height } = units.viewport;
    let get = |name, default| units.get(effect, name).unwrap_or(default);
    let origin = (get("x", -0.1 * width), get("y", -0.1 * height));
    Rect::from_origin_size(
        origin,
        (get("width", 1.2 * width).max(0.0), get("height", 1.2 * height).max(0.0)),
    )
}

impl Builder<'_> {
    /// Attaches the element's clip, mask and filter to its node, once its content is built.
    pub fn cuts<'a>(
        &mut self,
        element: Element<'a>,
        index: usize,
        inside: &Context<'a>,
    ) -> Result<()> {
        self.cuts_of(element, index, index, inside)
    }

    /// `subject` is the node whose box counts: for the clip of a clip, the clipped object.
    fn cuts_of<'a>(
        &mut self,
        element: Element<'a>,
        index: usize,
        subject: usize,
        inside: &Context<'a>,
    ) -> Result<()> {
        // A reference that is dangling, of the wrong kind or a loop has no effect.
        let [clip, mask, filter] =
            [("clip-path", "clipPath"), ("mask", "mask"), ("filter", "filter")].map(
                |(property, tag)| {
                    let target = element.by_url(element.property(property)?)?;
                    (target.tag() == tag && !self.open.contains(&target.number)).then_some(target)
                },
            );
        let units = inside.units();
        let in_user_space =
            |effect: Element, name| effect.attribute(name) == Some("userSpaceOnUse");
        if let Some(clip) = clip {
            let transform = units.transform(clip, || None);
            let content = self.content(clip, "clipPathUnits", transform, subject, inside)?;
            self.scene.nodes[index].clip = Some(content);
        }
        if let Some(mask) = mask.filter(|_| !inside.clipping) {
            let window = if in_user_space(mask, "maskUnits") {
                effect_region(mask, &units)
            } else {
                let shares = effect_region(mask, &Units { viewport: Size::new(1.0, 1.0), ..units });
                self.box_space(subject).transform_rect_bbox(shares)
            };
            let content =
                self.content(mask, "maskContentUnits", Affine::IDENTITY, subject, inside)?;
            let by_luminance = mask.property("mask-type") != Some("alpha");
            self.scene.nodes[index].mask = Some(Mask { content, window, by_luminance });
        }
        if let Some(filter) = filter.filter(|&filter| in_user_space(filter, "filterUnits")) {
            self.scene.nodes[index].filter = Some((filter.number, effect_region(filter, &units)));
        }
        Ok(())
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
        let around = Context { parent: None, style, clipping, borrowed: true, ..*inside };
        self.node(definition, &around, transform, |builder, index, within| {
            builder.children(definition, &within)?;
            builder.cuts_of(definition, index, subject, &around)
        })
    }
}
