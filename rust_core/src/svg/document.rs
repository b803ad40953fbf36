//! The parsed XML, with its ids and styles looked up.
//!
//! An element is known by its place among the elements in document order, which the Python side
//! can count too.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use roxmltree::Node;
use serde::Deserialize;

use super::css::cascade::{self, Matcher, Styled};
use super::css::declarations::Declaration;
use super::css::sheet::Sheets;
use super::page::Page;
use super::renderer::Renderer;
use super::xml::attribute;
use crate::{Error, Result};

const SVG: &str = "http://www.w3.org/2000/svg";
const XLINK: &str = "http://www.w3.org/1999/xlink";

/// A chain of gradients or patterns is followed this far, in case it is a loop.
const MOST_TEMPLATES: usize = 32;

/// An SVG document without a DTD, and what the caller knows about its elements.
#[derive(Debug, Clone, Default, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Source {
    /// Parsing recurses once for each level of nesting, so the caller holds this to
    /// [`limits::DEPTH`](crate::limits::DEPTH).
    pub xml: String,
    /// Elements that are no artwork, such as the layers of earlier results.
    pub ignored: HashSet<usize>,
    /// Each text that has been outlined, with the font that it inherits from a clone, and the
    /// element whose children are its outline. Those come after all other elements.
    pub outlines: Vec<(usize, String, usize)>,
    /// The text of the style sheets that may be imported, by URL.
    pub imports: HashMap<String, String>,
    /// The local file that the link of an image names, by that link.
    pub images: HashMap<String, PathBuf>,
    pub renderer: Renderer,
}

impl Source {
    /// Parses the XML and lends the document to `work`. No URL is ever opened, and no file but
    /// the `images`.
    pub(crate) fn open<T>(&self, work: impl FnOnce(&Document) -> Result<T>) -> Result<T> {
        let xml = roxmltree::Document::parse(&self.xml).map_err(|error| {
            Error::Input(format!("not well-formed XML ({error}); export the drawing again"))
        })?;
        work(&Document::new(&xml, self)?)
    }
}

pub struct Document<'a> {
    nodes: Vec<Node<'a, 'a>>,
    /// The element number of each XML node.
    numbers: Vec<usize>,
    ids: HashMap<&'a str, usize>,
    styles: Vec<Styled<'a>>,
    source: &'a Source,
    outlines: HashMap<(usize, &'a str), usize>,
    pub page: Page,
}

#[derive(Clone, Copy)]
pub struct Element<'a> {
    document: &'a Document<'a>,
    pub number: usize,
}

/// The rules of a document's `<style>` elements.
fn sheets<'a>(nodes: &[Node], source: &'a Source, page: Page) -> Sheets<'a> {
    let mut sheets =
        Sheets::new(source.renderer, page.area.size() * page.pixels_per_unit, &source.imports);
    let is_css =
        |node: &&Node| attribute(**node, "type").is_none_or(|t| t == "text/css" || t.is_empty());
    for style in nodes.iter().filter(|node| node.tag_name().name() == "style").filter(is_css) {
        let text: String =
            style.children().filter(Node::is_text).filter_map(|text| text.text()).collect();
        sheets.add(&text, attribute(*style, "media").unwrap_or(""));
    }
    sheets
}

impl<'a> Document<'a> {
    fn new(xml: &'a roxmltree::Document<'a>, source: &'a Source) -> Result<Self> {
        let (mut nodes, mut numbers, mut ids) = (Vec::new(), Vec::new(), HashMap::new());
        for node in xml.descendants() {
            numbers.push(nodes.len());
            if node.is_element() {
                if let Some(id) = attribute(node, "id") {
                    ids.entry(id).or_insert(nodes.len());
                }
                nodes.push(node);
            }
        }
        let page = Page::of(xml.root_element(), source.renderer);
        let sheets = sheets(&nodes, source, page);
        let mut matcher = Matcher::new(&sheets, source.renderer, numbers.len());
        // The outlines of text are paths, which a rule for the document's paths is not meant for.
        let first_outline =
            source.outlines.iter().map(|outline| outline.2).min().unwrap_or(nodes.len());
        let (mut styles, none) = (Vec::<Styled>::with_capacity(nodes.len()), Arc::default());
        for (number, &node) in nodes.iter().enumerate() {
            let from_sheets =
                if number < first_outline { matcher.declarations(node)? } else { Vec::new() };
            let parent =
                node.parent_element().map(|parent| &styles[numbers[parent.id().get_usize()]]);
            let inherited = parent.map_or(&none, |parent| &parent.variables);
            styles.push(cascade::style(node, from_sheets, inherited, source.renderer));
        }
        let outlines = source
            .outlines
            .iter()
            .map(|(text, font, holder)| ((*text, &**font), *holder))
            .collect();
        Ok(Self { nodes, numbers, ids, styles, source, outlines, page })
    }

    pub fn renderer(&self) -> Renderer {
        self.source.renderer
    }

    pub fn root(&'a self) -> Element<'a> {
        self.element(0)
    }

    pub fn element(&'a self, number: usize) -> Element<'a> {
        debug_assert!(number < self.len());
        Element { document: self, number }
    }

    /// The first element with an id.
    pub fn number_of(&self, id: &str) -> Option<usize> {
        self.ids.get(id).copied()
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }
}

impl<'a> Element<'a> {
    fn node(self) -> Node<'a, 'a> {
        self.document.nodes[self.number]
    }

    fn wrap(self, node: Node) -> Self {
        Self { number: self.document.numbers[node.id().get_usize()], ..self }
    }

    /// The tag, or nothing for an element from another namespace.
    pub fn tag(self) -> &'a str {
        let name = self.node().tag_name();
        if name.namespace().is_none_or(|space| space == SVG) { name.name() } else { "" }
    }

    pub fn attribute(self, name: &str) -> Option<&'a str> {
        attribute(self.node(), name)
    }

    pub fn attribute_in(self, namespace: &str, name: &str) -> Option<&'a str> {
        self.node().attribute((namespace, name))
    }

    /// Whether the caller has said that this element is no artwork.
    pub fn is_ignored(self) -> bool {
        self.document.source.ignored.contains(&self.number)
    }

    pub fn renderer(self) -> Renderer {
        self.document.renderer()
    }

    /// Another element of the same document.
    pub fn numbered(self, number: usize) -> Self {
        self.document.element(number)
    }

    /// The element whose children are the outline of this text, where it inherits `font`.
    pub fn text_outline(self, font: &str) -> Option<Self> {
        self.document.outlines.get(&(self.number, font)).map(|&number| self.numbered(number))
    }

    fn style(self) -> &'a Styled<'a> {
        &self.document.styles[self.number]
    }

    /// What the style sheets declare for it, weakest first.
    pub fn sheet_declarations(self) -> &'a [Declaration] {
        &self.style().from_sheets
    }

    /// Every declaration on this element, weakest first.
    pub fn declarations(self) -> impl DoubleEndedIterator<Item = (&'a str, &'a str)> {
        self.declarations_within(None)
    }

    /// The same where the clone `host` shows it, whose variables it then inherits.
    pub fn declarations_within(
        self,
        host: Option<Self>,
    ) -> impl DoubleEndedIterator<Item = (&'a str, &'a str)> {
        self.style().properties.iter().map(move |property| {
            let inherited = property.variable.as_deref().filter(|name| {
                !self.style().properties.iter().any(|p| p.name.eq_ignore_ascii_case(name))
            });
            let of_host =
                inherited.zip(host).and_then(|(name, host)| host.style().variables.get(name));
            (&*property.name, of_host.map_or(&*property.value, String::as_str))
        })
    }

    pub fn sets_variables(self) -> bool {
        self.style().properties.iter().any(|property| property.name.starts_with("--"))
    }

    /// The winning value of a property that is not inherited unless it says so.
    pub fn property(self, name: &str) -> Option<&'a str> {
        match &*self.style().properties.iter().rfind(|property| property.name == name)?.value {
            "inherit" => self.parent()?.property(name),
            "initial" | "unset" | "revert" => None,
            value => Some(value),
        }
    }

    pub fn parent(self) -> Option<Self> {
        self.node().parent_element().map(|node| self.wrap(node))
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        self.node().children().filter(Node::is_element).map(move |node| self.wrap(node))
    }

    /// Its children, and the texts between them.
    pub fn content(self) -> impl Iterator<Item = std::result::Result<Self, &'a str>> {
        let parts = self.node().children().filter(|node| node.is_element() || node.is_text());
        parts.map(
            move |node| {
                if node.is_text() { Err(node.text().unwrap_or("")) } else { Ok(self.wrap(node)) }
            },
        )
    }

    /// Whether there is any visible character inside.
    pub fn has_text(self) -> bool {
        let aside = |node: Node| matches!(node.tag_name().name(), "title" | "desc" | "style");
        let texts =
            self.node().descendants().filter(|n| n.is_text() && !n.parent().is_some_and(aside));
        texts.filter_map(|node| node.text()).any(|text| !text.trim().is_empty())
    }

    fn by_id(self, id: &str) -> Option<Self> {
        // A URL may spell the id with percent signs.
        let decoded = || {
            self.document.ids.get(&*percent_encoding::percent_decode_str(id).decode_utf8_lossy())
        };
        self.document.ids.get(id).or_else(decoded).map(|&number| self.numbered(number))
    }

    pub fn href(self) -> Option<&'a str> {
        self.attribute("href").or_else(|| self.attribute_in(XLINK, "href")).map(str::trim)
    }

    /// The element of this document that `href` names.
    pub fn linked(self) -> Option<Self> {
        self.by_id(self.href()?.strip_prefix('#')?)
    }

    /// The file that `href` names, if the caller has found one.
    pub fn linked_file(self) -> Option<&'a Path> {
        self.document.source.images.get(self.href()?).map(PathBuf::as_path)
    }

    /// This gradient or pattern, and then those that it takes missing parts from.
    pub fn templates(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |server| server.linked()).take(MOST_TEMPLATES)
    }

    /// The element of this document that a value such as `url(#id)` names.
    pub fn by_url(self, value: &str) -> Option<Self> {
        let url = &value[..=value.find(')')?];
        self.by_id(svgtypes::FuncIRI::from_str(url).ok()?.0)
    }
}
