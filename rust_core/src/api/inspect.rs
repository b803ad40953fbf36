//! Facts about the elements of a document, so that the caller never interprets SVG itself.

use kurbo::Rect;
use serde::{Deserialize, Serialize};

use super::wire::Array;
use crate::svg::document::Document;
use crate::svg::placement::{self, Placement};
use crate::svg::{Arcs, Artwork, Scene, Source, landmarks};
use crate::{Cancel, Result};

#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Inspect {
    source: Source,
    /// The elements whose placement is wanted.
    placed: Vec<usize>,
    /// The artworks whose landmarks are wanted.
    artworks: Vec<Artwork>,
}

/// [`landmarks::Landmarks`] as they travel.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
struct Landmarks {
    element: usize,
    /// The outermost clone that shows it, or else the same element.
    object: usize,
    points: Array,
}

/// Each element that the style sheets say anything of, with what they declare, weakest first.
type Sheets = Vec<(usize, Vec<(String, String)>)>;

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Facts {
    placements: Vec<Placement>,
    landmarks: Vec<Vec<Landmarks>>,
    sheets: Sheets,
    /// In root units.
    page: Rect,
}

fn sheets(document: &Document) -> Sheets {
    let declared = |number| {
        let all = document.element(number).sheet_declarations();
        (!all.is_empty())
            .then(|| (number, all.iter().map(|d| (d.name.clone(), d.value.clone())).collect()))
    };
    (0..document.len()).filter_map(declared).collect()
}

impl Inspect {
    pub fn run(self, cancel: &Cancel) -> Result<Facts> {
        self.source.open(|document| {
            let painted = Vec::from_iter(self.artworks.iter().flat_map(|own| own.elements.clone()));
            let scene = Scene::of(document, &painted, &self.placed, Arcs::Editable, cancel)?;
            let placements = placement::placements(document, &scene);
            let travelling = |found: landmarks::Landmarks| Landmarks {
                element: found.element,
                points: Array::of_points(found.points),
                object: found.object,
            };
            let of_artwork = |artwork: &Artwork| {
                let elements = &artwork.split(&scene).foreground;
                landmarks::landmarks(document, &scene, elements)
                    .into_iter()
                    .map(travelling)
                    .collect()
            };
            Ok(Facts {
                placements: self.placed.iter().map(|&element| placements[element]).collect(),
                landmarks: self.artworks.iter().map(of_artwork).collect(),
                sheets: sheets(document),
                page: scene.page.area,
            })
        })
    }
}
