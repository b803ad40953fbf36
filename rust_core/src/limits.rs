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

/// Pixels in one bitmap, which is enough for a phone's photo. Each takes four bytes while it is read.
pub const BITMAP_PIXELS: u64 = 64_000_000;

/// Bytes that are read of a linked image. A PNG with that many pixels has fewer.
pub const BITMAP_BYTES: u64 = 300_000_000;

/// Copies in one fill. Inkscape is slow to draw even half as many.
pub const COPIES: usize = 50_000;

/// Frames in a clip: two minutes at 30 a second.
pub const FRAMES: usize = 3601;

/// The segments of the figures times the frames, in a format that holds them all at once.
pub const ANIMATED_SEGMENTS: usize = 10_000_000;

/// Pixels along a side of a frame. Each core holds a few frames, of four bytes a pixel.
pub const FRAME_SIDE: u32 = 4096;

/// Pixels in all the frames of a clip: about a minute's work.
pub const PIXELS: u64 = 2_000_000_000;

/// Pixels along a side of a sprite sheet. Few graphics cards take a larger texture.
pub const SHEET_SIDE: u32 = 8192;

/// Joints in a BVH file. A body with fingers and a face has a few hundred.
pub const CAPTURED_JOINTS: usize = 1000;

/// Seconds in a BVH file.
pub const CAPTURED_SECONDS: f64 = 120.0;
