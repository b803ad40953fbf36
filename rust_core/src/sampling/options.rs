//! What a caller can ask of the sampler. Defaults and ranges are declared on the Python side.

use serde::Deserialize;

use super::measures::Measures;

/// How circles are placed.
#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Method {
    /// k-means with smallest enclosing circles: a cover by circles of about one size.
    Sec,
    /// Polar balls of the medial or scale axis, inside the region.
    Mat,
    /// A cover by unequal circles with the least spill.
    Tight,
    /// Circles at limb ends, bends and branches, joined by bones.
    Joints,
}

/// How a cover's count is chosen from a range.
#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum CountRule {
    /// The paper's measures, with a price on each circle instead of band normalisation.
    Balanced,
    /// The paper's cost, literally.
    Paper,
    /// The paper's earlier rule: the least total circle area.
    Area,
}

/// Which circles are joined.
#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Graph {
    /// Neighbours along the shape.
    Skeleton,
    /// All pairs.
    Complete,
    /// None.
    None,
}

/// The settings for one run.
#[derive(Debug, Clone, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(rename = "SamplerOptions"))]
pub struct Options {
    /// How circles are placed.
    pub method: Method,
    /// An exact count for a cover or for joints, or the most balls to keep.
    pub count: Option<usize>,
    /// The first count of the scan, or the fewest balls.
    pub min_count: Option<usize>,
    /// The last count of the scan, or the most balls.
    pub max_count: Option<usize>,
    /// In user units: the smallest ball, or the circle size that ends the scan.
    pub min_radius: Option<f64>,
    /// Asks for the fewest circles whose spill is at most this.
    pub max_spill: Option<f64>,
    /// How the scan picks its winner.
    pub count_rule: CountRule,
    /// The weight of each measure in the cost.
    pub weights: Measures,
    /// Whether a shape that is made of a few discs gets those without a scan.
    pub prefer_beads: bool,
    /// The paper's ξ: the least distance between balls, as a share of the sum of their radii.
    pub spacing: f64,
    /// The factor of the scale axis.
    pub axis_scale: f64,
    /// How small a limb or a bend still gets a joint. 1 suits arms and legs, and more is finer.
    pub detail: f64,
    /// Which circles are joined.
    pub graph: Graph,
    /// Whether to look for mirror symmetry.
    pub symmetric: bool,
    /// Whether to return the axis.
    pub axis: bool,
}

impl Options {
    /// An even cover of exactly `count` circles, with its skeleton.
    pub fn cover_of(count: usize) -> Self {
        Self {
            method: Method::Sec,
            count: Some(count),
            min_count: None,
            max_count: None,
            min_radius: None,
            max_spill: None,
            count_rule: CountRule::Balanced,
            weights: Measures { overlap: 1.0, exterior: 1.0, adjacency: 1.0, asymmetry: 1.0 },
            prefer_beads: false,
            spacing: 1.0,
            axis_scale: 1.0,
            detail: 1.0,
            graph: Graph::Skeleton,
            symmetric: false,
            axis: false,
        }
    }
}
