//! The paper's four measures, from exact areas.

use kurbo::Circle;
use serde::{Deserialize, Serialize};

use crate::geometry::Region;
use crate::geometry::areas::quadrant_areas;
use crate::geometry::circle::{area, lens, touch};

/// Each measure is clamped to `0..=1`, and lower is better. Also used for their weights.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Measures {
    /// The pairwise overlaps, counted in both circles, over the circles' total area.
    pub overlap: f64,
    /// The circles' area outside the region, over their total area.
    pub exterior: f64,
    /// How far the number of touching pairs is from a chain's. Zero up to two circles.
    pub adjacency: f64,
    /// How unevenly the region fills opposite quadrants, averaged over the circles.
    pub asymmetry: f64,
}

impl Measures {
    /// Measures `circles` against the region that they stand for.
    pub(crate) fn new(region: &Region, circles: &[Circle]) -> Self {
        let (mut shared, mut touching, mut inside, mut uneven) = (0.0, 0.0, 0.0, 0.0);
        for (i, circle) in circles.iter().enumerate() {
            // The paper sums over ordered pairs, so each pair counts twice.
            for other in circles[..i].iter().filter(|other| touch(circle, other)) {
                shared += 2.0 * lens(circle, other);
                touching += 2.0;
            }
            // Quadrants `a` and `c` are opposite, and so are `b` and `d`.
            let [a, b, c, d] = quadrant_areas(region, circle);
            inside += a + b + c + d;
            uneven += 2.0 * ((a - c).abs() + (b - d).abs()) / area(circle);
        }
        let total_area = circles.iter().map(area).sum::<f64>();
        let overlap = shared / total_area;
        let exterior = 1.0 - inside / total_area;
        // A chain has one link fewer than it has circles, and each link counts twice.
        let links = circles.len() as f64 - 1.0;
        let adjacency =
            if links > 1.0 { (touching - 2.0 * links).abs() / (3.0 * links) } else { 0.0 };
        let asymmetry = uneven / circles.len() as f64;
        [overlap, exterior, adjacency, asymmetry].map(|measure| measure.clamp(0.0, 1.0)).into()
    }

    /// In the order of the fields.
    pub fn to_array(self) -> [f64; 4] {
        [self.overlap, self.exterior, self.adjacency, self.asymmetry]
    }
}

impl From<[f64; 4]> for Measures {
    fn from([overlap, exterior, adjacency, asymmetry]: [f64; 4]) -> Self {
        Self { overlap, exterior, adjacency, asymmetry }
    }
}
