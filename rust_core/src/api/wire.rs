//! How arrays and regions travel. An array is its little-endian bytes in base 64, which is exact,
//! and many times quicker to read than decimal numbers.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use kurbo::{Circle, Point};
use serde::{Deserialize, Serialize, Serializer};

use crate::geometry::{Frame, Region};

/// Numbers, row after row.
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(try_from = "String")]
pub struct Array(Vec<f64>);

impl TryFrom<String> for Array {
    type Error = base64::DecodeError;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        Ok(Self(
            STANDARD.decode(text)?.as_chunks().0.iter().map(|&b| f64::from_le_bytes(b)).collect(),
        ))
    }
}

impl Serialize for Array {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let bytes: Vec<u8> = self.0.iter().flat_map(|number| number.to_le_bytes()).collect();
        serializer.serialize_str(&STANDARD.encode(bytes))
    }
}

#[cfg(test)]
impl schemars::JsonSchema for Array {
    fn schema_name() -> String {
        "Array".into()
    }

    fn json_schema(generator: &mut schemars::SchemaGenerator) -> schemars::schema::Schema {
        String::json_schema(generator)
    }
}

impl Array {
    /// Rows of x and y.
    pub fn of_points(points: impl IntoIterator<Item = Point>) -> Self {
        Self(points.into_iter().flat_map(|p| [p.x, p.y]).collect())
    }

    /// Rows of x, y and radius.
    pub fn of_circles(circles: &[Circle]) -> Self {
        Self(circles.iter().flat_map(|c| [c.center.x, c.center.y, c.radius]).collect())
    }

    /// Whether it has no numbers.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The numbers as rows of x and y.
    pub fn points(&self) -> Vec<Point> {
        self.0.as_chunks().0.iter().map(|&[x, y]| Point::new(x, y)).collect()
    }
}

/// A region, and the units that it was read in.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Shape {
    centre: Point,
    /// The longer side of its box.
    pub size: f64,
    area: f64,
    /// Centred and of size 1.
    unit_rings: Vec<Array>,
    /// CSS pixels in one of its units.
    pub pixels_per_unit: f64,
}

impl Shape {
    /// The form of `region` that travels.
    pub fn new(region: &Region, pixels_per_unit: f64) -> Self {
        let Frame { centre, size } = region.frame;
        let unit_rings =
            region.rings.iter().map(|ring| Array::of_points(ring.iter().copied())).collect();
        Self { centre, size, area: region.user_area(), unit_rings, pixels_per_unit }
    }

    /// The region again, exactly as it was.
    pub fn region(&self) -> Region {
        let frame = Frame { centre: self.centre, size: self.size };
        Region::from_parts(frame, self.unit_rings.iter().map(Array::points).collect())
    }
}
