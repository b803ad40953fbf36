//! Attributes of XML nodes.

use roxmltree::Node;

/// An attribute without a namespace. roxmltree's own look-up also finds `sodipodi:cx` for `cx`.
pub fn attribute<'a>(node: Node<'a, 'a>, name: &str) -> Option<&'a str> {
    node.attributes().find(|a| a.name() == name && a.namespace().is_none()).map(|a| a.value())
}
