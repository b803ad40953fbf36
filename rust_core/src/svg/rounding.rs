//! How much an editor may have rounded the numbers that it wrote.
//!
//! Inkscape writes every number with the same count of significant digits, which the user can set.
//! The file does not say what that count was, so it is read off the longer numbers.

/// The fewest digits that rounding is assumed to leave. A number such as `50` was written in full,
/// and is not taken for anything between 45 and 55.
const FEWEST_DIGITS: usize = 4;

/// One number in this many may have more digits than the others. A relative coordinate does where
/// it leads from a small number to a large one.
const OUTLIERS: usize = 4;

/// How many rounding steps one segment of a path may be off. Inkscape drops one more digit of a
/// small relative coordinate, which makes five steps in each direction.
pub const STEPS_PER_SEGMENT: f64 = 8.0;

/// A piece of an attribute's value.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Token<'a> {
    Number {
        value: f64,
        digits: usize,
    },
    /// A name, a unit, a `#` with what follows it, or a single other character.
    Word(&'a str),
}

/// The length of the number that `text` begins with, and of its part before the exponent.
fn number_lengths(text: &str) -> Option<(usize, usize)> {
    let sign = |at: usize| at + usize::from(text[at..].starts_with(['+', '-']));
    let digits = |at: usize| at + text[at..].bytes().take_while(u8::is_ascii_digit).count();
    let mut mantissa = digits(sign(0));
    if text[mantissa..].starts_with('.') {
        mantissa = digits(mantissa + 1);
    }
    if !text[..mantissa].bytes().any(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let has_exponent =
        text[mantissa..].starts_with(['e', 'E']) && digits(sign(mantissa + 1)) > sign(mantissa + 1);
    Some((if has_exponent { digits(sign(mantissa + 1)) } else { mantissa }, mantissa))
}

/// The numbers and words of a value, without the spaces, commas and quotes between them.
pub fn tokens(mut text: &str) -> impl Iterator<Item = Token<'_>> {
    std::iter::from_fn(move || {
        text = text.trim_start_matches(|c: char| c.is_whitespace() || ",'\"".contains(c));
        let first = text.chars().next()?;
        if let Some((length, mantissa)) = number_lengths(text) {
            let figures = text[..mantissa].bytes().filter(u8::is_ascii_digit);
            let digits = figures.skip_while(|&figure| figure == b'0').count();
            let value = text[..length].parse().unwrap_or(f64::NAN);
            text = &text[length..];
            return Some(Token::Number { value, digits });
        }
        let goes_on = |c: char| match first {
            '#' => !c.is_whitespace() && !")'\"".contains(c),
            _ => first.is_alphabetic() && c.is_alphabetic(),
        };
        let after = text[first.len_utf8()..].trim_start_matches(goes_on);
        let word = &text[..text.len() - after.len()];
        text = after;
        Some(Token::Word(word))
    })
}

/// The significant digits that the numbers in `text` seem to have been written with.
pub fn digits(text: &str) -> usize {
    let counts = tokens(text).filter_map(|token| match token {
        Token::Number { digits, .. } => Some(digits),
        Token::Word(_) => None,
    });
    let mut counts: Vec<usize> = counts.collect();
    counts.sort_unstable_by(|a, b| b.cmp(a));
    counts.get(counts.len() / OUTLIERS).map_or(FEWEST_DIGITS, |&count| count.max(FEWEST_DIGITS))
}

/// The value of the last of so many significant `digits` in a number of this magnitude.
pub fn step(magnitude: f64, digits: usize) -> f64 {
    let leading = magnitude.abs().max(f64::MIN_POSITIVE).log10().floor();
    10f64.powf(leading + 1.0 - digits as f64)
}

/// How far the end of a path may have strayed, if each of its `segments` was written relative to
/// the one before and rounded to `step`. The errors add up like a random walk.
pub fn accumulated(step: f64, segments: usize) -> f64 {
    step * (STEPS_PER_SEGMENT + 2.0 * (segments as f64).sqrt())
}

/// A list of lengths with each multiplied by `factor`, to the digits that it had.
pub fn scaled(text: &str, factor: f64) -> String {
    /// Inkscape keeps styles in single precision, so further digits are noise.
    const MOST_DIGITS: usize = 6;
    let mut scaled = String::new();
    for token in tokens(text) {
        match token {
            Token::Number { value, .. } => {
                let rounded = format!("{:.*e}", digits(text).min(MOST_DIGITS) - 1, value * factor);
                scaled += if scaled.is_empty() { "" } else { "," };
                scaled += &rounded.parse().unwrap_or(value).to_string();
            }
            Token::Word(word) => scaled += word,
        }
    }
    scaled
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_are_read_off_the_longer_numbers() {
        assert_eq!(digits("m 10,-0.00123456.5e-7z"), 6);
        assert_eq!(digits("m 9.783,44.38 19.947,-0.99 15.71,0.66"), 4);
        assert_eq!(digits("M10 20H30"), FEWEST_DIGITS);
        assert!((step(123.4, 4) - 0.1).abs() < 1e-12);
    }

    #[test]
    fn scaling_keeps_units_and_short_numbers() {
        assert_eq!(scaled("12, 6px", 1.0 / 0.600_000_01), "20,10px");
        assert_eq!(scaled("none", 2.0), "none");
    }

    #[test]
    fn an_em_is_no_exponent_and_an_id_is_no_number() {
        let found: Vec<_> = tokens("2em url('#a-1.0')").collect();
        let words = ["em", "url", "(", "#a-1.0", ")"].map(Token::Word);
        assert_eq!(found[0], Token::Number { value: 2.0, digits: 1 });
        assert_eq!(found[1..], words);
    }
}
