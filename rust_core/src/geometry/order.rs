//! Comparing by floating-point keys.

/// The item with the least `key`; the first of equals.
pub(crate) fn least_by<T>(
    items: impl IntoIterator<Item = T>,
    mut key: impl FnMut(&T) -> f64,
) -> Option<T> {
    let keyed = items.into_iter().map(|item| (key(&item), item));
    keyed.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, item)| item)
}

/// An integer that sorts as `value` does, for heaps.
pub(crate) fn rank(value: f64) -> i64 {
    let bits = value.to_bits() as i64;
    // Positive floats sort as their bits do. Negative ones sort the other way round, so all their
    // bits but the sign are flipped.
    bits ^ (((bits >> 63) as u64) >> 1) as i64
}
