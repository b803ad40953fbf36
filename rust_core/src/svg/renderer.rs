//! Whose picture counts. `docs/reading.md` lists where the two differ.

use serde::Deserialize;

/// A program that paints SVG.
#[derive(Debug, Clone, Copy, Default, PartialEq, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Renderer {
    /// Inkscape 1.2 to 1.4. Where those differ, 1.4.
    Inkscape,
    /// One that follows the standards, as browsers do.
    #[default]
    Web,
}

impl Renderer {
    /// The size of `medium` text.
    pub fn font_size(self) -> f64 {
        match self {
            Self::Inkscape => 12.0,
            Self::Web => 16.0,
        }
    }
}
