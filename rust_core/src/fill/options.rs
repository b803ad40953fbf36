//! What a caller can ask of a fill. Defaults and ranges are declared on the Python side.

use serde::Deserialize;

/// Which sizes there are most of.
#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum SizeMix {
    /// Every copy grows as far as it can, which covers the most.
    Large,
    Even,
    Small,
}

/// Which way the top of a copy points.
#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Direction {
    Free,
    Fixed,
    Radial,
    Outline,
    Guides,
    /// Those of the picture.
    Edges,
}

/// Where the sizes of the copies come from.
#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Sizing {
    Range,
    Drawn,
}

/// What in the picture makes a copy large, or with `Detail` small.
#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum SizeBy {
    None,
    Dark,
    Light,
    Detail,
}

/// Where the colours of the copies come from.
#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Colouring {
    Motif,
    Picture,
    Palette,
}

/// How the tiles lie beside each other.
#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
pub enum Repeat {
    Grid,
    /// Each column lies half a tile below the last.
    HalfDrop,
}

/// The lengths of a fill. One that is missing is chosen to suit the container.
#[derive(Debug, Clone, Default, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Lengths<T> {
    pub min_size: Option<T>,
    pub max_size: Option<T>,
    pub gap: Option<T>,
    pub margin: Option<T>,
}

#[derive(Debug, Clone, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(rename = "PackerOptions"))]
pub struct Options {
    pub size_mix: SizeMix,
    pub direction: Direction,
    /// In degrees, clockwise.
    pub angle: f64,
    /// In degrees, to either side.
    pub jitter: f64,
    /// In degrees. It takes the place of the jitter.
    pub angle_step: Option<f64>,
    pub mirror: bool,
    pub sizes: Sizing,
    pub size_by: SizeBy,
    pub colour: Colouring,
    pub count: Option<usize>,
    pub each_once: bool,
    pub fill_motif_holes: bool,
    pub tile: bool,
    pub repeat: Repeat,
    pub seed: u64,
}
