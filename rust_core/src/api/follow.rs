//! Letting the joints of a rig follow those that the user has placed.

use kurbo::Point;
use serde::{Deserialize, Serialize};

use super::wire::Array;
use crate::warp::skeleton::{self, Joint};

#[derive(Deserialize)]
pub struct Follow {
    rest: Array,
    now: Array,
    radii: Vec<f64>,
    /// The joints that must be where they are now.
    placed: Vec<usize>,
    /// For each joint, the angle by which the user has turned it.
    turns: Vec<f64>,
    /// The joints that parts hang from.
    hinges: Vec<usize>,
    bones: Vec<(usize, usize)>,
}

#[derive(Serialize)]
pub struct Followed {
    places: Array,
    /// The angle by which the artwork at each joint is turned.
    angles: Vec<f64>,
}

impl Follow {
    pub fn run(self) -> Followed {
        let joint = |(i, (rest, now)): (usize, (Point, Point))| Joint {
            rest,
            radius: self.radii[i],
            placed: self.placed.contains(&i).then_some(now),
            turn: self.turns[i],
            is_hinge: self.hinges.contains(&i),
        };
        let joints: Vec<Joint> =
            self.rest.points().into_iter().zip(self.now.points()).enumerate().map(joint).collect();
        let (places, angles): (Vec<Point>, _) =
            skeleton::follow(&joints, &self.bones).into_iter().unzip();
        Followed { places: Array::of_points(places), angles }
    }
}
