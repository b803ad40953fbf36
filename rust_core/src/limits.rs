//! Sizes past which input is refused, so that no file can take minutes or gigabytes.

/// Levels of nesting, counted through clones, clips and markers. Reading recurses this deep.
pub const DEPTH: usize = 1000;

/// Objects after clones and markers are expanded. Each takes about half a kilobyte.
pub const OBJECTS: usize = 200_000;

/// Path segments in a document, and straight segments in one shape once it is flattened.
pub const SEGMENTS: usize = 2_000_000;

/// Path segments that clones show in all. They cost time but no memory.
pub const CLONED_SEGMENTS: usize = 10_000_000;

/// Crossings within one boolean operation. Each becomes a vertex and two more edges.
pub const CROSSINGS: usize = 1_000_000;

/// Tests of a style rule against an element: a few seconds' worth.
pub const STYLE_TESTS: usize = 50_000_000;

/// Handing a declaration to an element counts as this many tests, since it takes memory too.
pub const STYLE_TESTS_PER_DECLARATION: usize = 10;

/// Custom properties of one element that name each other in a chain. Those of a longer chain, like
/// those of a loop, have no value.
pub const VARIABLE_DEPTH: usize = 16;

/// Circles for one shape. Cells, measures and the graph all compare pairs of circles.
pub const CIRCLES: usize = 2000;

/// Circles in a complete graph, which has about half this number squared of edges.
pub const COMPLETE_GRAPH: usize = 300;

/// Copies in one fill. Inkscape is slow to draw even half as many.
pub const COPIES: usize = 50_000;
