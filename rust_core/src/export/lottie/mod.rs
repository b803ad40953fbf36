//! A film as Lottie.
//!
//! The JSON is written by hand, since rlottie shows nothing unless `ty` is among the first keys.
//! Cuts are alpha mattes, which all players have, and which unlike Lottie's masks may have holes.

mod properties;
mod shapes;

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use kurbo::Affine;

use self::properties::{Properties, fixed, list, transform, without_skew};
use super::view::View;
use crate::motion::Timing;
use crate::warp::film::{Bitmap, Cut, Effect, Film, Layer};

/// The version of Bodymovin's format. rlottie does not load a file without one.
const VERSION: &str = "5.7.4";

/// Lottie's blend modes, by their numbers.
const BLEND_MODES: [&str; 16] = [
    "normal",
    "multiply",
    "screen",
    "overlay",
    "darken",
    "lighten",
    "color-dodge",
    "color-burn",
    "hard-light",
    "soft-light",
    "difference",
    "exclusion",
    "hue",
    "saturation",
    "color",
    "luminosity",
];

/// The kinds of layer.
const PRECOMPOSED: u8 = 0;
const IMAGE: u8 = 2;
const NULL: u8 = 3;
const SHAPES: u8 = 4;

/// The kinds of matte.
const ALPHA: u8 = 1;
const INVERTED_ALPHA: u8 = 2;
const LUMA: u8 = 3;

/// Whether some layers paint one thing at most, so that their opacity can be that of their paint.
fn paint_once(layers: &[Layer]) -> bool {
    match layers {
        [Layer::Shape(shape)] => shape.fill.is_none() || shape.stroke.is_none(),
        [Layer::Group(_, layers)] => paint_once(layers),
        _ => layers.len() < 2,
    }
}

/// Whether a layer can be an item in a layer of shapes.
fn is_simple(layer: &Layer) -> bool {
    match layer {
        Layer::Bitmap(_) | Layer::Group(Effect::Cut(_) | Effect::Blend(_), _) => false,
        Layer::Group(Effect::Opacity(_), layers) if !paint_once(layers) => false,
        Layer::Group(_, layers) => layers.iter().all(is_simple),
        _ => true,
    }
}

/// The motion that some layers are in, with all that it carries.
type Carried<'a> = Option<(&'a [Affine], &'a [Layer])>;

struct Writer<'a> {
    view: &'a View,
    properties: Properties,
    assets: Vec<String>,
    /// The precomposition of each cut that has been used, by its motion too.
    mattes: HashMap<(*const Cut, Option<*const Affine>), usize>,
    notices: BTreeSet<&'static str>,
}

impl Writer<'_> {
    /// `more` is the rest of its keys. Unless it is first told that a layer is flat, rlottie does
    /// not turn it.
    fn layer(&self, kind: u8, transform: &str, more: &str) -> String {
        format!(
            r#"{{"ty":{kind},"ddd":0,"ks":{{{transform}}},"ip":0,"op":{},"st":0,"sr":1{more}}}"#,
            self.properties.timing.frames + 1
        )
    }

    fn precompose(&mut self, mut layers: Vec<String>) -> usize {
        // rlottie paints a precomposition as a whole, and then fades it, only if it has two layers.
        layers.extend(
            (layers.len() < 2)
                .then(|| self.layer(NULL, &self.properties.unmoved(&fixed("100")), "")),
        );
        self.assets.push(format!(r#"{{"id":"c{}","layers":{}}}"#, self.assets.len(), list(layers)));
        self.assets.len() - 1
    }

    fn precomposed(&self, asset: usize, opacity: &str, more: &str) -> String {
        let [width, height] = self.view.pixels;
        self.layer(
            PRECOMPOSED,
            &self.properties.unmoved(opacity),
            &format!(r#","refId":"c{asset}","w":{width},"h":{height}{more}"#),
        )
    }

    /// The two layers that show some `content` through the precomposition `matte`.
    fn matted(&mut self, content: Vec<String>, matte: usize, kind: u8) -> Vec<String> {
        let (content, full) = (self.precompose(content), fixed("100"));
        vec![
            self.precomposed(matte, &full, r#","td":1"#),
            self.precomposed(content, &full, &format!(r#","tt":{kind}"#)),
        ]
    }

    /// The precomposition of a cut, and the kind of matte that it is.
    fn matte(&mut self, cut: &Arc<Cut>, carried: Carried) -> (usize, u8) {
        let (own, spared, kind) = match &**cut {
            Cut::Clip(own) | Cut::Mask { content: own, by_luminance: false } => {
                (own, &[][..], ALPHA)
            }
            Cut::Hole { covers, spared } => (covers, &spared[..], INVERTED_ALPHA),
            Cut::Mask { content: own, .. } => {
                self.notices.insert(
                    "Lottie players differ in how they show a mask with shades, and some show none",
                );
                (own, &[][..], LUMA)
            }
        };
        let key = (Arc::as_ptr(cut), carried.map(|own| own.0.as_ptr()));
        if !self.mattes.contains_key(&key) {
            let mut layers = self.layers(own, carried);
            if !spared.is_empty() {
                let spared = self.layers(spared, carried);
                let spared = self.precompose(spared);
                layers = self.matted(layers, spared, INVERTED_ALPHA);
            }
            let matte = self.precompose(layers);
            self.mattes.insert(key, matte);
        }
        (self.mattes[&key], kind)
    }

    /// Holes within holes become one matte. Each costs a player time, and in rlottie it takes a
    /// level of opacity from all that is below it.
    fn cut<'a>(
        &mut self,
        cut: &Arc<Cut>,
        mut layers: &'a [Layer],
        carried: Carried<'a>,
    ) -> Vec<String> {
        let (first, kind) = self.matte(cut, carried);
        let mut mattes = vec![first];
        while let [Layer::Group(Effect::Cut(inner), content)] = layers
            && matches!((&**cut, &**inner), (Cut::Hole { .. }, Cut::Hole { .. }))
        {
            mattes.push(self.matte(inner, carried).0);
            layers = content;
        }
        let each = mattes.iter().map(|&own| self.precomposed(own, &fixed("100"), "")).collect();
        let matte = if mattes.len() > 1 { self.precompose(each) } else { first };
        let content = self.layers(layers, carried);
        self.matted(content, matte, kind)
    }

    /// A precomposition is cut off at its edges before it is moved, so a motion is handed down to
    /// the shapes in it.
    fn group<'a>(
        &mut self,
        effect: &'a Effect,
        layers: &'a [Layer],
        carried: Carried<'a>,
    ) -> Vec<String> {
        let opacity = self.opacity(effect);
        let more = match effect {
            Effect::Motion(motions) => return self.layers(layers, Some((motions, layers))),
            Effect::Cut(cut) => return self.cut(cut, layers, carried),
            Effect::Filter(..) => return self.layers(layers, carried),
            Effect::Stretch(..) => unreachable!("only simple layers are stretched"),
            Effect::Shown(_) | Effect::Opacity(_) => String::new(),
            Effect::Blend(mode) => {
                self.notices.insert(
                    "not all Lottie players have blend modes, and those paint such objects plainly",
                );
                format!(r#","bm":{}"#, BLEND_MODES.iter().position(|own| own == mode).unwrap_or(0))
            }
        };
        let content = self.layers(layers, carried);
        let asset = self.precompose(content);
        vec![self.precomposed(asset, &opacity, &more)]
    }

    /// An image, and the parents that put it in its place.
    fn bitmap(&mut self, bitmap: &Bitmap, motion: &str) -> Vec<String> {
        let (Bitmap { url, pixels, .. }, [.., x, y]) = (bitmap, bitmap.space.as_coeffs());
        let (inner, scale, outer) = without_skew(bitmap.space);
        let placed = |place: [f64; 2], scale: [f64; 2], degrees: f64| {
            let [place, scale] = [place, scale].map(|[x, y]| fixed(&format!("[{x:.4},{y:.4}]")));
            transform(
                &fixed("[0,0]"),
                &place,
                &scale,
                &fixed(&format!("{degrees:.4}")),
                &fixed("100"),
            )
        };
        let (asset, first) = (self.assets.len(), 3 * self.assets.len() + 1);
        self.assets.push(format!(
            r#"{{"id":"i{asset}","w":{},"h":{},"u":"","p":"{url}","e":1}}"#,
            pixels.width, pixels.height
        ));
        let child = |own: usize| format!(r#","ind":{own},"parent":{}"#, own + 1);
        let image = format!(r#"{},"refId":"i{asset}""#, child(first));
        vec![
            self.layer(IMAGE, &placed([0.0; 2], [100.0; 2], inner), &image),
            self.layer(NULL, &placed([x, y], scale, outer), &child(first + 1)),
            self.layer(NULL, motion, &format!(r#","ind":{}"#, first + 2)),
        ]
    }

    /// From the top down, as Lottie lists them.
    fn layers<'a>(&mut self, layers: &'a [Layer], carried: Carried<'a>) -> Vec<String> {
        let mut all = Vec::new();
        for run in layers.chunk_by(|a, b| is_simple(a) && is_simple(b)).rev() {
            if let ([Layer::Group(effect, layers)], false) = (run, is_simple(&run[0])) {
                all.extend(self.group(effect, layers, carried));
                continue;
            }
            let transform = match carried {
                Some((motions, layers)) => self.properties.moved(motions, layers),
                None => self.properties.unmoved(&fixed("100")),
            };
            if let [Layer::Bitmap(bitmap)] = run {
                all.extend(self.bitmap(bitmap, &transform));
                continue;
            }
            let shapes = format!(r#","shapes":{}"#, list(self.items(run)));
            all.push(self.layer(SHAPES, &transform, &shapes));
        }
        all
    }
}

/// The JSON, and what it cannot carry, each as a sentence for the user.
pub fn write(film: &Film, view: &View, timing: Timing) -> (String, Vec<String>) {
    let properties = Properties { timing, tolerance: film.tolerance };
    let (assets, mattes, notices) = Default::default();
    let mut writer = Writer { view, properties, assets, mattes, notices };
    let (layers, [width, height], Timing { fps, frames, .. }) =
        (list(writer.layers(&film.layers, None)), view.pixels, timing);
    let head = format!(
        r#""v":"{VERSION}","fr":{fps},"ip":0,"op":{frames},"w":{width},"h":{height},"ddd":0"#
    );
    let json = format!("{{{head},\"assets\":{},\"layers\":{layers}}}\n", list(writer.assets));
    (json, writer.notices.into_iter().map(String::from).collect())
}
