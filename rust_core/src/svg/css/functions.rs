//! `var()` and `calc()`.

use std::collections::HashMap;

use cssparser::{Parser, Token};

use super::declarations::block;
use crate::svg::lengths;

/// Custom properties by name, with their dashes.
pub type Variables = HashMap<String, String>;

/// A value may grow to this many bytes. Variables that each name the last twice would not stop.
const LONGEST: usize = 1 << 16;

/// `text` with each call of the function `wanted` replaced, or `None` if a replacement fails.
fn replace_calls(
    text: &str,
    wanted: &str,
    replace: &dyn Fn(&str) -> Option<String>,
) -> Option<String> {
    let (mut input, mut result) = (Parser::new(text), String::new());
    while result.len() < LONGEST {
        let start = input.position();
        match input.next_including_whitespace().cloned() {
            Ok(Token::Function(name)) if name.eq_ignore_ascii_case(wanted) => {
                result += &replace(block(&mut input))?
            }
            Ok(Token::Function(name)) => {
                result +=
                    &format!("{name}({})", replace_calls(block(&mut input), wanted, replace)?);
            }
            Ok(Token::ParenthesisBlock) => {
                result += &format!("({})", replace_calls(block(&mut input), wanted, replace)?)
            }
            Ok(_) => result += input.slice_from(start),
            Err(_) => return Some(result),
        }
    }
    None
}

/// `text` with its variables filled in, or `None` if one has neither a value nor a fallback.
pub fn substitute(text: &str, variables: &Variables) -> Option<String> {
    replace_calls(text, "var", &|arguments| {
        let (name, fallback) =
            arguments.split_once(',').map_or((arguments, None), |(name, rest)| (name, Some(rest)));
        variables.get(name.trim()).cloned().or_else(|| substitute(fallback?.trim(), variables))
    })
}

/// The name of the variable, if `text` is just one `var()`.
pub fn sole_variable(text: &str) -> Option<&str> {
    let mut input = Parser::new(text);
    input.expect_function_matching("var").ok()?;
    let arguments = block(&mut input);
    input.is_exhausted().then(|| arguments.split(',').next().unwrap_or("").trim())
}

/// A number and its unit, which is empty for a plain one.
type Quantity = (f64, String);

fn factor(input: &mut Parser) -> Option<Quantity> {
    input.skip_whitespace();
    let start = input.position();
    let unit = match input.next().ok()?.clone() {
        Token::ParenthesisBlock => return sum(block(input)),
        Token::Function(name) if name.eq_ignore_ascii_case("calc") => return sum(block(input)),
        Token::Number { .. } => String::new(),
        Token::Percentage { .. } => "%".into(),
        Token::Dimension { unit, .. } => unit.to_ascii_lowercase(),
        _ => return None,
    };
    // The token holds its number in single precision only.
    let text = input.slice_from(start);
    let number: f64 = text.get(..text.len().checked_sub(unit.len())?)?.parse().ok()?;
    let in_pixels = text.parse().ok().map(|length| lengths::resolve(length, f64::NAN, f64::NAN));
    let in_pixels = in_pixels.filter(|pixels| pixels.is_finite() && !unit.is_empty());
    Some(in_pixels.map_or((number, unit), |pixels| (pixels, "px".into())))
}

fn product(input: &mut Parser) -> Option<Quantity> {
    let (mut number, mut unit) = factor(input)?;
    loop {
        let divides = input.try_parse(|input| input.expect_delim('/')).is_ok();
        if !divides && input.try_parse(|input| input.expect_delim('*')).is_err() {
            return Some((number, unit));
        }
        let (other, other_unit) = factor(input)?;
        number = if divides { number / other } else { number * other };
        unit += &other_unit;
    }
}

/// The value of an expression, unless it adds up units that depend on where it is used.
fn sum(text: &str) -> Option<Quantity> {
    let mut input = Parser::new(text);
    let (mut total, unit) = product(&mut input)?;
    while let Ok(operator) = input.next().cloned() {
        let (number, _) = product(&mut input).filter(|(_, other)| *other == unit)?;
        match operator {
            Token::Delim('+') => total += number,
            Token::Delim('-') => total -= number,
            _ => return None,
        }
    }
    Some((total, unit))
}

/// `text` with each `calc()` worked out, if all can be.
pub fn calculate(text: &str) -> Option<String> {
    replace_calls(text, "calc", &|expression| {
        sum(expression).map(|(number, unit)| format!("{number}{unit}"))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn variables_fall_back_and_sums_need_one_unit() {
        let variables = Variables::from([("--w".into(), "3px".into())]);
        let filled =
            substitute("calc((var(--w) + 1in) * var(--n, var(--m, 2)))", &variables).unwrap();
        assert_eq!(calculate(&filled).unwrap(), "198px");
        assert_eq!(substitute("var(--n)", &variables), None);
        assert_eq!(calculate("calc(50% - 1px)"), None);
    }
}
