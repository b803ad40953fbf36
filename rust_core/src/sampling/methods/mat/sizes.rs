//! How small and how close together balls may be, judged from the axis.

use crate::geometry::Axis;
use crate::limits;

/// Centres stay at least this far apart, which makes a spacing of zero give finitely many balls.
pub const MIN_PITCH: f64 = 1e-3;

/// On a long axis they are kept farther apart, but never by more than this. Found by trial.
const MAX_PITCH: f64 = 0.02;

/// Corners hold ever smaller balls. By default they end at this radius, which is too small to pose
/// by. Found by trial.
const DEFAULT_MIN_RADIUS: f64 = 0.007;

/// In thin artwork they end at this share of its own radii instead. Found by trial.
const DEFAULT_MIN_SHARE: f64 = 0.3;

/// A stroke with a radius below this is a hairline. It is about the error that a mirror may have.
const HAIRLINE_RADIUS: f64 = 0.002;

/// Hairlines that together are longer than this are a part of the drawing. The tapering tips of a
/// silhouette, even those of a fern, add up to half of it or less.
const HAIRLINE_LENGTH: f64 = 1.0;

/// A thin part up to this long is only a stalk or a tip, even if it is most of the axis, as it is
/// on a round shape.
const STALK_LENGTH: f64 = 0.3;

/// A link of the axis.
struct Stretch {
    radius: f64,
    length: f64,
}

/// How much of an axis has which radius.
pub struct Sizes {
    /// The thinnest first.
    stretches: Vec<Stretch>,
    largest_radius: f64,
}

impl Sizes {
    pub fn new(axis: &Axis) -> Self {
        let stretch = |(a, b): (usize, usize)| {
            let (a, b) = (axis.balls[a], axis.balls[b]);
            Stretch { radius: a.radius.midpoint(b.radius), length: a.center.distance(b.center) }
        };
        let mut stretches: Vec<Stretch> = axis.edges().map(stretch).collect();
        stretches.sort_by(|a, b| a.radius.total_cmp(&b.radius));
        let largest_radius = axis.balls.iter().map(|ball| ball.radius).fold(0.0, f64::max);
        Self { stretches, largest_radius }
    }

    /// The least distance between centres. It lets about half the limit on circles fit on the axis.
    pub fn pitch(&self) -> f64 {
        (2.0 * self.length() / limits::CIRCLES as f64).clamp(MIN_PITCH, MAX_PITCH)
    }

    /// The radius of the smallest ball, where the options give none.
    ///
    /// It is meant to leave out corners and tips. Where it would leave out lines, it is lowered
    /// to suit them, and again if there are finer lines still.
    pub fn default_min_radius(&self) -> f64 {
        let mut radius = (DEFAULT_MIN_SHARE * self.largest_radius).min(DEFAULT_MIN_RADIUS);
        while let Some(length) = self.length_of_lines_below(radius) {
            // The middle one of those stretches is typical of the lines.
            radius = DEFAULT_MIN_SHARE * self.radius_after(length / 2.0);
        }
        radius
    }

    /// Whether hairlines are a part of the drawing.
    pub fn has_hairlines(&self) -> bool {
        self.length_of_lines_below(HAIRLINE_RADIUS).is_some()
    }

    /// The length of the axis that is thinner than `radius`, if it is too much to be corners and
    /// tips: most of the axis, or long hairlines.
    fn length_of_lines_below(&self, radius: f64) -> Option<f64> {
        let thin = self.length_below(radius);
        if thin > (self.length() / 2.0).max(STALK_LENGTH) {
            return Some(thin);
        }
        let hairlines = self.length_below(radius.min(HAIRLINE_RADIUS));
        (hairlines > HAIRLINE_LENGTH).then_some(hairlines)
    }

    fn length(&self) -> f64 {
        self.length_below(f64::INFINITY)
    }

    fn length_below(&self, radius: f64) -> f64 {
        self.stretches.iter().take_while(|one| one.radius < radius).map(|one| one.length).sum()
    }

    /// The radius that this `length` of the axis stays below.
    fn radius_after(&self, length: f64) -> f64 {
        let mut passed = 0.0;
        let reached = self.stretches.iter().find(|one| {
            passed += one.length;
            passed >= length
        });
        reached.map_or(0.0, |one| one.radius)
    }
}
