//! DXF and instance files to parts, with every repair and problem reported.

mod chain;
mod chords;
mod crossing;
mod dxf;
mod instance;
mod layers;
mod loops;
mod notes;
mod open_lines;
mod part;
mod parts;
mod units;

use std::path::Path;

pub use instance::read_instance;
pub use layers::{LEFTOVER_LAYER, LayerRules, SHEET_LAYER};
pub use notes::Note;
pub use part::{Feature, Operation, Part};
pub use units::Unit;

use crate::error::{Error, Result};
use crate::geometry::{Bounds, Point, Region, Segment, SegmentIndex, Transform, tolerance};
use crate::text;
use notes::Notes;

/// How drawings are read.
#[derive(Clone, Debug)]
pub struct ReadOptions {
    pub unit: Option<Unit>,
    pub join_tolerance: f64,
    pub curve_tolerance: f64,
    pub layers: LayerRules,
    pub ignore_open: bool,
    /// The boundaries of hatches are outlines.
    pub cut_hatches: bool,
    /// The drawing is a finished nest, where one line may belong to two parts.
    pub nested: bool,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self {
            unit: None,
            join_tolerance: tolerance::JOIN,
            curve_tolerance: tolerance::CURVE_FIT,
            layers: LayerRules::default(),
            ignore_open: false,
            cut_hatches: false,
            nested: false,
        }
    }
}

/// What a DXF file holds.
pub struct Drawing {
    /// Empty if any note is an error.
    pub parts: Vec<Part>,
    pub notes: Vec<Note>,
    /// Every line that was to be cut, for showing problems in their place.
    pub strokes: Vec<Segment>,
    /// The entries of the layer rules that selected something in it.
    pub used_rules: Vec<String>,
    /// The unit that its header names.
    pub header_unit: Option<Unit>,
}

impl Drawing {
    /// Fails if the file cannot be understood. Faults of the geometry are among the notes.
    pub fn read(path: &Path, options: &ReadOptions) -> Result<Self> {
        let bytes = text::read_bytes(path, text::LARGE_FILE_MB)?;
        let name = text::printable(&path.file_stem().unwrap_or_default().to_string_lossy());
        Self::parse(&bytes, &name, options).map_err(|message| Error::file(path, message))
    }

    pub fn parse(bytes: &[u8], name: &str, options: &ReadOptions) -> std::result::Result<Self, String> {
        let mut notes = Notes::default();
        let dxf::Curves { mut cuts, features, unit, used_rules, header_unit, uprights, has_hatches } =
            dxf::read(bytes, options, &mut notes)?;
        let strokes: Vec<Segment> = cuts.concat();
        if strokes.is_empty() && !options.layers.cut_dashed {
            // Where every line is dashed, dashes do not mean a drawing aid.
            let layers = LayerRules { cut_dashed: true, ..options.layers.clone() };
            return Self::parse(bytes, name, &ReadOptions { layers, ..options.clone() });
        } else if strokes.is_empty() && has_hatches {
            // Beside other lines, a hatch is only shading.
            let mut drawing = Self::parse(bytes, name, &ReadOptions { cut_hatches: true, ..options.clone() })?;
            let message = "it has only hatches, so their boundaries are cut".into();
            drawing.notes.push(Note { is_error: false, message, places: Vec::new() });
            return Ok(drawing);
        } else if strokes.is_empty() {
            let why: String = notes.finish().iter().map(|note| format!(" {}.", note.message)).collect();
            return Err(format!("holds nothing to cut. Draw the outlines in model space, on a visible layer.{why}"));
        }
        // Work near the origin, where `f64` is finest.
        let origin = Bounds::of(strokes.iter().map(|segment| segment.start)).min;
        let home = Transform::shift(-origin);
        cuts.iter_mut().flatten().for_each(|segment| *segment = segment.mapped(&home));
        let features: Vec<Feature> = features.iter().map(|feature| feature.mapped(&home)).collect();
        notes.set_frame(origin, unit);

        let chained = chain::chain(cuts, options, &mut notes)?;
        let loops = loops::checked(chained.loops, options, &mut notes);
        let regions = if notes.failed() { Vec::new() } else { parts::regions(loops, &mut notes) };
        if !notes.failed() {
            require_on_edges(uprights.iter().map(|&at| at - origin), &regions, options, &mut notes);
        }
        open_lines::judge(&chained.open, &regions, options, &mut notes);
        if regions.is_empty() && !notes.failed() {
            notes.error(strokes[0].start - origin, |at| {
                format!("no outline is closed; the lines begin at {at}. Close the outline")
            });
        }
        // In a finished nest, two parts that share a curve must keep the same one.
        let smoothed =
            |region: Region| if options.nested { region } else { chords::as_arcs(&region, options.curve_tolerance) };
        let regions: Vec<Region> = regions.into_iter().map(smoothed).collect();
        let mut parts =
            if notes.failed() { Vec::new() } else { parts::parts(name, &regions, &features, unit, &mut notes) };
        parts.iter_mut().for_each(|part| part.drawn_at += origin);
        parts::question_size(&parts, &mut notes);
        Ok(Self { parts, notes: notes.finish(), strokes, used_rules, header_unit })
    }

    /// Its warnings, each with the file's name; or its errors as one.
    pub fn warnings(&self, path: &Path) -> Result<Vec<String>> {
        let errors: Vec<&str> = self.notes.iter().filter(|note| note.is_error).map(|note| &note.message[..]).collect();
        if !errors.is_empty() {
            return Err(Error::file(path, errors.join("\n  ")));
        }
        Ok(self.notes.iter().map(|note| format!("{}: {}", path.display(), note.message)).collect())
    }
}

/// The sides of a flat part's wire frame stand on its edges. Elsewhere, one line that stands up is a slip, and more
/// are an outline seen edge-on.
fn require_on_edges(
    uprights: impl ExactSizeIterator<Item = Point>,
    regions: &[Region],
    options: &ReadOptions,
    notes: &mut Notes,
) {
    if uprights.len() == 0 {
        return;
    }
    let edges = SegmentIndex::new(regions.iter().flat_map(Region::segments).copied().collect());
    let reach = options.join_tolerance + options.curve_tolerance;
    let mut strays = uprights.filter(|&at| edges.within(at, reach).next().is_none());
    if let Some(stray) = strays.next().filter(|first| strays.any(|other| other.distance(*first) > reach)) {
        notes
            .error(stray, |at| format!("it is not flat: lines at {at} stand up out of the XY plane. {}", dxf::FLATTEN));
    }
}

#[cfg(test)]
mod tests;
