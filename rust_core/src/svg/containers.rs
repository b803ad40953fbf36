//! What it means to fill an object: its paint, what its outline encloses, or the outline itself.

use super::paint::Part;
use super::scene::Scene;
use crate::{Cancel, Region, Result};

/// An open stroke is filled itself if it has this share of the area that it would enclose. A half
/// circle has that if its stroke is a twenty-fifth as wide as it is. A closed one must have more
/// area than its inside, since a frame is often bold.
const THICK: f64 = 0.125;

/// A stroke is closed if its holes have this share of the area that it would enclose.
const CLOSED: f64 = 0.25;

pub struct Container {
    pub region: Region,
    /// The object's own stroke, if copies have to keep away from that.
    pub rim: Option<Region>,
}

impl Scene {
    pub fn container(&self, element: usize, cancel: &Cancel) -> Result<Option<Container>> {
        let part = |part: Part, fill_holes: bool| self.part(&[element], part, fill_holes, cancel);
        let rim = part(Part::Strokes, false)?;
        if let Some(region) = part(Part::Container, false)? {
            return Ok(Some(Container { region, rim }));
        }
        let (enclosed, area) = (part(Part::Enclosed, false)?, |own: &Option<Region>| {
            own.as_ref().map_or(0.0, Region::user_area)
        });
        let holes = area(&part(Part::Strokes, true)?) - area(&rim);
        let is_closed = holes > CLOSED * area(&enclosed);
        Ok(match area(&rim) > if is_closed { holes } else { THICK * area(&enclosed) } {
            true => rim.map(|region| Container { region, rim: None }),
            false => enclosed.map(|region| Container { region, rim }),
        })
    }
}
