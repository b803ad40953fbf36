//! The translation, rigid motion, similarity and affine map that best match pairs of points.

use kurbo::{Affine, Point, Vec2};

/// A point, its image and its weight.
pub type Match = (Point, Point, f64);

/// Points whose summed squared distances from their centre are less than this are one point.
const NO_SPREAD: f64 = 1e-24;

/// The rotation nearest to the linear part of `map`, as a unit complex number.
pub fn nearest_turn(map: Affine) -> Vec2 {
    /// Below this length, squaring the components underflows.
    const SHORTEST: f64 = 1e-150;
    let [a, b, c, d, ..] = map.as_coeffs();
    let turn = Vec2::new(a + d, b - c);
    let length = turn.hypot();
    if length > SHORTEST { turn / length } else { Vec2::new(1.0, 0.0) }
}

/// The linear part of `map`, applied to a vector.
pub fn apply(map: Affine, v: Vec2) -> Vec2 {
    let [a, b, c, d, ..] = map.as_coeffs();
    Vec2::new(a * v.x + c * v.y, b * v.x + d * v.y)
}

/// The linear part of `map`, moved so that it takes `from` to `to`.
pub fn through(map: Affine, from: Point, to: Point) -> Affine {
    map.with_translation(to.to_vec2() - apply(map, from.to_vec2()))
}

/// Multiplication by a complex number: a turn by its angle, and a scaling by its length.
pub fn turning(Vec2 { x, y }: Vec2) -> Affine {
    Affine::new([x, y, -y, x, 0.0, 0.0])
}

/// The rotation nearest to the linear part of `map`.
pub fn rotation(map: Affine) -> Affine {
    turning(nearest_turn(map))
}

/// The sums that every least-squares fit is made from.
struct Moments {
    from_centre: Point,
    to_centre: Point,
    /// The sum of `to ⊗ from` about the centres.
    mixed: [f64; 4],
    /// The sum of `from ⊗ from` about its centre.
    own: [f64; 4],
}

impl Moments {
    fn new(matches: impl Iterator<Item = Match> + Clone) -> Self {
        let total: f64 = matches.clone().map(|m| m.2).sum();
        let mean = |side: fn(&Match) -> Point| {
            (matches.clone().map(|m| side(&m).to_vec2() * m.2).sum::<Vec2>() / total).to_point()
        };
        let (from_centre, to_centre) = (mean(|m| m.0), mean(|m| m.1));
        let (mut mixed, mut own) = ([0.0; 4], [0.0; 4]);
        for (from, to, weight) in matches.clone() {
            let p = from - from_centre;
            for (sums, v) in [(&mut mixed, to - to_centre), (&mut own, p)] {
                let product = [v.x * p.x, v.y * p.x, v.x * p.y, v.y * p.y];
                sums.iter_mut().zip(product).for_each(|(sum, term)| *sum += weight * term);
            }
        }
        Self { from_centre, to_centre, mixed, own }
    }

    fn spread(&self) -> f64 {
        self.own[0] + self.own[3]
    }

    /// The map with this linear part that takes the one centre to the other.
    fn placed(&self, linear: Affine) -> Affine {
        let linear = if self.spread() > NO_SPREAD { linear } else { Affine::IDENTITY };
        through(linear, self.from_centre, self.to_centre)
    }
}

fn matrix([a, b, c, d]: [f64; 4]) -> Affine {
    Affine::new([a, b, c, d, 0.0, 0.0])
}

/// The least-squares translation.
pub fn translation(matches: impl Iterator<Item = Match> + Clone) -> Affine {
    Moments::new(matches).placed(Affine::IDENTITY)
}

/// The least-squares rigid motion. One point gives a translation.
pub fn motion(matches: impl Iterator<Item = Match> + Clone) -> Affine {
    let moments = Moments::new(matches);
    moments.placed(rotation(matrix(moments.mixed)))
}

/// The least-squares rigid motion with an even scaling.
pub fn similarity(matches: impl Iterator<Item = Match> + Clone) -> Affine {
    let moments = Moments::new(matches);
    let [a, b, c, d] = moments.mixed;
    moments.placed(turning(Vec2::new(a + d, b - c) / moments.spread()))
}

/// The least-squares affine map. Points on a line say nothing about the direction across it, so
/// the map is held to a rotation by a weight of `hold` times the points' own.
pub fn affinity(matches: impl Iterator<Item = Match> + Clone, hold: f64) -> Affine {
    let moments = Moments::new(matches);
    let Moments { mixed, own, .. } = moments;
    let (hold, turn) = (hold * moments.spread(), rotation(matrix(mixed)).as_coeffs());
    let mixed = std::array::from_fn(|i| mixed[i] + hold * turn[i]);
    let own = [own[0] + hold, own[1], own[2], own[3] + hold];
    moments.placed(matrix(mixed) * matrix(own).inverse())
}
