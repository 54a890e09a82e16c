//! What a drawing is made from: a file, a shape's sizes, or lettering.

use std::path::Path;

use super::formats;
use super::formats::lettering::{Lettering, LetteringStyle};
use super::layers::{LayerRules, Role, Style};
use super::marking::label;
use super::notes::Notes;
use super::options::ReadOptions;
use super::read::{Drawing, guessed_layers};
use super::resize::at_finished_size;
use super::rules::thin::{Cure, thin_warnings};
use super::sketch::Sketch;
use crate::geometry::{Region, Segment, Transform};
use crate::model::{Code, Islands, Pages, Part, Result};
use crate::{input, text};

impl Drawing {
    /// Fails if the file cannot be understood. Faults of the geometry are among the notes.
    pub fn read(path: &Path, options: &ReadOptions) -> Result<Self> {
        let bytes = input::read_bytes(path, input::LARGE_FILE_MB)?;
        let name = text::printable(&path.file_stem().unwrap_or_default().to_string_lossy());
        let name = match options.pages {
            Some(Pages::One(page @ 2..)) if formats::pdf::is_pdf(&bytes) => format!("{name}-page-{page}"),
            _ => name,
        };
        Self::parse(&bytes, &name, options).map_err(|message| Code::BadDrawing.error_in(path, message))
    }

    pub fn parse(bytes: &[u8], name: &str, options: &ReadOptions) -> std::result::Result<Self, String> {
        at_finished_size(&|options| sketch(bytes, options), name, options)
    }

    /// A part that is given by its sizes.
    pub fn of_region(region: &Region, name: &str, options: &ReadOptions) -> std::result::Result<Self, String> {
        let name = text::printable(name);
        if options.size.is_some() || options.openings {
            let options = options.for_a_shape();
            return at_finished_size(
                &|options| Ok((formats::lettering::sketch_of(region, options)?, Notes::for_shop(options))),
                &name,
                &options,
            );
        }
        let (mut part, mut notes) = (Part::new(name, region, &[], options.shop_units), Notes::default());
        if options.label_height > 0.0 {
            label::label(&mut part, options, &mut notes);
        }
        let strokes = part.region.mapped(&Transform::shift(part.drawn_at)).segments().copied().collect();
        let mut drawing = Self::new(vec![part], strokes, Sketch::default(), notes);
        // Its sizes are what was ordered, so no other scale is offered.
        drawing.notes.extend(thin_warnings(&[&drawing.parts[0]], options.least_web, Cure::Widen, options.shop_units));
        Ok(drawing)
    }

    pub fn of_lettering(
        lettering: &Lettering<'_>,
        name: &str,
        options: &ReadOptions,
    ) -> std::result::Result<Self, String> {
        let mut options = options.for_a_shape();
        // Nobody wants a sign or a stencil without the centres of its letters.
        if matches!(lettering.style, LetteringStyle::Sign(_)) || options.openings {
            options.islands.get_or_insert(Islands::Bridge);
        }
        at_finished_size(
            &|options| Ok((lettering.sketch(options)?, Notes::for_shop(options))),
            &text::printable(name),
            &options,
        )
    }
}

/// The file's lines. If it has none to cut, what is otherwise only an aid or a shading is taken for the outlines.
fn sketch(bytes: &[u8], options: &ReadOptions) -> std::result::Result<(Sketch, Notes), String> {
    let mut notes = Notes::for_shop(options);
    let mut found = formats::read(bytes, options, &mut notes)?;
    if found.cut_segments().next().is_none() {
        guessed_layers(&found).into_iter().for_each(|layer| found.cut_after_all(layer));
    }
    for (what, count) in &found.skipped {
        notes.warn(Code::LinesLeftOut, format!("not cut: {count} {what}"));
    }
    let is_unbroken =
        |(layer, _): &(usize, Vec<Segment>)| found.layers[*layer].style != Style::Dashed || options.layers.cut_dashed;
    if found.curves_to(Role::Cut).any(is_unbroken) {
        Ok((found, notes))
    } else if !options.layers.cut_dashed {
        let layers = LayerRules { cut_dashed: true, ..options.layers.clone() };
        sketch(bytes, &ReadOptions { layers, ..options.clone() })
    } else if found.has_hatches && !options.cut_hatches {
        let (found, mut notes) = sketch(bytes, &ReadOptions { cut_hatches: true, ..options.clone() })?;
        notes.warn(Code::LayerRole, "it has only hatches, so their boundaries are cut".into());
        Ok((found, notes))
    } else {
        let marked = found
            .layers
            .iter()
            .filter(|layer| layer.length > 0.0)
            .map(|layer| format!(" Layer `{}` is only marked.", text::excerpt(&layer.name)));
        let place = if found.is_picture { "" } else { "in model space, " };
        let why: String = notes.finish().iter().map(|note| format!(" {}.", note.message)).chain(marked).collect();
        Err(format!("holds nothing to cut. Draw the outlines {place}on a visible layer.{why}"))
    }
}
