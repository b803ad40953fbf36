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
    pub mirror: bool,
    pub tile: bool,
    pub seed: u64,
}
