//! Copies of the elements that a scene does not resolve, such as filters, for use in another file.
//!
//! A copy needs no style sheet and no ancestor. It has no script, and names no other file.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::document::Element;

/// How the properties begin that pass from an element to its children.
const INHERITED: [&str; 14] = [
    "fill",
    "stroke",
    "color",
    "clip-rule",
    "paint-order",
    "font",
    "text-anchor",
    "letter-spacing",
    "word-spacing",
    "direction",
    "writing-mode",
    "white-space",
    "image-rendering",
    "visibility",
];

/// What a scene applies to a text or an image by itself.
const RESOLVED: [&str; 6] =
    ["transform", "opacity", "clip-path", "mask", "filter", "mix-blend-mode"];

/// Elements that are no part of a still picture.
const LEFT_OUT: [&str; 13] = [
    "",
    "script",
    "style",
    "foreignObject",
    "handler",
    "iframe",
    "audio",
    "video",
    "set",
    "discard",
    "animate",
    "animateMotion",
    "animateTransform",
];

pub fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// Whether a link holds its own picture.
pub fn is_embedded(href: &str) -> bool {
    href.starts_with("data:image/")
}

/// Some XML, and the definitions that it refers to.
#[derive(Debug, Clone, Default)]
pub struct Excerpt {
    pub xml: String,
    /// By id.
    pub definitions: BTreeMap<String, String>,
}

#[derive(Default)]
struct Copier<'a> {
    wanted: Vec<Element<'a>>,
}

impl<'a> Copier<'a> {
    fn id(&mut self, element: Element<'a>) -> String {
        self.wanted.push(element);
        format!("e{}", element.number)
    }

    /// A value whose `url()`s name the copies of their targets.
    fn relinked(&mut self, element: Element<'a>, mut value: &str) -> String {
        let mut text = String::new();
        while let Some(start) = value.to_ascii_lowercase().find("url(") {
            let end = value[start..].find(')').map_or(value.len(), |close| start + close + 1);
            let target = element.by_url(&value[start..end]);
            text += &value[..start];
            text += &target.map_or("none".into(), |target| format!("url(#{})", self.id(target)));
            value = &value[end..];
        }
        // An escape could spell another link.
        escaped(&(text + value).replace('\\', ""))
    }

    /// `given` are attributes in place of its own. The outermost element of a copy has them.
    fn write(&mut self, xml: &mut String, element: Element<'a>, given: Option<&[(&str, String)]>) {
        let (tag, is_resolved) = (element.tag(), given.is_some_and(<[_]>::is_empty));
        let is_kept = |name: &str| {
            let is_ours = ["id", "class", "style", "href"].contains(&name)
                || given.unwrap_or(&[]).iter().any(|own| own.0 == name);
            let is_applied = is_resolved && RESOLVED.iter().any(|start| name.starts_with(start));
            !(name.starts_with("on") || is_ours || is_applied)
        };
        let around =
            Vec::from_iter(std::iter::successors(given.and(element.parent()), |one| one.parent()));
        let inherited = around.iter().rev().flat_map(|one| one.declarations());
        let inherited =
            inherited.filter(|one| INHERITED.iter().any(|start| one.0.starts_with(start)));
        let (mut attributes, mut style) = (String::new(), String::new());
        let declared = BTreeMap::from_iter(inherited.chain(element.declarations()));
        for (name, value) in declared.into_iter().filter(|one| is_kept(one.0)) {
            let is_attribute = element.attribute(name).is_some_and(|own| own.trim() == value);
            let value = self.relinked(element, value);
            let _ = match is_attribute {
                true => write!(attributes, r#" {name}="{value}""#),
                false => write!(style, "{}:{value};", escaped(name)),
            };
        }
        let link = element.linked().map(|target| format!("#{}", self.id(target)));
        let link = link.or(element.href().filter(|href| is_embedded(href)).map(escaped));
        let others = [("href", link), ("style", Some(style).filter(|own| !own.is_empty()))];
        let others = others.into_iter().filter_map(|(name, value)| Some((name, value?)));
        for (name, value) in others.chain(given.unwrap_or(&[]).iter().cloned()) {
            let _ = write!(attributes, r#" {name}="{value}""#);
        }
        let _ = write!(xml, "<{tag}{attributes}>");
        for part in element.content() {
            match part {
                Ok(child) if LEFT_OUT.contains(&child.tag()) => {}
                Ok(child) => self.write(xml, child, None),
                Err(text) => *xml += &escaped(text),
            }
        }
        let _ = write!(xml, "</{tag}>");
    }

    fn finish(mut self, xml: String) -> Excerpt {
        let mut definitions = BTreeMap::new();
        while let Some(element) = self.wanted.pop() {
            let id = format!("e{}", element.number);
            if !(definitions.contains_key(&id) || LEFT_OUT.contains(&element.tag())) {
                let mut copy = String::new();
                self.write(&mut copy, element, Some(&[("id", id.clone())]));
                definitions.insert(id, copy);
            }
        }
        Excerpt { xml, definitions }
    }
}

impl Excerpt {
    /// A text or an image, without its own transform and effects.
    pub fn of_object(element: Element) -> Self {
        let (mut copier, mut xml) = (Copier::default(), String::new());
        copier.write(&mut xml, element, Some(&[]));
        copier.finish(xml)
    }

    /// The value of one of an element's properties.
    pub fn of_value(element: Element, value: &str) -> Self {
        let mut copier = Copier::default();
        let xml = copier.relinked(element, value);
        copier.finish(xml)
    }

    /// The `url()` of a definition, in which some attributes are replaced. They include an `id`.
    pub fn of_definition(element: Element, attributes: &[(&str, String)]) -> Self {
        let (mut copier, mut copy, id) = (Copier::default(), String::new(), &attributes[0].1);
        copier.write(&mut copy, element, Some(attributes));
        let mut excerpt = copier.finish(format!("url(#{id})"));
        excerpt.definitions.insert(id.clone(), copy);
        excerpt
    }
}
