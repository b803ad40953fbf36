//! One export, from the poses to the files.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use kurbo::{Affine, Rect, Shape as _};
use rayon::prelude::*;
use resvg::tiny_skia::Pixmap;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::apng::Apng;
use super::gif::{self, Gif};
use super::lottie;
use super::pixels::Painter;
use super::sheet::{Layout, Sheet};
use super::svg::{self, Time};
use super::view::{self, View};
use crate::motion::Timing;
use crate::svg::Renderer;
use crate::svg::colour::{self, Rgba};
use crate::svg::document::Document;
use crate::warp::film::{Film, Layer, Paint, Role, Shape, Shoot};
use crate::{Cancel, Error, Result, limits};

/// The share of the work that going through the frames once is taken for, in the progress.
const LOOKING: f64 = 0.25;

/// The frames that the palette of a GIF is made from.
const PALETTE_FRAMES: usize = 4;

#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Format {
    Svg,
    Lottie,
    Gif,
    Apng,
    Sheet,
    Frames,
    Json,
}

#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Export {
    format: Format,
    pub fps: u16,
    width: Option<u32>,
    /// A CSS colour.
    background: Option<String>,
    /// Whether the window holds the page, and not only the figures.
    shows_page: bool,
    /// An empty folder. The result is `clip` there, with `atlas` for a sheet, or else the stills.
    folder: PathBuf,
    /// What the atlas calls its sheet.
    image: String,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Written {
    seconds: f64,
    frames: usize,
    /// In root units.
    window: Rect,
    /// What the format cannot carry, each as a sentence for the user.
    notices: BTreeSet<String>,
}

fn unwritten(error: io::Error) -> Error {
    Error::Input(format!(
        "cannot write a temporary file ({error}); make room in the folder for those"
    ))
}

fn save(path: &Path, text: String) -> Result<()> {
    fs::write(path, text).map_err(unwritten)
}

fn has_text(layers: &[Layer]) -> bool {
    layers.iter().any(|layer| match layer {
        Layer::Group(_, layers) => has_text(layers),
        other => matches!(other, Layer::Text(..)),
    })
}

struct Job<'a> {
    export: &'a Export,
    document: &'a Document<'a>,
    shoot: Shoot<'a>,
    view: &'a View,
    timing: Timing,
    background: Option<Rgba>,
    notices: BTreeSet<String>,
    cancel: &'a Cancel,
}

impl Job<'_> {
    fn film(&mut self, frames: Range<usize>) -> Result<Film> {
        let picture = self.view.size().to_rect();
        let mut film =
            self.shoot.film(frames, self.document, (self.view.to_film(), picture), self.cancel)?;
        self.notices.extend(film.notices.drain(..));
        if !matches!(self.export.format, Format::Svg | Format::Frames) && has_text(&film.layers) {
            self.notices.insert(
                "text is left out, since Inkscape did not outline it; convert it to paths".into(),
            );
        }
        if let Some(colour) = self.background {
            let (outlines, fill) =
                (vec![picture.inflate(1.0, 1.0).to_path(1.0)], Some(Paint::Colour(colour)));
            let shape = Shape {
                outlines,
                space: Affine::IDENTITY,
                fill,
                even_odd: false,
                stroke: None,
                is_stroke_below: false,
            };
            film.layers.insert(0, Layer::Shape(Box::new(shape)));
        }
        Ok(film)
    }

    fn report(&self, done: usize) {
        self.cancel.report(LOOKING + (1.0 - LOOKING) * done as f64 / self.timing.frames as f64);
    }

    /// Hands the picture of each frame over, a few at a time.
    fn paint(&mut self, mut take: impl FnMut(&[Pixmap]) -> io::Result<()>) -> Result<()> {
        for reel in self.shoot.reels() {
            let (film, mut done) = (self.film(reel.clone())?, reel.start);
            Painter::new(&film, self.view)?.batches(reel.len(), self.cancel, |pictures| {
                done += pictures.len();
                self.report(done);
                take(&pictures).map_err(unwritten)
            })?;
        }
        Ok(())
    }

    fn gif(&mut self, file: impl Write) -> Result<()> {
        let (frames, mut samples) = (self.timing.frames, Vec::new());
        for frame in (0..frames).step_by(frames.div_ceil(PALETTE_FRAMES)) {
            let film = self.film(frame..frame + 1)?;
            samples.push(Painter::new(&film, self.view)?.frame(0)?);
        }
        if samples.iter().any(gif::is_hazy) {
            self.notices.insert(
                "a GIF has no half-clear pixels, so faint paint is \
                 lost or shown on white; give a background"
                    .into(),
            );
        }
        let mut gif = Gif::new(file, &samples, self.timing).map_err(unwritten)?;
        drop(samples);
        self.paint(|pictures| gif.add(pictures))?;
        gif.finish().map_err(unwritten)
    }

    fn stills(&mut self) -> Result<()> {
        for reel in self.shoot.reels() {
            let film = self.film(reel.clone())?;
            reel.clone().into_par_iter().try_for_each(|frame| {
                self.cancel.check()?;
                let still = svg::document(
                    &film.layers,
                    self.view,
                    film.tolerance,
                    Time::Frame(frame - reel.start),
                );
                save(&self.export.folder.join(format!("{frame:04}.svg")), still)
            })?;
            self.report(reel.end);
        }
        Ok(())
    }

    fn write(&mut self) -> Result<()> {
        let (path, timing, view) = (self.export.folder.join("clip"), self.timing, self.view);
        let create = || File::create(&path).map(BufWriter::new).map_err(unwritten);
        match self.export.format {
            Format::Svg => {
                let film = self.film(0..timing.frames)?;
                save(&path, svg::document(&film.layers, view, film.tolerance, Time::All(timing)))
            }
            Format::Lottie => {
                let (json, notices) = lottie::write(&self.film(0..timing.frames)?, view, timing);
                self.notices.extend(notices);
                save(&path, json)
            }
            Format::Gif => self.gif(create()?),
            Format::Apng => {
                let mut apng = Apng::new(create()?, view.pixels, timing).map_err(unwritten)?;
                self.paint(|pictures| pictures.iter().try_for_each(|picture| apng.add(picture)))?;
                apng.finish().map_err(unwritten)
            }
            Format::Sheet => {
                let layout = Layout::new(view.pixels, timing.frames)?;
                let mut sheet = Sheet::new(&layout);
                self.paint(|pictures| {
                    pictures.iter().for_each(|picture| sheet.add(picture));
                    Ok(())
                })?;
                sheet.write(create()?).map_err(unwritten)?;
                save(
                    &self.export.folder.join("atlas"),
                    format!("{:#}\n", layout.atlas(&self.export.image, timing)),
                )
            }
            Format::Frames => self.stills(),
            Format::Json => unreachable!("joints need no shoot"),
        }
    }
}

/// Where each joint is in each frame, in root units.
fn joints(roles: &[Role], timing: Timing) -> String {
    let frame = |frame: usize| {
        let own = |Role { binding, pose }: &Role| {
            let (rig, targets) = (&binding.rig, pose(frame).targets(&binding.rig));
            let places = targets.into_iter().map(|target| rig.frame * target.place);
            Vec::from_iter(
                rig.joints
                    .iter()
                    .zip(places)
                    .map(|(joint, p)| (joint.id.clone(), json!([p.x, p.y]))),
            )
        };
        serde_json::Value::Object(roles.iter().flat_map(own).collect()).to_string()
    };
    let frames: Vec<String> = (0..timing.frames).into_par_iter().map(frame).collect();
    format!(
        "{{\"version\": 1, \"fps\": {}, \"frames\": [\n{}\n]}}\n",
        timing.fps,
        frames.join(",\n")
    )
}

impl Export {
    /// Refuses what is past the limits of its format, if it is seen through a `view`.
    fn check(&self, roles: &[Role], view: &View, timing: Timing) -> Result<()> {
        let segments =
            roles.iter().map(|role| role.binding.segments()).sum::<usize>() * timing.frames;
        match self.format {
            Format::Svg | Format::Lottie if segments > limits::ANIMATED_SEGMENTS => {
                Err(Error::Limit(format!(
                    "the frames have more than {} segments in all; shorten the clip, \
                     simplify the figure, or choose a format of pixels",
                    limits::ANIMATED_SEGMENTS
                )))
            }
            Format::Gif if self.fps > gif::MOST_FPS => Err(Error::Option(format!(
                "a GIF plays at most {} frames a second; give fewer, or choose apng",
                gif::MOST_FPS
            ))),
            Format::Sheet => Layout::new(view.pixels, timing.frames).map(drop),
            Format::Gif | Format::Apng => view.check(timing.frames),
            _ => Ok(()),
        }
    }

    /// Writes some figures of a `document`, which were bound together.
    pub fn run(
        &self,
        document: &Document,
        roles: Vec<Role>,
        timing: Timing,
        cancel: &Cancel,
    ) -> Result<Written> {
        let (page, Timing { frames, .. }) = (document.page, timing);
        let written =
            |window, notices| Written { seconds: timing.seconds(), frames, window, notices };
        if self.format == Format::Json {
            return save(&self.folder.join("clip"), joints(&roles, timing))
                .map(|()| written(page.area, BTreeSet::new()));
        }
        let colour = |text: &String| {
            colour::parse(text, Renderer::Web).ok_or_else(|| {
                Error::Option(format!(
                    "background must be a colour, such as white or #ffeedd, not {text:?}"
                ))
            })
        };
        let background = self.background.as_ref().map(colour).transpose()?;
        // The window is not known yet, but it is seldom of another shape than the page.
        let page = (self.shows_page && page.is_stated).then_some(page.area);
        self.check(
            &roles,
            &View::new(page.unwrap_or(Rect::new(0.0, 0.0, 2.0, 1.0)), self.width),
            timing,
        )?;
        let shoot = Shoot::new(roles, frames, LOOKING, cancel)?;
        let view = &View::new(view::window(page, shoot.bounds()), self.width);
        self.check(&[], view, timing)?;
        let mut job = Job {
            export: self,
            document,
            shoot,
            view,
            timing,
            background,
            notices: BTreeSet::new(),
            cancel,
        };
        job.write()?;
        Ok(written(view.window, job.notices))
    }
}
