//! The CSS cascade: which declarations apply to each element.

use std::collections::HashMap;

use roxmltree::Node;
use simplecss::{AttributeOperator, Declaration, DeclarationTokenizer, PseudoClass, StyleSheet};

use crate::{Error, Result, limits};

/// Tests left for selectors. Descendant selectors backtrack, so every step is counted.
type Budget = std::cell::Cell<usize>;

#[derive(Clone, Copy)]
struct Styled<'a>(Node<'a, 'a>, &'a Budget);

impl Styled<'_> {
    fn spend(&self) -> bool {
        self.1.replace(self.1.get().saturating_sub(1)) > 0
    }
}

impl simplecss::Element for Styled<'_> {
    fn parent_element(&self) -> Option<Self> {
        self.0.parent_element().filter(|_| self.spend()).map(|node| Self(node, self.1))
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.0.prev_sibling_element().filter(|_| self.spend()).map(|node| Self(node, self.1))
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.0.tag_name().name() == name
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator) -> bool {
        match (super::xml::attribute(self.0, name), operator) {
            (Some(value), AttributeOperator::Contains(word)) => {
                value.split_whitespace().any(|w| w == word)
            }
            (value, operator) => value.is_some_and(|value| operator.matches(value)),
        }
    }

    fn pseudo_class_matches(&self, class: PseudoClass) -> bool {
        class == PseudoClass::FirstChild && self.0.prev_sibling_element().is_none()
    }
}

/// A class or an id that every element matching the selector has, if it names one.
fn required_name(selector: &simplecss::Selector) -> Option<String> {
    // simplecss keeps the parts private, but prints `.a` as `*[class~='a']`.
    let text = selector.to_string();
    let subject = text.rsplit(' ').next()?;
    let (_, rest) = subject.split_once("[class~='").or_else(|| subject.split_once("[id='"))?;
    Some(rest.split_once("']")?.0.to_owned())
}

/// Cuts a sheet after each rule. Given a whole sheet, simplecss takes quadratic time.
fn split_rules(sheet: &str) -> impl Iterator<Item = &str> {
    let (mut depth, mut previous, mut in_comment) = (0, ' ', false);
    sheet.split_inclusive(move |c| {
        match (std::mem::replace(&mut previous, c), c) {
            ('/', '*') => in_comment = true,
            ('*', '/') => in_comment = false,
            (_, '{') if !in_comment => depth += 1,
            (_, '}') if !in_comment => depth -= 1,
            _ => {}
        }
        c == '}' && depth <= 0 && !in_comment
    })
}

fn too_many_rules() -> Error {
    let message = "the style sheets take too long to match; save a copy with inline styles";
    Error::Limit(message.into())
}

/// For each element, what the document's style sheets declare, weakest first.
///
/// Rules are indexed by class and id, since exporters write one class for each object.
pub fn from_sheets<'a>(elements: &[Node<'a, 'a>]) -> Result<Vec<Vec<Declaration<'a>>>> {
    let (mut sheet, budget) = (StyleSheet::new(), Budget::new(limits::STYLE_TESTS));
    let is_css =
        |node: &&Node| node.attribute("type").is_none_or(|t| t == "text/css" || t.is_empty());
    for style in elements.iter().filter(|node| node.tag_name().name() == "style").filter(is_css) {
        let texts = style.children().filter(Node::is_text).filter_map(|text| text.text());
        for rule in texts.flat_map(split_rules) {
            // Each selector gets its own copy of the declarations.
            let copies = rule.matches(',').count() * rule.matches(';').count();
            budget.set(budget.get().checked_sub(10 * copies).ok_or_else(too_many_rules)?);
            sheet.rules.extend(StyleSheet::parse(rule).rules);
        }
    }
    sheet.rules.sort_by_cached_key(|rule| rule.selector.specificity());
    let (mut named, mut general) = (HashMap::<_, Vec<_>>::new(), Vec::new());
    for (index, rule) in sheet.rules.iter().enumerate() {
        match required_name(&rule.selector) {
            Some(name) => named.entry(name).or_default().push(index),
            None => general.push(index),
        }
    }
    let declared = |&node: &Node| {
        let classes = node.attribute("class").unwrap_or("").split_whitespace();
        let names = classes.chain(node.attribute("id")).filter_map(|name| named.get(name));
        let mut rules: Vec<usize> = names.flatten().chain(&general).copied().collect();
        rules.sort_unstable();
        let element = Styled(node, &budget);
        let mut winners: Vec<Declaration> = Vec::new();
        for rule in rules.iter().map(|&index| &sheet.rules[index]) {
            if element.spend() && rule.selector.matches(&element) {
                for new in &rule.declarations {
                    budget.set(budget.get().saturating_sub(1 + winners.len()));
                    winners.retain(|old| (old.name, old.important) != (new.name, new.important));
                    winners.push(*new);
                }
            }
        }
        if budget.get() == 0 {
            return Err(too_many_rules());
        }
        Ok(winners)
    };
    elements.iter().map(declared).collect()
}

/// Names and values from attributes, sheets and the `style` attribute, weakest first.
pub fn declarations<'a>(node: Node<'a, 'a>, sheets: &[Declaration<'a>]) -> Vec<(&'a str, &'a str)> {
    let inline = inline_declarations(node.attribute("style").unwrap_or(""));
    let mut css: Vec<_> = sheets.iter().copied().chain(inline).collect();
    css.sort_by_key(|declaration| declaration.important);
    let attributes = node.attributes().filter(|a| a.namespace().is_none() && a.name() != "marker");
    let attributes = attributes.map(|a| (a.name(), a.value()));
    attributes.chain(css.iter().map(|d| (d.name, d.value))).collect()
}

/// The declarations of a `style` attribute.
pub fn inline_declarations(style: &str) -> impl Iterator<Item = Declaration<'_>> {
    // One at a time, so that a declaration which cannot be read does not hide those after it.
    split_declarations(style).filter_map(|text| {
        read_declaration(text).or_else(|| DeclarationTokenizer::from(text).next())
    })
}

/// Splits at the semicolons outside brackets and quotes.
fn split_declarations(style: &str) -> impl Iterator<Item = &str> {
    let (mut depth, mut quote) = (0, None);
    style.split(move |c| {
        match (quote, c) {
            (None, '"' | '\'') => quote = Some(c),
            (None, _) => depth += i32::from(c == '(') - i32::from(c == ')'),
            (Some(open), _) if c == open => quote = None,
            (Some(_), _) => {}
        }
        c == ';' && depth <= 0 && quote.is_none()
    })
}

/// A declaration without comments, whatever its value.
fn read_declaration(text: &str) -> Option<Declaration<'_>> {
    let (name, value) = text.split_once(':').filter(|_| !text.contains("/*"))?;
    let plain = value.trim().strip_suffix("important").and_then(|v| v.trim_end().strip_suffix('!'));
    Some(Declaration {
        name: name.trim(),
        value: plain.unwrap_or(value),
        important: plain.is_some(),
    })
}
