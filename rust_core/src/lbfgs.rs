//! Limited-memory BFGS with a pluggable preconditioner.
//!
//! Tight covers call this thousands of times on a few dozen variables, and the warp calls it
//! with a sparse factorisation as its first guess of the Hessian. So it resumes where it stopped,
//! takes any preconditioner, and does not allocate once it has run.

/// Pairs of steps and gradient changes that are remembered. The usual range is 3 to 20.
const MEMORY: usize = 7;

/// A run ends after this many steps in a row that gain next to nothing. A single one may only be a
/// short step across a kink.
const MAX_IDLE_STEPS: usize = 3;

/// How often a step is shortened before the descent gives up. Each try at least halves it.
const MAX_BACKTRACKS: usize = 12;

/// A step must gain this share of what its slope promises. This is Armijo's condition, with the
/// usual constant.
const SUFFICIENT_GAIN: f64 = 1e-4;

/// A step that fails keeps at least this share of its length, since the parabola that it is
/// shortened by can be far off. This and the next are the usual safeguards.
const MIN_SHRINK: f64 = 0.1;

/// A step that fails keeps at most this share of its length.
const MAX_SHRINK: f64 = 0.5;

/// A pair is remembered only if its curvature is above this. It must be positive for the next
/// direction to lead downhill, and it is divided by.
const MIN_CURVATURE: f64 = 1e-300;

/// A function with a gradient.
pub(crate) trait Objective {
    /// The value at `x`. Writes the gradient there.
    fn evaluate(&mut self, x: &[f64], gradient: &mut [f64]) -> f64;

    /// Multiplies `v` by a guess of the inverse Hessian at the point that was last evaluated.
    fn precondition(&mut self, v: &mut [f64]);
}

/// A step, and the change of the gradient over it.
#[derive(Default)]
struct Pair {
    step: Vec<f64>,
    change: Vec<f64>,
    /// The dot product of the two.
    curvature: f64,
}

/// The state of one descent.
#[derive(Default)]
pub(crate) struct Descent {
    /// The best point so far.
    pub x: Vec<f64>,
    /// The function's value there.
    pub value: f64,
    gradient: Vec<f64>,
    /// A step goes against this.
    direction: Vec<f64>,
    /// The point that the line search is trying.
    next: Vec<f64>,
    next_gradient: Vec<f64>,
    /// A ring buffer, of which `stored` pairs have been written in all.
    pairs: [Pair; MEMORY],
    stored: usize,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    debug_assert_eq!(a.len(), b.len());
    // Four sums in a fixed order vectorise and give the same bits on every processor.
    let ((a4, a1), (b4, b1)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a4.iter().zip(b4) {
        sums = std::array::from_fn(|i| sums[i] + a[i] * b[i]);
    }
    sums.iter().sum::<f64>() + a1.iter().zip(b1).map(|(a, b)| a * b).sum::<f64>()
}

/// Adds `factor` times `from` to `to`.
fn add_scaled(to: &mut [f64], factor: f64, from: &[f64]) {
    to.iter_mut().zip(from).for_each(|(t, f)| *t += factor * f);
}

/// Sets `to` to `a - b`.
fn set_difference(to: &mut Vec<f64>, a: &[f64], b: &[f64]) {
    to.clear();
    to.extend(a.iter().zip(b).map(|(a, b)| a - b));
}

impl Descent {
    /// Starts again from `x`.
    pub fn start(&mut self, objective: &mut impl Objective, x: impl IntoIterator<Item = f64>) {
        self.x.clear();
        self.x.extend(x);
        self.gradient.resize(self.x.len(), 0.0);
        self.next_gradient.resize(self.x.len(), 0.0);
        self.stored = 0;
        self.value = objective.evaluate(&self.x, &mut self.gradient);
    }

    /// Takes up to `steps` steps, and stops early once a few in a row gain less than `gain` each.
    pub fn run(&mut self, objective: &mut impl Objective, steps: usize, gain: f64) {
        let mut idle = 0;
        for _ in 0..steps {
            let before = self.value;
            if !self.step(objective) {
                return;
            }
            idle = if before - self.value < gain { idle + 1 } else { 0 };
            if idle == MAX_IDLE_STEPS {
                return;
            }
        }
    }

    /// The two-loop recursion: `direction` becomes the inverse Hessian times the gradient.
    fn aim(&mut self, objective: &mut impl Objective) {
        self.direction.clone_from(&self.gradient);
        let known = self.stored.saturating_sub(MEMORY)..self.stored;
        // From the newest pair to the oldest, take out what each one explains.
        let mut shares = [0.0; MEMORY];
        for i in known.clone().rev().map(|i| i % MEMORY) {
            let pair = &self.pairs[i];
            shares[i] = dot(&pair.step, &self.direction) / pair.curvature;
            add_scaled(&mut self.direction, -shares[i], &pair.change);
        }
        // The objective's own guess deals with what is left.
        objective.precondition(&mut self.direction);
        // From the oldest pair to the newest, put each one's part back as a step.
        for i in known.map(|i| i % MEMORY) {
            let pair = &self.pairs[i];
            let back = dot(&pair.change, &self.direction) / pair.curvature;
            add_scaled(&mut self.direction, shares[i] - back, &pair.step);
        }
    }

    /// One step with a backtracking line search. False if no step lowers the value.
    fn step(&mut self, objective: &mut impl Objective) -> bool {
        self.aim(objective);
        let slope = dot(&self.direction, &self.gradient);
        if slope.is_nan() || slope <= 0.0 {
            return false;
        }
        let mut length = 1.0;
        for _ in 0..MAX_BACKTRACKS {
            self.next.clone_from(&self.x);
            add_scaled(&mut self.next, -length, &self.direction);
            let value = objective.evaluate(&self.next, &mut self.next_gradient);
            if value <= self.value - SUFFICIENT_GAIN * length * slope {
                self.accept(value);
                return true;
            }
            // Go to the lowest point of the parabola that has both values and the first slope.
            // The comparison is false for NaN, which then gives the shortest step.
            let parabola = 0.5 * slope * length / (value - self.value + slope * length);
            length *= if parabola > MIN_SHRINK { parabola.min(MAX_SHRINK) } else { MIN_SHRINK };
        }
        false
    }

    /// Moves to the point that was tried, which has this `value`, and remembers the step.
    fn accept(&mut self, value: f64) {
        // The direction has served, so its buffer takes the step.
        set_difference(&mut self.direction, &self.next, &self.x);
        let curvature =
            dot(&self.direction, &self.next_gradient) - dot(&self.direction, &self.gradient);
        if curvature > MIN_CURVATURE {
            let pair = &mut self.pairs[self.stored % MEMORY];
            pair.step.clone_from(&self.direction);
            set_difference(&mut pair.change, &self.next_gradient, &self.gradient);
            pair.curvature = curvature;
            self.stored += 1;
        }
        std::mem::swap(&mut self.x, &mut self.next);
        std::mem::swap(&mut self.gradient, &mut self.next_gradient);
        self.value = value;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Rosenbrock;

    impl Objective for Rosenbrock {
        fn evaluate(&mut self, x: &[f64], gradient: &mut [f64]) -> f64 {
            let (a, b) = (1.0 - x[0], x[1] - x[0] * x[0]);
            gradient.copy_from_slice(&[-2.0 * a - 400.0 * x[0] * b, 200.0 * b]);
            a * a + 100.0 * b * b
        }

        fn precondition(&mut self, v: &mut [f64]) {
            v.iter_mut().for_each(|v| *v *= 1e-3);
        }
    }

    #[test]
    fn follows_a_curved_valley_to_its_minimum() {
        let mut descent = Descent::default();
        descent.start(&mut Rosenbrock, [-1.2, 1.0]);
        descent.run(&mut Rosenbrock, 1000, 1e-20);
        assert!(descent.x.iter().all(|x| (x - 1.0).abs() < 1e-6));
    }
}
