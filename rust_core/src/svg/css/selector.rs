//! Selectors, and XML elements as the `selectors` crate matches them.

use std::cell::Cell;
use std::collections::HashMap;
use std::fmt;

use cssparser::{CowRcStr, ParseError, ToCss, Token};
use roxmltree::Node;
use selectors::attr::{
    AttrSelectorOperation, AttrSelectorOperator, CaseSensitivity, NamespaceConstraint,
    ParsedCaseSensitivity,
};
use selectors::bloom::BloomFilter;
use selectors::matching::{ElementSelectorFlags, MatchingContext};
use selectors::parser::{Combinator, Component, SelectorParseErrorKind};
use selectors::{OpaqueElement, SelectorImpl};

use crate::svg::renderer::Renderer;
use crate::svg::xml::attribute;

const XML: &str = "http://www.w3.org/XML/1998/namespace";

/// The pseudo-classes of a state that an element of a picture is never in.
const STATES: [&str; 12] = [
    "hover",
    "active",
    "focus",
    "focus-within",
    "focus-visible",
    "visited",
    "target",
    "checked",
    "disabled",
    "enabled",
    "link",
    "any-link",
];

pub type Selector = selectors::parser::Selector<Svg>;
pub type SelectorList = selectors::SelectorList<Svg>;

/// A name or a value in a selector.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Name(pub String);

impl From<&str> for Name {
    fn from(text: &str) -> Self {
        Self(text.to_owned())
    }
}

impl AsRef<str> for Name {
    fn as_ref(&self) -> &str {
        &self.0
    }
}

impl ToCss for Name {
    fn to_css<W: fmt::Write>(&self, out: &mut W) -> fmt::Result {
        cssparser::serialize_identifier(&self.0, out)
    }
}

impl precomputed_hash::PrecomputedHash for Name {
    /// Hashes serve only the Bloom filter, which is not used.
    fn precomputed_hash(&self) -> u32 {
        0
    }
}

/// A pseudo-class that does not follow from the tree, or a pseudo-element.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Pseudo {
    Never,
    Language(String),
}

impl ToCss for Pseudo {
    fn to_css<W: fmt::Write>(&self, out: &mut W) -> fmt::Result {
        write!(out, ":{self:?}")
    }
}

impl selectors::parser::PseudoElement for Pseudo {}

impl selectors::parser::NonTSPseudoClass for Pseudo {
    fn is_active_or_hover(&self) -> bool {
        false
    }

    fn is_user_action_state(&self) -> bool {
        false
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Svg;

impl SelectorImpl for Svg {
    type ExtraMatchingData<'a> = ();
    type AttrValue = Name;
    type Identifier = Name;
    type LocalName = Name;
    type NamespaceUrl = Name;
    type NamespacePrefix = Name;
    type BorrowedNamespaceUrl = Name;
    type BorrowedLocalName = Name;
    type NonTSPseudoClass = Pseudo;
    type PseudoElement = Pseudo;
}

/// The selectors that one sheet may use.
pub struct Grammar {
    pub renderer: Renderer,
    /// By prefix. The default namespace has the empty one.
    pub namespaces: HashMap<String, Name>,
}

type Refused = ParseError<SelectorParseErrorKind>;

fn unsupported() -> Refused {
    ParseError::custom(SelectorParseErrorKind::UnsupportedPseudoClassOrElement)
}

impl<'i> selectors::Parser<'i> for Grammar {
    type Impl = Svg;
    type Error = SelectorParseErrorKind;

    fn parse_nth_child_of(&self) -> bool {
        true
    }

    fn parse_is_and_where(&self) -> bool {
        true
    }

    fn parse_has(&self) -> bool {
        true
    }

    fn parse_parent_selector(&self) -> bool {
        true
    }

    fn parse_non_ts_pseudo_class(&self, name: &str) -> Result<Pseudo, Refused> {
        // To Inkscape an unknown pseudo-class matches nothing. To the standard it spoils its rule.
        let is_known = STATES.iter().any(|state| state.eq_ignore_ascii_case(name));
        (is_known || self.renderer == Renderer::Inkscape)
            .then_some(Pseudo::Never)
            .ok_or_else(unsupported)
    }

    fn parse_non_ts_functional_pseudo_class(
        &self,
        name: &str,
        arguments: &mut cssparser::Parser<'i>,
        _after_part: bool,
    ) -> Result<Pseudo, Refused> {
        let language: CowRcStr = arguments.expect_ident_or_string()?.clone();
        (name == "lang").then(|| Pseudo::Language(language.to_lowercase())).ok_or_else(unsupported)
    }

    fn parse_pseudo_element(&self, _name: &str) -> Result<Pseudo, Refused> {
        Ok(Pseudo::Never)
    }

    fn default_namespace(&self) -> Option<Name> {
        self.namespaces.get("").cloned()
    }

    fn namespace_for_prefix(&self, prefix: &Name) -> Option<Name> {
        self.namespaces.get(&prefix.0).cloned()
    }
}

/// Selectors as Inkscape understands them: it skips the space after a bare type, so that `g .a`
/// means `g.a`.
pub fn as_inkscape_reads(selectors: &str) -> String {
    let (mut input, mut read) = (cssparser::Parser::new(selectors), String::new());
    let (mut starts_compound, mut is_bare_type) = (true, false);
    loop {
        let start = input.position();
        let Ok(token) = input.next_including_whitespace().cloned() else { return read };
        match token {
            Token::Delim('.') | Token::IDHash(_) | Token::Colon | Token::SquareBracketBlock
                if is_bare_type =>
            {
                read.truncate(read.trim_end().len());
            }
            _ => {}
        }
        if matches!(token, Token::Function(_) | Token::SquareBracketBlock) {
            super::declarations::block(&mut input);
        }
        read += input.slice_from(start);
        let is_space = matches!(token, Token::WhiteSpace(_));
        if !is_space {
            is_bare_type = starts_compound && matches!(token, Token::Ident(_));
        }
        starts_compound = is_space || matches!(token, Token::Comma | Token::Delim('>' | '+' | '~'));
    }
}

/// Whether Inkscape can read a selector. If it cannot, it drops the whole rule.
pub fn is_known_to_inkscape(selector: &Selector) -> bool {
    use AttrSelectorOperator::{DashMatch, Equal, Includes};
    selector.iter_raw_match_order().all(|component| match component {
        Component::AttributeInNoNamespace { operator, case_sensitivity, .. } => {
            matches!(operator, Equal | Includes | DashMatch)
                && *case_sensitivity != ParsedCaseSensitivity::AsciiCaseInsensitive
        }
        Component::Negation(_)
        | Component::Is(_)
        | Component::Where(_)
        | Component::Has(_)
        | Component::NthOf(_)
        | Component::PseudoElement(_)
        | Component::Combinator(Combinator::PseudoElement)
        | Component::ExplicitAnyNamespace
        | Component::Namespace(..) => false,
        _ => true,
    })
}

/// A class or an id that every element matching the selector has, if it names one.
pub fn required_name(selector: &Selector) -> Option<&str> {
    selector.iter().find_map(|component| match component {
        Component::ID(name) | Component::Class(name) => Some(name.as_ref()),
        _ => None,
    })
}

/// Steps of matching that are left. Descendant selectors backtrack, so every step is counted.
pub type Budget = Cell<usize>;

/// An element to match. Once the budget is spent, it has no neighbours.
#[derive(Debug, Clone, Copy)]
pub struct Subject<'a> {
    pub node: Node<'a, 'a>,
    /// One byte for each XML node, whose address stands for that node.
    pub identities: &'a [u8],
    pub budget: &'a Budget,
    pub renderer: Renderer,
}

impl<'a> Subject<'a> {
    pub fn spend(&self) -> bool {
        self.budget.replace(self.budget.get().saturating_sub(1)) > 0
    }

    fn step_to(&self, node: Option<Node<'a, 'a>>) -> Option<Self> {
        node.filter(|_| self.spend()).map(|node| Self { node, ..*self })
    }
}

impl selectors::Element for Subject<'_> {
    type Impl = Svg;

    fn opaque(&self) -> OpaqueElement {
        OpaqueElement::new(&self.identities[self.node.id().get_usize()])
    }

    fn parent_element(&self) -> Option<Self> {
        self.step_to(self.node.parent_element())
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.step_to(self.node.prev_sibling_element())
    }

    fn next_sibling_element(&self) -> Option<Self> {
        self.step_to(self.node.next_sibling_element())
    }

    fn first_element_child(&self) -> Option<Self> {
        self.step_to(self.node.first_element_child())
    }

    fn has_local_name(&self, name: &Name) -> bool {
        self.node.tag_name().name() == name.0
    }

    fn has_namespace(&self, namespace: &Name) -> bool {
        self.node.tag_name().namespace().unwrap_or("") == namespace.0
    }

    fn is_same_type(&self, other: &Self) -> bool {
        self.node.tag_name() == other.node.tag_name()
    }

    fn attr_matches(
        &self,
        namespace: &NamespaceConstraint<&Name>,
        name: &Name,
        test: &AttrSelectorOperation<&Name>,
    ) -> bool {
        let is_in_namespace = |found: Option<&str>| match namespace {
            NamespaceConstraint::Any => true,
            NamespaceConstraint::Specific(wanted) => found.unwrap_or("") == wanted.0,
        };
        let passes = |value: &str| match (test, self.renderer) {
            // To Inkscape a word also passes if it is the beginning of the wanted one.
            (
                AttrSelectorOperation::WithValue {
                    operator: AttrSelectorOperator::Includes,
                    value: wanted,
                    ..
                },
                Renderer::Inkscape,
            ) => value.split_whitespace().any(|word| wanted.0.starts_with(word)),
            _ => test.eval_str(value),
        };
        self.node
            .attributes()
            .any(|a| a.name() == name.0 && is_in_namespace(a.namespace()) && passes(a.value()))
    }

    fn match_non_ts_pseudo_class(&self, class: &Pseudo, _: &mut MatchingContext<Svg>) -> bool {
        let Pseudo::Language(wanted) = class else { return false };
        let declared = |node| attribute(node, "lang").or_else(|| node.attribute((XML, "lang")));
        let language = self.node.ancestors().find_map(declared).unwrap_or("").to_lowercase();
        language.strip_prefix(wanted).is_some_and(|rest| rest.is_empty() || rest.starts_with('-'))
    }

    fn has_id(&self, id: &Name, _: CaseSensitivity) -> bool {
        attribute(self.node, "id") == Some(&id.0)
    }

    fn has_class(&self, name: &Name, _: CaseSensitivity) -> bool {
        attribute(self.node, "class").is_some_and(|all| all.split_whitespace().any(|c| c == name.0))
    }

    fn is_empty(&self) -> bool {
        self.node.children().all(|child| !child.is_element() && !child.is_text())
    }

    fn is_root(&self) -> bool {
        self.node.parent_element().is_none()
    }

    // The rest is about HTML and shadow trees.

    fn parent_node_is_shadow_root(&self) -> bool {
        false
    }

    fn containing_shadow_host(&self) -> Option<Self> {
        None
    }

    fn is_pseudo_element(&self) -> bool {
        false
    }

    fn is_html_element_in_html_document(&self) -> bool {
        false
    }

    fn match_pseudo_element(&self, _: &Pseudo, _: &mut MatchingContext<Svg>) -> bool {
        false
    }

    fn apply_selector_flags(&self, _: ElementSelectorFlags) {}

    fn is_link(&self) -> bool {
        false
    }

    fn is_html_slot_element(&self) -> bool {
        false
    }

    fn has_custom_state(&self, _: &Name) -> bool {
        false
    }

    fn imported_part(&self, _: &Name) -> Option<Name> {
        None
    }

    fn is_part(&self, _: &Name) -> bool {
        false
    }

    fn add_element_unique_hashes(&self, _: &mut BloomFilter) -> bool {
        false
    }
}
