//! A fill as the caller sees it, in user units: what goes in, and what comes out.

use kurbo::{Affine, Line, Rect, Vec2};

use super::options::{Lengths, Options};
use super::picture::{Picture, Rgb};
use crate::Region;

/// A motif in one of its bent shapes, where the motif is drawn.
pub struct Bent {
    pub shape: Region,
    pub halo: Option<Rect>,
    /// The angle through which its upright axis turns over one size.
    pub curl: f64,
}

pub struct Motif {
    /// What messages call it.
    pub name: String,
    pub shape: Region,
    /// The box that its filters paint in, such as for a shadow.
    pub halo: Option<Rect>,
    pub bent: Vec<Bent>,
    /// Its weight among the motifs, by number of copies.
    pub share: f64,
    /// How many of its copies are among those that are kept.
    pub kept: usize,
}

pub struct Job {
    pub container: Region,
    pub motifs: Vec<Motif>,
    /// What copies keep the margin from.
    pub avoided: Vec<Region>,
    /// Earlier copies that stay, and that new ones keep the gap from.
    pub kept: Option<Region>,
    /// The pieces of the guide paths.
    pub guides: Vec<Line>,
    /// It is there if any option needs it.
    pub picture: Option<Picture>,
    pub palette: Vec<Rgb>,
    pub lengths: Lengths<f64>,
    pub options: Options,
}

/// One copy.
pub struct Placed {
    pub motif: usize,
    /// Which of the motif's bent shapes it has, if any.
    pub bend: Option<usize>,
    /// From the motif where it is drawn, to the copy.
    pub matrix: Affine,
    /// Unless it keeps those of its motif.
    pub colour: Option<Rgb>,
    /// The steps to where it shows in the container. In a tile it comes in again across the seams.
    pub repeats: Vec<Vec2>,
    /// The same for the pattern.
    pub in_pattern: Vec<Vec2>,
}

pub struct Filled {
    /// The largest come first.
    pub copies: Vec<Placed>,
    /// The share of the container that the copies paint, with those that were kept.
    pub coverage: f64,
    /// The container's box.
    pub bounds: Rect,
    /// For a tile, the rectangle that repeats in rows and columns.
    pub pattern: Rect,
    /// The steps by which anything that lies on a tile may show in that, apart from none.
    pub repeats: Vec<Vec2>,
}
