//! The conditions of `@media` and `@supports`.
//!
//! The medium is a screen as large as the page, with a light colour scheme and no other wishes.

use cssparser::{Parser, Token};
use kurbo::Size;

use super::declarations::block;
use crate::svg::renderer::Renderer;

/// CSS pixels in an `em` of a media query.
const EM: f64 = 16.0;

/// Evaluates `not`, `and` and `or`, with `test` for a word or for what a pair of brackets holds.
fn holds(condition: &str, test: &dyn Fn(&str) -> bool) -> bool {
    let mut input = Parser::new(condition);
    let (mut result, mut is_negated, mut needs_all) = (true, false, true);
    while let Ok(token) = input.next().cloned() {
        let operand = match token {
            Token::Ident(word) => match &*word.to_ascii_lowercase() {
                "only" | "and" => continue,
                "or" => {
                    needs_all = false;
                    continue;
                }
                "not" => {
                    is_negated = true;
                    continue;
                }
                other => test(other),
            },
            Token::ParenthesisBlock => {
                let inner = block(&mut input).trim();
                if inner.starts_with('(') || inner.starts_with("not ") {
                    holds(inner, test)
                } else {
                    test(inner)
                }
            }
            _ => false,
        };
        result = if needs_all { result && operand } else { result || operand };
    }
    result != is_negated
}

/// A length, a ratio or a feature of the page, as a number.
fn quantity(text: &str, page: Size) -> Option<f64> {
    let number = |text: &str| text.trim().parse::<f64>().ok();
    match text.trim().trim_start_matches("device-") {
        "width" => Some(page.width),
        "height" => Some(page.height),
        "aspect-ratio" => Some(page.width / page.height),
        other => match other.split_once('/') {
            Some((above, below)) => Some(number(above)? / number(below)?),
            None if other.ends_with("em") => {
                Some(EM * number(other.trim_end_matches(['r', 'e', 'm']))?)
            }
            None => number(other.trim_end_matches("px")),
        },
    }
}

/// A range such as `400px <= width < 700px`.
fn is_in_range(text: &str, page: Size) -> Option<bool> {
    let is_operator = |c: char| "<>=".contains(c);
    let quantities =
        text.split(is_operator).filter(|part| !part.is_empty()).map(|part| quantity(part, page));
    let quantities: Vec<f64> = quantities.collect::<Option<_>>()?;
    let operators = text.split(|c| !is_operator(c)).filter(|part| !part.is_empty());
    let holds = |(pair, operator): (&[f64], &str)| {
        let sign = if pair[0] < pair[1] {
            '<'
        } else if pair[0] > pair[1] {
            '>'
        } else {
            '='
        };
        operator.contains(sign)
    };
    Some(quantities.windows(2).zip(operators).all(holds))
}

fn has_feature(text: &str, page: Size) -> bool {
    let text = text.to_ascii_lowercase();
    let range = match text.split_once(':').map(|(name, value)| (name.trim(), value.trim())) {
        None if matches!(&*text, "all" | "screen" | "color") => return true,
        None => text.clone(),
        Some(("orientation", value)) => {
            return (value == "landscape") == (page.width > page.height);
        }
        Some((_, "light" | "no-preference")) | Some(("forced-colors", "none")) => return true,
        Some((name, value)) => match name.split_at_checked("min-".len()) {
            Some(("min-", feature)) => format!("{feature}>={value}"),
            Some(("max-", feature)) => format!("{feature}<={value}"),
            _ => format!("{name}={value}"),
        },
    };
    is_in_range(&range, page).unwrap_or(false)
}

/// Whether a list of media queries applies to a page of this size in CSS pixels.
pub fn media_apply(queries: &str, renderer: Renderer, page: Size) -> bool {
    match renderer {
        // Inkscape takes every named medium for its own, and can read nothing else.
        Renderer::Inkscape => queries
            .split(',')
            .all(|query| query.split_whitespace().count() <= 1 && !query.contains('(')),
        Renderer::Web => {
            queries.split(',').any(|query| holds(query, &|text| has_feature(text, page)))
        }
    }
}

/// Whether an `@supports` condition holds in a current browser, which has all but vendor prefixes.
pub fn is_supported(condition: &str) -> bool {
    holds(condition, &|declaration| !declaration.starts_with('-') || declaration.starts_with("--"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn queries_are_about_a_light_screen_as_large_as_the_page() {
        let applies = |query| media_apply(query, Renderer::Web, Size::new(300.0, 200.0));
        let true_ones = [
            "",
            "print, screen",
            "not print",
            "only screen and (min-width: 10em)",
            "(100px < width <= 300px)",
        ];
        let false_ones = [
            "print",
            "(prefers-color-scheme: dark)",
            "(max-height:199px)",
            "(orientation: portrait)",
            "(unknown)",
        ];
        assert!(true_ones.into_iter().all(applies));
        assert!(!false_ones.into_iter().any(applies));
    }
}
