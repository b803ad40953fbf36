//! Each motif once, in the proportions that they are drawn in, and as large as they fit.

use super::arrangement::{self, Arrangement, HOPELESS};
use super::constraints::Constraints;
use super::layout::Copy;
use super::setup::Setup;
use crate::{Error, Result};

pub fn pack<'a>(setup: &Setup<'a>) -> Result<(Constraints<'a>, Vec<Copy<'a>>)> {
    let (kept, least) = (setup.kept(), setup.lengths.bounds()?[0]);
    let motifs = Vec::from_iter((0..kept.len()).filter(|&motif| kept[motif] == 0));
    if motifs.is_empty() {
        return Err(Error::Option("each motif has a locked copy already; unlock some".into()));
    }
    let smallest = motifs.iter().map(|&motif| setup.variants[motif][0].scale).fold(1.0, f64::min);
    let Arrangement { constraints, copies, size } = arrangement::of(setup, motifs)?;
    if size <= HOPELESS {
        return Err(Error::Option(
            "the motifs do not fit into the container at any size; lower the margin or the gap"
                .into(),
        ));
    }
    let (needed, which) = if setup.is_as_drawn() {
        (least, "their drawn size")
    } else {
        (least / smallest, "what min-size asks")
    };
    if size < needed {
        return Err(Error::Option(format!(
            "the motifs fit together only at {:.0}% of {which}; enlarge the container, or lower \
             the gap or the margin",
            (100.0 * size / needed).floor()
        )));
    }
    Ok((constraints, copies))
}
