//! The parsed XML, with its ids and styles looked up.
//!
//! An element is known by its place among the elements in document order, which the Python side
//! can count too.

use std::collections::{HashMap, HashSet};

use roxmltree::Node;
use serde::Deserialize;
use simplecss::Declaration;

use super::cascade;
use super::xml::attribute;
use crate::{Error, Result};

const SVG: &str = "http://www.w3.org/2000/svg";
const XLINK: &str = "http://www.w3.org/1999/xlink";

/// A chain of gradients or patterns is followed this far, in case it is a loop.
const MOST_TEMPLATES: usize = 32;

/// An SVG document without a DTD, and what the caller knows about its elements.
#[derive(Debug, Clone, Default, Deserialize)]
pub struct Source {
    /// Parsing recurses once for each level of nesting, so the caller holds this to
    /// [`limits::DEPTH`](crate::limits::DEPTH).
    pub xml: String,
    /// Elements that are no artwork, such as the layers of earlier results.
    pub ignored: HashSet<usize>,
    /// Each text that has been outlined, with the element whose children are its outline.
    pub outlines: Vec<(usize, usize)>,
}

impl Source {
    /// Parses the XML and lends the document to `work`. No file or URL is ever opened.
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
    declared: Vec<Vec<(&'a str, &'a str)>>,
    pub from_sheets: Vec<Vec<Declaration<'a>>>,
    ignored: &'a HashSet<usize>,
    outlines: HashMap<usize, usize>,
}

#[derive(Clone, Copy)]
pub struct Element<'a> {
    document: &'a Document<'a>,
    pub number: usize,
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
        let from_sheets = cascade::from_sheets(&nodes)?;
        let styled = nodes.iter().zip(&from_sheets);
        let declared = styled.map(|(&node, sheets)| cascade::declarations(node, sheets)).collect();
        let (ignored, outlines) = (&source.ignored, source.outlines.iter().copied().collect());
        Ok(Self { nodes, numbers, ids, declared, from_sheets, ignored, outlines })
    }

    pub fn root(&'a self) -> Element<'a> {
        self.element(0)
    }

    pub fn element(&'a self, number: usize) -> Element<'a> {
        debug_assert!(number < self.len());
        Element { document: self, number }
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
        self.document.ignored.contains(&self.number)
    }

    /// The element whose children are the outline of this text.
    pub fn text_outline(self) -> Option<Self> {
        self.document.outlines.get(&self.number).map(|&number| Self { number, ..self })
    }

    /// Every declaration on this element, weakest first.
    pub fn declarations(self) -> impl DoubleEndedIterator<Item = (&'a str, &'a str)> {
        self.document.declared[self.number].iter().map(|&(name, value)| (name, value.trim()))
    }

    /// The winning value of a property that is not inherited unless it says so.
    pub fn property(self, name: &str) -> Option<&'a str> {
        match self.declarations().rfind(|declared| declared.0 == name)?.1 {
            "inherit" => self.parent()?.property(name),
            value => Some(value),
        }
    }

    pub fn parent(self) -> Option<Self> {
        self.node().parent_element().map(|node| self.wrap(node))
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        self.node().children().filter(Node::is_element).map(move |node| self.wrap(node))
    }

    /// Whether there is any visible character inside.
    pub fn has_text(self) -> bool {
        let aside = |node: Node| matches!(node.tag_name().name(), "title" | "desc" | "style");
        let texts =
            self.node().descendants().filter(|n| n.is_text() && !n.parent().is_some_and(aside));
        texts.filter_map(|node| node.text()).any(|text| !text.trim().is_empty())
    }

    pub fn by_id(self, id: &str) -> Option<Self> {
        self.document.ids.get(id).map(|&number| Self { number, ..self })
    }

    pub fn href(self) -> Option<&'a str> {
        self.attribute("href").or_else(|| self.attribute_in(XLINK, "href")).map(str::trim)
    }

    /// The element of this document that `href` names.
    pub fn linked(self) -> Option<Self> {
        self.by_id(self.href()?.strip_prefix('#')?)
    }

    /// This gradient or pattern, and then those that it takes missing parts from.
    pub fn templates(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |server| server.linked()).take(MOST_TEMPLATES)
    }

    /// The element of this document that a value such as `url(#id)` names.
    pub fn by_url(self, value: &str) -> Option<Self> {
        self.by_id(svgtypes::FuncIRI::from_str(value).ok()?.0)
    }
}
