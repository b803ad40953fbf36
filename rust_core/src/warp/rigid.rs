//! The rigid and the affine map that best match pairs of points.

use kurbo::{Affine, Point, Vec2};

/// A point, its image and its weight.
pub type Match = (Point, Point, f64);

/// The rotation nearest to the linear part of `map`, as a unit complex number.
pub fn nearest_turn(map: Affine) -> Vec2 {
    let [a, b, c, d, ..] = map.as_coeffs();
    let turn = Vec2::new(a + d, b - c);
    let length = turn.hypot();
    if length > 1e-150 { turn / length } else { Vec2::new(1.0, 0.0) }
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

/// The rotation nearest to the linear part of `map`.
pub fn rotation(map: Affine) -> Affine {
    let Vec2 { x, y } = nearest_turn(map);
    Affine::new([x, y, -y, x, 0.0, 0.0])
}

/// The two centroids, and the sums of `to ⊗ from` and `from ⊗ from` about them.
fn covariances(matches: impl Iterator<Item = Match> + Clone) -> (Point, Point, [f64; 4], [f64; 4]) {
    let total: f64 = matches.clone().map(|m| m.2).sum();
    let mean = |side: fn(&Match) -> Point| {
        (matches.clone().map(|m| side(&m).to_vec2() * m.2).sum::<Vec2>() / total).to_point()
    };
    let (from, to) = (mean(|m| m.0), mean(|m| m.1));
    let (mut mixed, mut own) = ([0.0; 4], [0.0; 4]);
    for (p, q, weight) in matches.clone().map(|m| (m.0 - from, m.1 - to, m.2)) {
        for (sums, v) in [(&mut mixed, q), (&mut own, p)] {
            let product = [v.x * p.x, v.y * p.x, v.x * p.y, v.y * p.y];
            sums.iter_mut().zip(product).for_each(|(sum, term)| *sum += weight * term);
        }
    }
    (from, to, mixed, own)
}

fn matrix([a, b, c, d]: [f64; 4]) -> Affine {
    Affine::new([a, b, c, d, 0.0, 0.0])
}

/// The least-squares rigid motion. One point gives a translation.
pub fn motion(matches: impl Iterator<Item = Match> + Clone) -> Affine {
    let (from, to, mixed, own) = covariances(matches);
    let turned = if own[0] + own[3] > 1e-24 { rotation(matrix(mixed)) } else { Affine::IDENTITY };
    through(turned, from, to)
}

/// The least-squares affine map, held to the rigid motion across points that lie on a line.
pub fn affinity(matches: impl Iterator<Item = Match> + Clone) -> Affine {
    let (from, to, mixed, own) = covariances(matches);
    let (hold, turn) = (1e-3 * (own[0] + own[3]) + 1e-30, rotation(matrix(mixed)).as_coeffs());
    let mixed = std::array::from_fn(|i| mixed[i] + hold * turn[i]);
    let own = [own[0] + hold, own[1], own[2], own[3] + hold];
    through(matrix(mixed) * matrix(own).inverse(), from, to)
}
