//! Numbers as short text.

use kurbo::Affine;

/// A number of decimals.
#[derive(Clone, Copy)]
pub struct Precision(pub u32);

/// Of opacities, offsets, easings and angles.
pub const SHARES: Precision = Precision(3);

/// Of times, as shares of the whole clip, and of a matrix.
pub const FINE: Precision = Precision(6);

impl Precision {
    /// That at which rounding is small beside a tolerance. What is written only once can afford
    /// more.
    pub fn within(tolerance: f64, is_written_once: bool) -> Self {
        Self((4.0 / tolerance).log10().round().clamp(0.0, 12.0) as u32 + u32::from(is_written_once))
    }

    /// A value in units of its last decimal.
    pub fn steps(self, value: f64) -> i64 {
        /// Far beyond any picture, and far within what can be subtracted.
        const MOST: f64 = 1e17;
        (value * 10f64.powi(self.0 as i32)).round().clamp(-MOST, MOST) as i64
    }

    pub fn push_steps(self, text: &mut String, steps: i64) {
        let (mut digits, mut left, decimals) = ([b'0'; 20], steps.unsigned_abs(), self.0 as usize);
        let (mut first, point) = (digits.len(), digits.len() - decimals);
        while left > 0 {
            first -= 1;
            (digits[first], left) = (b'0' + (left % 10) as u8, left / 10);
        }
        text.extend((steps < 0).then_some('-'));
        text.extend(digits[first.min(point - 1)..point].iter().map(|&digit| char::from(digit)));
        if let Some(last) = digits[point..].iter().rposition(|&digit| digit != b'0') {
            text.push('.');
            text.extend(digits[point..=point + last].iter().map(|&digit| char::from(digit)));
        }
    }

    pub fn list(self, values: impl IntoIterator<Item = f64>, separator: char) -> String {
        let mut text = String::new();
        for value in values {
            text.extend((!text.is_empty()).then_some(separator));
            self.push_steps(&mut text, self.steps(value));
        }
        text
    }

    pub fn of(self, value: f64) -> String {
        self.list([value], ' ')
    }
}

/// With all its digits, since the space that it maps from may be of any size.
pub fn matrix(map: Affine) -> String {
    format!("matrix({})", map.as_coeffs().map(|term| (term + 0.0).to_string()).join(" "))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_rounded_and_lose_their_zeros() {
        let values = [0.004, -0.004, -0.056, 100.0, 12.996, 3.5];
        assert_eq!(Precision(2).list(values, ' '), "0 0 -0.06 100 13 3.5");
        assert_eq!(Precision(0).list(values, ','), "0,0,0,100,13,4");
    }
}
