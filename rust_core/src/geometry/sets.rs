//! Disjoint sets, for connected components.

/// A partition of `0..n`. Each set is named by its least member.
pub struct Sets(Vec<usize>);

impl Sets {
    /// Each of `0..n` in a set of its own.
    pub fn new(n: usize) -> Self {
        Self((0..n).collect())
    }

    /// The connected components of the graph on `0..n` that has these edges.
    pub fn joining(n: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let mut sets = Self::new(n);
        for (a, b) in edges {
            sets.join(a, b);
        }
        sets
    }

    /// The name of the set that holds `i`.
    pub fn find(&mut self, mut i: usize) -> usize {
        while self.0[i] != i {
            // Pointing each member at its grandparent halves the path for the next search.
            self.0[i] = self.0[self.0[i]];
            i = self.0[i];
        }
        i
    }

    /// Merges two sets. False if they were one already.
    pub fn join(&mut self, a: usize, b: usize) -> bool {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b)] = a.min(b);
        a != b
    }

    /// The name of each member's set.
    pub fn labels(&mut self) -> Vec<usize> {
        (0..self.0.len()).map(|i| self.find(i)).collect()
    }
}
