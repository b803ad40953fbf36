//! The cascade: which declarations apply to each element.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

use roxmltree::Node;
use selectors::matching::{
    MatchingContext, MatchingForInvalidation, MatchingMode, NeedsSelectorFlags, QuirksMode,
    SelectorCaches, matches_selector,
};

use super::GEOMETRY_PROPERTIES;
use super::declarations::{self, Declaration};
use super::functions::{self, Variables};
use super::selector::{self, Budget, Subject};
use super::sheet::{Rule, Sheets};
use crate::svg::renderer::Renderer;
use crate::svg::xml::attribute;
use crate::{Error, Result, limits};

/// What `all` stands for, as far as it bears on the shape.
const ALL: [&str; 10] = [
    "fill",
    "stroke",
    "stroke-width",
    "marker",
    "display",
    "visibility",
    "opacity",
    "clip-path",
    "mask",
    "transform",
];

/// Inkscape reads these from attributes alone, or not at all, as it does the geometry properties.
const NOT_CSS_TO_INKSCAPE: [&str; 5] = ["transform", "translate", "rotate", "scale", "d"];

/// A property of an element.
#[derive(Debug, Clone)]
pub struct Property<'a> {
    pub name: Cow<'a, str>,
    /// With variables filled in as they are where the element stands.
    pub value: Cow<'a, str>,
    /// The variable that is the whole value. A clone can give it another.
    pub variable: Option<Box<str>>,
}

/// The style of one element.
#[derive(Debug, Clone, Default)]
pub struct Styled<'a> {
    /// From attributes, sheets and the `style` attribute, weakest first.
    pub properties: Vec<Property<'a>>,
    /// Its own custom properties and those that it inherits.
    pub variables: Arc<Variables>,
    /// What the sheets alone declare, weakest first.
    pub from_sheets: Vec<Declaration>,
}

/// Finds the rules for elements. They are indexed by class and id, since exporters write one class
/// for each object.
pub struct Matcher<'a> {
    rules: &'a [Rule],
    named: HashMap<&'a str, Vec<usize>>,
    general: Vec<usize>,
    renderer: Renderer,
    identities: Vec<u8>,
    budget: Budget,
    caches: SelectorCaches,
}

impl<'a> Matcher<'a> {
    /// For a document with so many XML `nodes`.
    pub fn new(sheets: &'a Sheets, renderer: Renderer, nodes: usize) -> Self {
        let (mut named, mut general) = (HashMap::<_, Vec<_>>::new(), Vec::new());
        for (index, rule) in sheets.rules.iter().enumerate() {
            match selector::required_name(&rule.selector) {
                Some(name) => named.entry(name).or_default().push(index),
                None => general.push(index),
            }
        }
        let (identities, budget) = (vec![0; nodes], Budget::new(limits::STYLE_TESTS));
        Self {
            rules: &sheets.rules,
            named,
            general,
            renderer,
            identities,
            budget,
            caches: SelectorCaches::default(),
        }
    }

    /// The rules that match an element, in the order of the sheets.
    fn matching(&mut self, node: Node) -> Vec<&'a Rule> {
        let classes = attribute(node, "class").unwrap_or("").split_whitespace();
        let named = classes.chain(attribute(node, "id")).filter_map(|name| self.named.get(name));
        let mut candidates: Vec<usize> = named.flatten().chain(&self.general).copied().collect();
        candidates.sort_unstable();
        let mut context = MatchingContext::new(
            MatchingMode::Normal,
            None,
            &mut self.caches,
            QuirksMode::NoQuirks,
            NeedsSelectorFlags::No,
            MatchingForInvalidation::No,
        );
        let subject = Subject {
            node,
            identities: &self.identities,
            budget: &self.budget,
            renderer: self.renderer,
        };
        let matches = |rule: &&Rule| {
            subject.spend() && matches_selector(&rule.selector, 0, None, subject, &mut context)
        };
        candidates.iter().map(|&index| &self.rules[index]).filter(matches).collect()
    }

    /// What the sheets declare for an element, weakest first.
    pub fn declarations(&mut self, node: Node) -> Result<Vec<Declaration>> {
        let rules = self.matching(node);
        let count: usize = rules.iter().map(|rule| rule.declarations.len()).sum();
        self.budget
            .set(self.budget.get().saturating_sub(count * limits::STYLE_TESTS_PER_DECLARATION));
        if self.budget.get() == 0 {
            let message = "the style sheets take too long to match; save a copy with inline styles";
            return Err(Error::Limit(message.into()));
        }
        let all =
            rules.iter().flat_map(|&rule| rule.declarations.iter().map(move |one| (rule, one)));
        let ordered = match self.renderer {
            Renderer::Web => by_the_standard(all.collect()),
            Renderer::Inkscape => as_inkscape_picks(all),
        };
        Ok(ordered.into_iter().map(|(_, declaration)| declaration.clone()).collect())
    }
}

type Matched<'a> = (&'a Rule, &'a Declaration);

fn by_the_standard(mut all: Vec<Matched>) -> Vec<Matched> {
    // Among important declarations the layers count the other way round.
    let layer = |(rule, one): &Matched| if one.important { !rule.layer } else { rule.layer };
    all.sort_by_key(|matched| {
        (matched.1.important, layer(matched), matched.0.selector.specificity())
    });
    all
}

/// Inkscape goes through the rules in order, and keeps one declaration of each property. A later
/// one replaces it if it is at least as specific, unless the kept one is important.
fn as_inkscape_picks<'a>(all: impl Iterator<Item = Matched<'a>>) -> Vec<Matched<'a>> {
    let (mut kept, mut places) = (Vec::<Matched>::new(), HashMap::new());
    for (rule, new) in all {
        let place = *places.entry(&new.name).or_insert(kept.len());
        match kept.get_mut(place) {
            None => kept.push((rule, new)),
            Some(old)
                if !old.1.important
                    && rule.selector.specificity() >= old.0.selector.specificity() =>
            {
                *old = (rule, new);
            }
            Some(_) => {}
        }
    }
    kept
}

/// The variables of an element: those of its parent, and its own among `css`.
fn variables_of(css: &[Declaration], inherited: &Arc<Variables>) -> Arc<Variables> {
    let own: HashMap<_, _> =
        css.iter().filter(|d| d.name.starts_with("--")).map(|d| (&d.name, &d.value)).collect();
    if own.is_empty() {
        return Arc::clone(inherited);
    }
    let mut variables = Variables::clone(inherited);
    variables.retain(|name, _| !own.contains_key(name));
    // One may name another that is declared after it, so they are filled in as those become known.
    let mut pending: Vec<_> = own.into_iter().collect();
    for _ in 0..limits::VARIABLE_DEPTH {
        let waiting: Vec<_> = pending.iter().map(|&(name, _)| name).collect();
        let is_ready = |value: &str| {
            !value.contains("var(") || !waiting.iter().any(|name| names_variable(value, name))
        };
        let ready: Vec<_> = pending.extract_if(.., |(_, value)| is_ready(value)).collect();
        let filled: Vec<_> = ready
            .iter()
            .filter_map(|&(name, value)| {
                Some((name.clone(), functions::substitute(value, &variables)?))
            })
            .collect();
        variables.extend(filled);
    }
    Arc::new(variables)
}

fn names_variable(value: &str, name: &str) -> bool {
    value.match_indices(name).any(|(at, _)| value[at + name.len()..].starts_with([')', ',', ' ']))
}

/// Fills in variables and works out sums, as a browser does.
fn computed<'a>(mut property: Property<'a>, variables: &Variables) -> Property<'a> {
    if property.value.contains("var(") {
        property.variable = functions::sole_variable(&property.value).map(Box::from);
        property.value =
            functions::substitute(&property.value, variables).map_or("unset".into(), Cow::from);
    }
    if property.value.contains("calc(") {
        property.value = functions::calculate(&property.value).map_or(property.value, Cow::from);
    }
    property
}

/// Adds a property, and the longhands that it stands for.
fn push_expanded<'a>(
    properties: &mut Vec<Property<'a>>,
    property: Property<'a>,
    renderer: Renderer,
) {
    let longhand = |name: &'a str, value: &str| Property {
        name: name.into(),
        value: value.to_owned().into(),
        variable: None,
    };
    let longhands = match (&*property.name, renderer) {
        ("font", _) => Vec::from_iter(
            declarations::size_in_font(&property.value).map(|size| longhand("font-size", size)),
        ),
        ("all", Renderer::Web) => ALL.map(|name| longhand(name, &property.value)).to_vec(),
        _ => Vec::new(),
    };
    properties.push(property);
    properties.extend(longhands);
}

/// The style of an element, given what the sheets declare for it and its parent's variables.
pub fn style<'a>(
    node: Node<'a, 'a>,
    from_sheets: Vec<Declaration>,
    inherited: &Arc<Variables>,
    renderer: Renderer,
) -> Styled<'a> {
    let mut css = from_sheets.clone();
    css.extend(attribute(node, "style").map(declarations::inline).unwrap_or_default());
    css.sort_by_key(|declaration| declaration.important);
    let variables = match renderer {
        Renderer::Web => variables_of(&css, inherited),
        Renderer::Inkscape => Arc::clone(inherited),
    };

    // Shorthands are properties, but not attributes.
    let attributes = node
        .attributes()
        .filter(|a| a.namespace().is_none() && !matches!(a.name(), "marker" | "font" | "style"));
    let attributes = attributes.map(|a| (Cow::from(a.name()), Cow::from(a.value().trim())));
    let css = css.into_iter().filter_map(|Declaration { name, value, .. }| match renderer {
        Renderer::Web => Some((name.to_ascii_lowercase().into(), value.into())),
        Renderer::Inkscape => {
            let is_ignored =
                GEOMETRY_PROPERTIES.contains(&&*name) || NOT_CSS_TO_INKSCAPE.contains(&&*name);
            (!is_ignored).then(|| (name.into(), value.into()))
        }
    });
    let mut properties = Vec::new();
    for (name, value) in attributes.chain(css) {
        let property = Property { name, value, variable: None };
        let property =
            if renderer == Renderer::Web { computed(property, &variables) } else { property };
        push_expanded(&mut properties, property, renderer);
    }
    Styled { properties, variables, from_sheets }
}
