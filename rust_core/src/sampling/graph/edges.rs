//! Lists of edges, whatever they join.

use std::collections::BTreeSet;

use crate::{Error, Result, limits};

/// Pairs of indices of circles.
pub type Edges = Vec<(usize, usize)>;

/// Each pair of different circles once, the lower index first, in order.
pub fn sorted(edges: impl IntoIterator<Item = (usize, usize)>) -> Edges {
    let pairs = edges.into_iter().filter(|(a, b)| a != b).map(|(a, b)| (a.min(b), a.max(b)));
    pairs.collect::<BTreeSet<_>>().into_iter().collect()
}

/// All pairs of `count` circles, unless they are too many to draw.
pub fn complete(count: usize) -> Result<Edges> {
    if count > limits::COMPLETE_GRAPH {
        return Err(Error::Limit(format!(
            "a complete graph can join at most {} circles, and there are {count}; use fewer \
             circles or the skeleton graph",
            limits::COMPLETE_GRAPH
        )));
    }
    Ok((0..count).flat_map(|a| (a + 1..count).map(move |b| (a, b))).collect())
}

/// For each of `count` circles, those that it is joined to.
pub fn neighbours(edges: &Edges, count: usize) -> Vec<Vec<usize>> {
    let mut neighbours = vec![Vec::new(); count];
    for &(a, b) in edges {
        neighbours[a].push(b);
        neighbours[b].push(a);
    }
    neighbours
}
