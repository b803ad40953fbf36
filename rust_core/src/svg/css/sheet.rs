//! Style sheets, as a flat list of rules.

use std::collections::HashMap;
use std::rc::Rc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use cssparser::{
    AtRuleParser, CowRcStr, DeclarationParser, ParseError, Parser, ParserState,
    QualifiedRuleParser, RuleBodyItemParser, RuleBodyParser, StyleSheetParser,
};
use kurbo::Size;
use selectors::parser::ParseRelative;

use super::conditions;
use super::declarations::{self, Declaration, Parsed, remainder};
use super::selector::{self, Grammar, Name, Selector, SelectorList};
use crate::svg::renderer::Renderer;

/// Sheets that one document may import. It ends a loop, and a sheet that doubles at each level.
const MOST_IMPORTS: usize = 64;

/// The layer of a rule outside all `@layer`s, which is the strongest.
const UNLAYERED: usize = usize::MAX;

pub struct Rule {
    pub selector: Selector,
    pub declarations: Rc<[Declaration]>,
    /// Later layers win.
    pub layer: usize,
}

/// The sheets of one document.
pub struct Sheets<'a> {
    pub rules: Vec<Rule>,
    /// The URLs that were imported and whose text was not given.
    pub missing: Vec<String>,
    renderer: Renderer,
    /// In CSS pixels.
    page: Size,
    imports: &'a HashMap<String, String>,
    imported: usize,
    layers: Vec<String>,
}

/// The text in a `data:` URL.
fn embedded(url: &str) -> Option<String> {
    let (kind, data) = url.strip_prefix("data:")?.split_once(',')?;
    let bytes: Vec<u8> = percent_encoding::percent_decode_str(data).collect();
    String::from_utf8(if kind.ends_with(";base64") { STANDARD.decode(bytes).ok()? } else { bytes })
        .ok()
}

impl<'a> Sheets<'a> {
    /// `imports` has the text of the files that may be imported, by URL.
    pub fn new(renderer: Renderer, page: Size, imports: &'a HashMap<String, String>) -> Self {
        let (rules, missing, layers) = Default::default();
        Self { rules, missing, renderer, page, imports, imported: 0, layers }
    }

    /// Adds the rules of a `<style>` element with this `media` attribute.
    pub fn add(&mut self, text: &str, media: &str) {
        if self.renderer == Renderer::Web
            && !conditions::media_apply(media, self.renderer, self.page)
        {
            return;
        }
        let known = self.rules.len();
        let grammar = Grammar { renderer: self.renderer, namespaces: HashMap::new() };
        let mut reader = Reader {
            sheets: self,
            grammar,
            parent: None,
            layer: UNLAYERED,
            has_rules: false,
            is_spoilt: false,
        };
        StyleSheetParser::new(&mut Parser::new(text), &mut reader).for_each(drop);
        if reader.is_spoilt && self.renderer == Renderer::Inkscape {
            self.rules.truncate(known);
        }
    }

    fn import(&mut self, url: &str, media: &str) {
        self.imported += 1;
        let embedded = embedded(url).filter(|_| self.renderer == Renderer::Web);
        match embedded.as_ref().or(self.imports.get(url)) {
            Some(text) if self.imported <= MOST_IMPORTS => self.add(text, media),
            Some(_) => {}
            None => self.missing.push(url.to_owned()),
        }
    }

    /// The number of a layer. Layers count in the order in which they are first named.
    fn layer(&mut self, name: &str) -> usize {
        let known = self.layers.iter().position(|known| known == name && !name.is_empty());
        known.unwrap_or_else(|| {
            self.layers.push(name.to_owned());
            self.layers.len() - 1
        })
    }
}

/// Reads one sheet into [`Sheets`].
struct Reader<'a, 'b> {
    sheets: &'a mut Sheets<'b>,
    grammar: Grammar,
    /// The selectors of the rule that is being read.
    parent: Option<SelectorList>,
    layer: usize,
    /// Whether a rule has been read, after which an `@import` no longer counts.
    has_rules: bool,
    /// Whether a rule holds what Inkscape cannot parse. It then drops the whole sheet.
    is_spoilt: bool,
}

enum AtRule<'i> {
    /// `@media` or `@supports`, and whether it applies.
    Conditional(bool),
    Import {
        url: CowRcStr<'i>,
        media: &'i str,
    },
    Layer(&'i str),
    Namespace {
        prefix: String,
        url: CowRcStr<'i>,
    },
}

impl Reader<'_, '_> {
    fn is_for_web(&self) -> bool {
        self.grammar.renderer == Renderer::Web
    }

    /// Reads what stands between braces: declarations for the current selectors, and nested rules.
    fn body(&mut self, input: &mut Parser) {
        let Some(selectors) = self.parent.clone() else {
            return StyleSheetParser::new(input, self).for_each(drop);
        };
        let (place, mut own) = (self.sheets.rules.len(), Vec::new());
        let items: Vec<_> = RuleBodyParser::new(input, self).collect();
        for item in items {
            self.is_spoilt |= !matches!(&item, Ok(Some(plain)) if !plain.name.starts_with("--"));
            own.extend(item.ok().flatten());
        }
        // Inkscape drops a rule in which a value has square brackets.
        if !self.is_for_web() && own.iter().any(|one| one.value.starts_with('[')) {
            return;
        }
        let declarations: Rc<[Declaration]> = own.into();
        let rule = |selector: &Selector| Rule {
            selector: selector.clone(),
            declarations: Rc::clone(&declarations),
            layer: self.layer,
        };
        let rules: Vec<Rule> = selectors.slice().iter().map(rule).collect();
        self.sheets.rules.splice(place..place, rules);
    }
}

impl<'i> QualifiedRuleParser<'i> for Reader<'_, '_> {
    type Prelude = SelectorList;
    type QualifiedRule = Option<Declaration>;
    type Error = ();

    fn parse_prelude(&mut self, input: &mut Parser<'i>) -> Parsed<SelectorList> {
        let relative =
            if self.parent.is_some() { ParseRelative::ForNesting } else { ParseRelative::No };
        let list = if self.is_for_web() {
            SelectorList::parse(&self.grammar, input, relative).ok()
        } else {
            let text = selector::as_inkscape_reads(remainder(input));
            SelectorList::parse(&self.grammar, &mut Parser::new(&text), relative).ok()
        };
        let is_known = |list: &SelectorList| {
            self.is_for_web() || list.slice().iter().all(selector::is_known_to_inkscape)
        };
        let list = list.filter(is_known).ok_or_else(ParseError::unexpected_token)?;
        Ok(self.parent.as_ref().map_or(list.clone(), |parent| list.replace_parent_selector(parent)))
    }

    fn parse_block(
        &mut self,
        selectors: SelectorList,
        _: &ParserState,
        input: &mut Parser<'i>,
    ) -> Parsed<Option<Declaration>> {
        self.has_rules = true;
        let outer = self.parent.replace(selectors);
        self.body(input);
        self.parent = outer;
        Ok(None)
    }
}

impl<'i> AtRuleParser<'i> for Reader<'_, '_> {
    type Prelude = AtRule<'i>;
    type AtRule = Option<Declaration>;
    type Error = ();

    fn parse_prelude(&mut self, name: CowRcStr<'i>, input: &mut Parser<'i>) -> Parsed<AtRule<'i>> {
        let Sheets { renderer, page, .. } = *self.sheets;
        Ok(match &*name.to_ascii_lowercase() {
            "media" => {
                AtRule::Conditional(conditions::media_apply(remainder(input), renderer, page))
            }
            "import" if !self.has_rules => {
                AtRule::Import { url: input.expect_url_or_string()?, media: remainder(input) }
            }
            "supports" if self.is_for_web() => {
                AtRule::Conditional(conditions::is_supported(remainder(input)))
            }
            "layer" if self.is_for_web() => AtRule::Layer(remainder(input)),
            "namespace" if self.is_for_web() => {
                let prefix = input.try_parse(|input| input.expect_ident_cloned());
                let prefix = prefix.map(|prefix| prefix.to_string()).unwrap_or_default();
                AtRule::Namespace { prefix, url: input.expect_url_or_string()? }
            }
            _ => return Err(ParseError::unexpected_token()),
        })
    }

    fn rule_without_block(
        &mut self,
        rule: AtRule<'i>,
        _: &ParserState,
    ) -> Result<Option<Declaration>, ()> {
        match rule {
            AtRule::Import { url, media } => self.sheets.import(&url, media),
            AtRule::Layer(names) => {
                names.split(',').for_each(|name| _ = self.sheets.layer(name.trim()))
            }
            AtRule::Namespace { prefix, url } => {
                _ = self.grammar.namespaces.insert(prefix, Name::from(&*url))
            }
            AtRule::Conditional(_) => return Err(()),
        }
        Ok(None)
    }

    fn parse_block(
        &mut self,
        rule: AtRule<'i>,
        _: &ParserState,
        input: &mut Parser<'i>,
    ) -> Parsed<Option<Declaration>> {
        let outer = self.layer;
        match rule {
            AtRule::Conditional(true) => {}
            AtRule::Layer(name) => self.layer = self.sheets.layer(name.trim()),
            AtRule::Conditional(false) | AtRule::Import { .. } | AtRule::Namespace { .. } => {
                return Err(ParseError::unexpected_token());
            }
        }
        self.body(input);
        self.layer = outer;
        Ok(None)
    }
}

impl<'i> DeclarationParser<'i> for Reader<'_, '_> {
    type Declaration = Option<Declaration>;
    type Error = ();

    fn parse_value(
        &mut self,
        name: CowRcStr<'i>,
        input: &mut Parser<'i>,
        _: &ParserState,
    ) -> Parsed<Option<Declaration>> {
        declarations::value(&name, input).map(Some)
    }
}

impl RuleBodyItemParser<'_, Option<Declaration>, ()> for Reader<'_, '_> {
    fn parse_declarations(&self) -> bool {
        true
    }

    fn parse_qualified(&self) -> bool {
        true
    }
}

/// The URLs of the files that a sheet imports.
pub fn imported_by(text: &str) -> Vec<String> {
    let none = HashMap::new();
    let mut sheets = Sheets::new(Renderer::Web, Size::ZERO, &none);
    sheets.add(text, "");
    sheets.missing
}
