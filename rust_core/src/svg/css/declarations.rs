//! Declarations, with their values kept as text.

use std::borrow::Cow;

use cssparser::{
    AtRuleParser, CowRcStr, DeclarationParser, ParseError, Parser, ParserState,
    QualifiedRuleParser, RuleBodyItemParser, RuleBodyParser, ToCss, Token,
};

pub type Parsed<T> = Result<T, ParseError<()>>;

#[derive(Debug, Clone, PartialEq)]
pub struct Declaration {
    pub name: String,
    /// Without comments and without `!important`.
    pub value: String,
    pub important: bool,
}

/// The text of all that is left in `input`.
pub fn remainder<'i>(input: &mut Parser<'i>) -> &'i str {
    let start = input.position();
    while input.next_including_whitespace_and_comments().is_ok() {}
    input.slice_from(start)
}

/// The text within the brackets that were just opened.
pub fn block<'i>(input: &mut Parser<'i>) -> &'i str {
    input.parse_nested_block(|inner| Parsed::Ok(remainder(inner))).unwrap_or("")
}

fn without_comments(text: &str) -> Cow<'_, str> {
    if !text.contains("/*") {
        return text.into();
    }
    let (mut input, mut kept) = (Parser::new(text), String::new());
    loop {
        let start = input.position();
        match input.next_including_whitespace_and_comments().cloned() {
            Ok(Token::Comment(_)) => kept.push(' '),
            Ok(Token::Function(name)) => {
                kept += &format!("{name}({})", without_comments(block(&mut input)))
            }
            Ok(Token::ParenthesisBlock | Token::SquareBracketBlock | Token::CurlyBracketBlock) => {
                block(&mut input);
                kept += input.slice_from(start);
            }
            Ok(_) => kept += input.slice_from(start),
            Err(_) => return kept.into(),
        }
    }
}

/// Reads the value of a declaration, after its colon.
pub fn value(name: &str, input: &mut Parser) -> Parsed<Declaration> {
    let text = without_comments(remainder(input));
    // This is a nested rule such as `a:hover { ... }`.
    if !name.starts_with("--") && text.trim_end().ends_with('}') {
        return Err(ParseError::unexpected_token());
    }
    let priority =
        text.rsplit_once('!').filter(|(_, word)| word.trim().eq_ignore_ascii_case("important"));
    Ok(Declaration {
        name: name.to_owned(),
        value: priority.map_or(&*text, |(value, _)| value).trim().to_owned(),
        important: priority.is_some(),
    })
}

struct Inline;

impl<'i> DeclarationParser<'i> for Inline {
    type Declaration = Declaration;
    type Error = ();

    fn parse_value(
        &mut self,
        name: CowRcStr<'i>,
        input: &mut Parser<'i>,
        _: &ParserState,
    ) -> Parsed<Declaration> {
        value(&name, input)
    }
}

impl AtRuleParser<'_> for Inline {
    type Prelude = ();
    type AtRule = Declaration;
    type Error = ();
}

impl QualifiedRuleParser<'_> for Inline {
    type Prelude = ();
    type QualifiedRule = Declaration;
    type Error = ();
}

impl RuleBodyItemParser<'_, Declaration, ()> for Inline {
    fn parse_declarations(&self) -> bool {
        true
    }

    fn parse_qualified(&self) -> bool {
        false
    }
}

/// The declarations of a `style` attribute. One that is malformed is skipped.
pub fn inline(style: &str) -> Vec<Declaration> {
    RuleBodyParser::new(&mut Parser::new(style), &mut Inline).flatten().collect()
}

/// A declaration with its semicolon, written so that others can follow it.
///
/// An attribute's value may hold an open quote or a semicolon, which would spoil them. A font's name
/// is then put in quotes. Any other such value is invalid, and is left out.
pub fn spell(name: &str, value: &str) -> Option<String> {
    let plain = format!("{name}:{value};");
    if inline(&plain).first().is_some_and(|read| read.value == value.trim()) {
        return Some(plain);
    }
    let quoted = |family: &str| {
        let family = family.trim();
        if ["serif", "sans-serif", "monospace", "cursive", "fantasy"].contains(&family) {
            return family.to_owned();
        }
        Token::QuotedString(family.trim_matches(['"', '\'']).into()).to_css_string()
    };
    (name == "font-family")
        .then(|| format!("{name}:{};", Vec::from_iter(value.split(',').map(quoted)).join(",")))
}

/// The size in a `font` shorthand: the first word that is a length or names a size.
pub fn size_in_font(shorthand: &str) -> Option<&str> {
    let is_size = |word: &&str| {
        let is_length = word.starts_with(|c: char| c.is_ascii_digit() || c == '.')
            && word.parse::<u32>().is_err();
        is_length
            || ["small", "medium", "large"]
                .iter()
                .any(|name| word.contains(name) && !word.contains("caps"))
    };
    shorthand.split([' ', '/']).find(is_size)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn semicolons_in_comments_strings_and_urls_end_nothing() {
        let found = inline("/* a; b */ fill: url(a;b) /*;*/ ! IMPORTANT; x y; font:'a;b'");
        let pairs: Vec<_> = found.iter().map(|d| (&*d.name, &*d.value, d.important)).collect();
        assert_eq!(pairs, [("fill", "url(a;b)", true), ("font", "'a;b'", false)]);
    }

    #[test]
    fn a_spelt_declaration_ends_where_it_should() {
        let family = |value| spell("font-family", value).unwrap();
        assert_eq!(family("'a;b', serif"), "font-family:'a;b', serif;");
        assert_eq!(family("Tom's Hand, serif"), r#"font-family:"Tom's Hand",serif;"#);
        assert_eq!(family("a;b"), r#"font-family:"a;b";"#);
        assert_eq!(spell("font-weight", "calc(1"), None);
    }

    #[test]
    fn a_weight_is_no_font_size() {
        assert_eq!(size_in_font("small-caps 700 1.5em/2 serif"), Some("1.5em"));
    }
}
