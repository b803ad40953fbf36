//! Solving sparse, symmetric, positive definite systems.
//!
//! The factorisation is plain scalar code. Libraries that choose vector kernels by the processor
//! would give other last bits on each, and so other files.

use kurbo::Vec2;

/// The factors L and D of a matrix whose rows are reordered to keep L sparse.
pub struct Factors {
    /// The row of the matrix that each row of the factors stands for.
    order: Vec<usize>,
    lower: Columns,
    inverse_diagonal: Vec<f64>,
}

/// A matrix as compressed columns.
struct Columns {
    starts: Vec<usize>,
    rows: Vec<usize>,
    values: Vec<f64>,
}

/// A row, a column and a value. Entries in one place add up.
pub type Entry = (usize, usize, f64);

/// The upper triangle, from entries of either triangle.
fn upper_triangle(size: usize, entries: impl Iterator<Item = Entry>) -> Columns {
    let mut entries: Vec<Entry> =
        entries.map(|(a, b, value)| (a.min(b), a.max(b), value)).collect();
    entries.sort_by_key(|&(row, column, _)| (column, row));
    let mut matrix = Columns { starts: vec![0; size + 1], rows: Vec::new(), values: Vec::new() };
    for same in entries.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
        matrix.starts[same[0].1 + 1] += 1;
        matrix.rows.push(same[0].0);
        matrix.values.push(same.iter().map(|entry| entry.2).sum());
    }
    (0..size).for_each(|column| matrix.starts[column + 1] += matrix.starts[column]);
    matrix
}

impl Factors {
    /// Factorises the matrix with these entries in one triangle, unless it is not positive definite.
    pub fn new(size: usize, entries: &[Entry]) -> Option<Self> {
        let pattern = upper_triangle(size, entries.iter().copied());
        let (order, place, _) =
            amd::order(size, &pattern.starts, &pattern.rows, &amd::Control::default()).ok()?;
        let Columns { starts, rows, values } =
            upper_triangle(size, entries.iter().map(|&(a, b, value)| (place[a], place[b], value)));
        let (mut work, mut counts, mut tree) = (vec![0; 3 * size], vec![0; size], vec![None; size]);
        let filled = ldl::etree(size, &starts, &rows, &mut work, &mut counts, &mut tree).ok()?;
        let mut lower =
            Columns { starts: vec![0; size + 1], rows: vec![0; filled], values: vec![0.0; filled] };
        let (mut diagonal, mut inverse_diagonal) = (vec![0.0; size], vec![0.0; size]);
        ldl::factor(
            size,
            &starts,
            &rows,
            &values,
            &mut lower.starts,
            &mut lower.rows,
            &mut lower.values,
            &mut diagonal,
            &mut inverse_diagonal,
            &counts,
            &tree,
            &mut vec![ldl::Marker::Unused; size],
            &mut work,
            &mut vec![0.0; size],
        )
        .ok()?;
        diagonal.iter().all(|&pivot| pivot > 0.0).then_some(Self { order, lower, inverse_diagonal })
    }

    /// Replaces two vectors, which are interleaved, by the inverse of the matrix times each. Reading
    /// the factors is most of the work, so x and y go through them together.
    pub fn solve(&self, pairs: &mut [[f64; 2]]) {
        let mut ordered: Vec<Vec2> =
            self.order.iter().map(|&row| Vec2::new(pairs[row][0], pairs[row][1])).collect();
        let Columns { starts, rows, values } = &self.lower;
        let column = |i: usize| {
            let entries = starts[i]..starts[i + 1];
            rows[entries.clone()].iter().zip(&values[entries])
        };
        for i in 0..ordered.len() {
            let known = ordered[i];
            column(i).for_each(|(&row, &value)| ordered[row] -= value * known);
        }
        for i in (0..ordered.len()).rev() {
            let below: Vec2 = column(i).map(|(&row, &value)| value * ordered[row]).sum();
            ordered[i] = ordered[i] * self.inverse_diagonal[i] - below;
        }
        self.order.iter().zip(ordered).for_each(|(&row, value)| pairs[row] = [value.x, value.y]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_chain_of_springs_under_an_even_load_hangs_in_a_parabola() {
        let links =
            (0..9).flat_map(|i| [(i, i, 1.0), (i, i, 1.0)]).chain((1..9).map(|i| (i, i - 1, -1.0)));
        let mut load = [[2.0, -4.0]; 9];
        Factors::new(9, &Vec::from_iter(links)).unwrap().solve(&mut load);
        assert!((1..).zip(load).all(|(i, [x, y])| {
            (x - f64::from(i * (10 - i))).abs() < 1e-12 && (y + 2.0 * x).abs() < 1e-12
        }));
        assert!(Factors::new(1, &[(0, 0, -1.0)]).is_none());
    }
}
