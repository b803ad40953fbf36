//! Questions about single values of attributes. Only the core knows how those are spelt.

use kurbo::{Affine, ParamCurve, PathSeg, Size};
use serde::{Deserialize, Serialize};

use super::record::RigRecord;
use super::wire::Array;
use crate::svg::compare::{self, PathMotion};
use crate::svg::units::{self, Units};
use crate::svg::{Renderer, bitmap, colour, css, lengths, path_data, rounding};

/// A curve of a loop that the user has drawn is followed in so many steps.
const LOOP_STEPS: u32 = 8;

#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Question {
    /// The declarations of a `style` attribute.
    Style(String),
    /// The URLs of the files that a style sheet imports.
    Imports(String),
    /// The matrix of a transform list.
    Transform(String),
    /// A length attribute in user units, within a viewport of this width and height.
    Length { name: String, value: String, viewport: (f64, f64) },
    /// The red, green, blue and opacity of a colour.
    Colour(String),
    /// The width and the height of the image in a `data:` URL, as one point if it can be read.
    ImageSize(String),
    /// A length that a user typed, where 100% is 1 and a pixel is a user unit.
    TypedLength(String),
    /// A list of lengths, with each multiplied by a factor.
    Scaled { value: String, factor: f64 },
    /// Whether an attribute or a property still has the value that was written.
    Same { name: String, written: Option<String>, now: Option<String> },
    /// Whether the JSON of a rig's record can be used.
    IsSound(String),
    /// The first and the last point of path data.
    PathEnds(String),
    /// The nodes of path data, and with `is_loop` points along its curves as well.
    PathPoints { data: String, is_loop: bool },
    /// How path data has been moved since it was written, unless it was edited.
    PathMotion { written: String, now: String },
}

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(untagged)]
pub enum Answer {
    Declarations(Vec<(String, String)>),
    Matrix(Option<Affine>),
    Number(Option<f64>),
    Colour(Option<[f64; 4]>),
    Text(String),
    Texts(Vec<String>),
    Truth(bool),
    Points(Array),
    Motion(Option<PathMotion>),
}

pub fn answer(question: &Question) -> Answer {
    match question {
        Question::Style(text) => {
            let spelt = |d: css::declarations::Declaration| {
                let priority = if d.important { " !important" } else { "" };
                (d.name, format!("{}{priority}", d.value))
            };
            Answer::Declarations(css::declarations::inline(text).into_iter().map(spelt).collect())
        }
        Question::Imports(sheet) => Answer::Texts(css::sheet::imported_by(sheet)),
        Question::Transform(text) => Answer::Matrix(units::parse_transform(text)),
        Question::Length { name, value, viewport } => {
            let renderer = Renderer::Inkscape;
            let units = Units {
                viewport: Size::from(*viewport),
                font_size: renderer.font_size(),
                renderer,
            };
            Answer::Number(units.length(name, value))
        }
        Question::Colour(text) => Answer::Colour(colour::parse(text, Renderer::Web)),
        Question::ImageSize(url) => Answer::Points(Array::of_points(
            bitmap::size_of(url).map(|own| own.to_vec2().to_point()),
        )),
        Question::TypedLength(text) => Answer::Number(lengths::typed_length(text, 1.0, 1.0)),
        Question::Scaled { value, factor } => Answer::Text(rounding::scaled(value, *factor)),
        Question::Same { name, written, now } => {
            Answer::Truth(compare::same_value(name, written.as_deref(), now.as_deref()))
        }
        Question::IsSound(json) => Answer::Truth(RigRecord::is_sound(json)),
        Question::PathEnds(data) => {
            let path = path_data::parse(data, path_data::EDITABLE_ARCS).0.path;
            let ends = [path.elements().first(), path.elements().last()];
            Answer::Points(Array::of_points(ends.into_iter().filter_map(|end| end?.end_point())))
        }
        Question::PathPoints { data, is_loop } => {
            let path = path_data::parse(data, path_data::EDITABLE_ARCS).0.path;
            let steps = |segment| {
                if *is_loop && !matches!(segment, PathSeg::Line(_)) { LOOP_STEPS } else { 1 }
            };
            let along = |segment: PathSeg| {
                (1..=steps(segment))
                    .map(move |i| segment.eval(f64::from(i) / f64::from(steps(segment))))
            };
            let start = path.segments().next().map(|segment| segment.start());
            Answer::Points(Array::of_points(
                start.into_iter().chain(path.segments().flat_map(along)),
            ))
        }
        Question::PathMotion { written, now } => Answer::Motion(compare::path_motion(written, now)),
    }
}
