//! The parsed XML, with its ids and styles looked up.
//!
//! An element is known by its place among the elements in document order, which the Python side
//! can count too.

use std::collections::HashMap;

use roxmltree::Node;
use simplecss::Declaration;

use super::cascade;
use crate::Result;

const SVG: &str = "http://www.w3.org/2000/svg";
const XLINK: &str = "http://www.w3.org/1999/xlink";

/// An attribute without a namespace. roxmltree's own look-up also finds `sodipodi:cx` for `cx`.
pub fn attribute<'a>(node: Node<'a, 'a>, name: &str) -> Option<&'a str> {
    node.attributes().find(|a| a.name() == name && a.namespace().is_none()).map(|a| a.value())
}

pub struct Document<'a> {
    nodes: Vec<Node<'a, 'a>>,
    /// The element number of each XML node.
    numbers: Vec<usize>,
    ids: HashMap<&'a str, usize>,
    declared: Vec<Vec<(&'a str, &'a str)>>,
    pub from_sheets: Vec<Vec<Declaration<'a>>>,
}

#[derive(Clone, Copy)]
pub struct Element<'a> {
    document: &'a Document<'a>,
    pub number: usize,
}

impl<'a> Document<'a> {
    pub fn new(xml: &'a roxmltree::Document<'a>) -> Result<Self> {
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
        Ok(Self { nodes, numbers, ids, declared, from_sheets })
    }

    pub fn root(&'a self) -> Element<'a> {
        Element { document: self, number: 0 }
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
        self.attribute("href").or_else(|| self.node().attribute((XLINK, "href"))).map(str::trim)
    }

    /// The element of this document that `href` names.
    pub fn linked(self) -> Option<Self> {
        self.by_id(self.href()?.strip_prefix('#')?)
    }

    /// The element of this document that a value such as `url(#id)` names.
    pub fn by_url(self, value: &str) -> Option<Self> {
        self.by_id(svgtypes::FuncIRI::from_str(value).ok()?.0)
    }
}
