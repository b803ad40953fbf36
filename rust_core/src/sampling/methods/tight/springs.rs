//! The springs that pull each circle towards the uncovered points that are nearest to it.

use kurbo::{Circle, Point, Vec2};

use crate::sampling::methods::blocks::{self, Block, LANES, Lanes, Nearest, Site};
use crate::sampling::methods::sweep::Sweep;

/// While springs are added up, each sum is kept in this many parts. They are the same at every
/// vector width, and so is the rounding.
const PARTS: usize = LANES / 2;

/// Sums over the springs of one circle. A spring has a length, its `gap`, and leaves the circle in
/// the unit direction `(x, y)`.
#[derive(Clone, Copy, Default)]
pub struct Sums<T = f64> {
    count: T,
    x: T,
    y: T,
    x_x: T,
    x_y: T,
    pub gap: T,
    pub gap_x: T,
    pub gap_y: T,
    pub gap_gap: T,
}

impl Sums {
    /// Divides a vector by the Hessian of half the squared gaps, by the centre and the radius. The
    /// Hessian is the Gauss–Newton one, with `damping` added to its diagonal.
    pub fn solve(&self, [u, v, w]: [f64; 3], damping: f64) -> [f64; 3] {
        // The radius is eliminated first, which leaves two equations for the centre.
        let by_radius = self.count + damping;
        let (x, y) = (self.x / by_radius, self.y / by_radius);
        let (xx, xy) = (self.x_x + damping - x * self.x, self.x_y - x * self.y);
        let yy = self.count - self.x_x + damping - y * self.y;
        let (u, v) = (u - x * w, v - y * w);
        let centre = Vec2::new(yy * u - xy * v, xx * v - xy * u) / (xx * yy - xy * xy);
        [centre.x, centre.y, w / by_radius - x * centre.x - y * centre.y]
    }
}

impl Sums<[f32; PARTS]> {
    /// Adds the springs between a block's points and the site with this `index`. Gives a bit for
    /// each point that has one.
    #[inline(always)]
    fn add(&mut self, block: &Block, nearest: &Nearest, index: u32, site: Site) -> u32 {
        let [mut count, mut x, mut y, mut gap] = [Lanes::default(); 4];
        for i in 0..LANES {
            let pulls = (nearest.site[i] == index) & (nearest.gap[i] > 0.0);
            count[i] = if pulls { 1.0 } else { 0.0 };
            gap[i] = if pulls { nearest.gap[i] } else { 0.0 };
            let scale = count[i] / (gap[i] + site.radius);
            (x[i], y[i]) = (scale * (block.x[i] - site.x), scale * (block.y[i] - site.y));
        }
        for i in 0..PARTS {
            let j = i + PARTS;
            self.count[i] += count[i] + count[j];
            self.x[i] += x[i] + x[j];
            self.y[i] += y[i] + y[j];
            self.x_x[i] += x[i] * x[i] + x[j] * x[j];
            self.x_y[i] += x[i] * y[i] + x[j] * y[j];
            self.gap[i] += gap[i] + gap[j];
            self.gap_x[i] += gap[i] * x[i] + gap[j] * x[j];
            self.gap_y[i] += gap[i] * y[i] + gap[j] * y[j];
            self.gap_gap[i] += gap[i] * gap[i] + gap[j] * gap[j];
        }
        blocks::less_than(&Lanes::default(), &count)
    }

    fn total(&self) -> Sums {
        let sum = |[a, b, c, d, e, f, g, h]: [f32; PARTS]| {
            f64::from(((a + e) + (c + g)) + ((b + f) + (d + h)))
        };
        Sums {
            count: sum(self.count),
            x: sum(self.x),
            y: sum(self.y),
            x_x: sum(self.x_x),
            x_y: sum(self.x_y),
            gap: sum(self.gap),
            gap_x: sum(self.gap_x),
            gap_y: sum(self.gap_y),
            gap_gap: sum(self.gap_gap),
        }
    }
}

/// The points that are to be covered.
#[derive(Clone, Default)]
pub struct Springs {
    sweep: Sweep,
    parts: Vec<Sums<[f32; PARTS]>>,
    /// For each circle, as of the last call of [`Self::stretch`].
    pub sums: Vec<Sums>,
}

impl Springs {
    /// Asks for more points to be covered. The last of them fills its block, and so may get a few
    /// springs where one would do.
    pub fn require(&mut self, mut points: Vec<Point>) {
        self.sweep.add(&mut points);
    }

    /// Ties each uncovered point to the nearest of `circles`.
    pub fn stretch(&mut self, circles: &[Circle]) {
        self.parts.clear();
        self.parts.resize(circles.len(), Sums::default());
        let parts = &mut self.parts[..];
        self.sweep.for_uncovered(
            circles.iter().map(Site::from),
            #[inline(always)]
            |sites, block, nearest| {
                // Most blocks pull on one circle only.
                let mut left = blocks::less_than(&Lanes::default(), &nearest.gap);
                while left != 0 {
                    let index = nearest.site[left.trailing_zeros() as usize];
                    let (sums, site) = (&mut parts[index as usize], sites[index as usize]);
                    left &= !sums.add(block, nearest, index, site);
                }
            },
        );
        self.sums.clear();
        self.sums.extend(self.parts.iter().map(Sums::total));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::circle::gap;
    use crate::geometry::least_by;
    use crate::testing::scribble;

    #[test]
    fn the_sums_and_the_solution_agree_with_single_springs() {
        let points = scribble(4, 20 * LANES);
        let circles = Vec::from_iter(scribble(5, 7).iter().map(|&p| Circle::new(p, 0.15 * p.x)));
        let mut springs = Springs::default();
        springs.require(points.clone());
        springs.stretch(&circles);
        let (step, damping) = ([0.3, -0.2, 0.5], 2.0);
        for (circle, sums) in circles.iter().zip(&springs.sums) {
            let is_own = |p: &&Point| least_by(&circles, |c| gap(c, **p)) == Some(circle);
            let (mut gaps, mut product) = (0.0, step.map(|one| damping * one));
            for &p in points.iter().filter(is_own).filter(|&&p| gap(circle, p) > 0.0) {
                let Vec2 { x, y } = (p - circle.center).normalize();
                let stretch = x * step[0] + y * step[1] + step[2];
                product =
                    [product[0] + stretch * x, product[1] + stretch * y, product[2] + stretch];
                gaps += gap(circle, p);
            }
            assert!(gaps > 0.0 && (sums.gap - gaps).abs() < 1e-4);
            let solved = sums.solve(product, damping);
            assert!((0..3).all(|i| (solved[i] - step[i]).abs() < 1e-4), "{solved:?}");
        }
    }
}
