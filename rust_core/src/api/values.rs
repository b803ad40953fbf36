//! Questions about single values of attributes. Only the core knows how those are spelt.

use kurbo::{Affine, Size};
use serde::{Deserialize, Serialize};

use super::wire::Array;
use crate::svg::compare::{self, PathMotion};
use crate::svg::units::{self, Units};
use crate::svg::{cascade, path_data, rounding};

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Question {
    /// The declarations of a `style` attribute.
    Style(String),
    /// The matrix of a transform list.
    Transform(String),
    /// A length attribute in user units, within a viewport of this width and height.
    Length { name: String, value: String, viewport: (f64, f64) },
    /// A length that a user typed, where 100% is 1 and a pixel is a user unit.
    TypedLength(String),
    /// A list of lengths, with each multiplied by a factor.
    Scaled { value: String, factor: f64 },
    /// Whether an attribute or a property still has the value that was written.
    Same { name: String, written: Option<String>, now: Option<String> },
    /// The first and the last point of path data.
    PathEnds(String),
    /// How path data has been moved since it was written, unless it was edited.
    PathMotion { written: String, now: String },
}

#[derive(Serialize)]
#[serde(untagged)]
pub enum Answer {
    Declarations(Vec<(String, String)>),
    Matrix(Option<Affine>),
    Number(Option<f64>),
    Text(String),
    Truth(bool),
    Points(Array),
    Motion(Option<PathMotion>),
}

pub fn answer(question: &Question) -> Answer {
    match question {
        Question::Style(text) => {
            let spelt = |d: simplecss::Declaration| {
                let priority = if d.important { " !important" } else { "" };
                (d.name.to_owned(), format!("{}{priority}", d.value.trim()))
            };
            Answer::Declarations(cascade::inline_declarations(text).map(spelt).collect())
        }
        Question::Transform(text) => Answer::Matrix(units::parse_transform(text)),
        Question::Length { name, value, viewport } => {
            let units = Units { viewport: Size::from(*viewport), font_size: units::FONT_SIZE };
            Answer::Number(units.length(name, value))
        }
        Question::TypedLength(text) => Answer::Number(units::typed_length(text, 1.0, 1.0)),
        Question::Scaled { value, factor } => Answer::Text(rounding::scaled(value, *factor)),
        Question::Same { name, written, now } => {
            Answer::Truth(compare::same_value(name, written.as_deref(), now.as_deref()))
        }
        Question::PathEnds(data) => {
            let path = path_data::parse(data, path_data::EDITABLE_ARCS).0.path;
            let ends = [path.elements().first(), path.elements().last()];
            Answer::Points(Array::of_points(ends.into_iter().filter_map(|end| end?.end_point())))
        }
        Question::PathMotion { written, now } => Answer::Motion(compare::path_motion(written, now)),
    }
}
