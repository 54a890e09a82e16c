//! A page of a PDF or an Illustrator file to the picture that it shows.

mod collector;
mod streams;

use std::sync::Arc;

use hayro_interpret::hayro_syntax::content::ops::TypedInstruction;
use hayro_interpret::hayro_syntax::object::{Array, Dict};
use hayro_interpret::hayro_syntax::page::Page;
use hayro_interpret::hayro_syntax::{LoadPdfError, Pdf};
use hayro_interpret::kurbo::{Affine, Rect};
use hayro_interpret::{Context, InterpreterCache, InterpreterSettings, RenderContent, TransformExt, interpret_page};

use self::collector::{Collector, StandIn};
use super::picture::Picture;
use crate::drawing::notes::{Likelihood, Notes};
use crate::drawing::options::ReadOptions;
use crate::drawing::pages::is_paper;
use crate::geometry::{Bounds, Point, point};
use crate::guard::guarded;
use crate::model::{Code, Pages, ReadAs, Unit};
use crate::text::counted;

/// The producer that nestcut's own papers name, and are known by.
pub const PRODUCER: &str = "nestcut";
pub const OWN_PLOT: &str = "is one of nestcut's own plots, not a drawing of parts. Move it out of the parts' folder";
const DAMAGED: &str = "is a PDF file that is damaged or cut short. Copy or export it again";
const MOST_PAGES_AT_ONCE: usize = 100;
/// Pages that are read together lie side by side, this share of their width apart.
const BETWEEN_PAGES: f64 = 0.25;

pub fn is_pdf(bytes: &[u8]) -> bool {
    /// Readers look this far for the mark.
    const HEAD: usize = 1024;
    !bytes.starts_with(b"PK") && contains(&bytes[..bytes.len().min(HEAD)], b"%PDF-")
}

fn contains(bytes: &[u8], word: &[u8]) -> bool {
    bytes.windows(word.len()).any(|own| own == word)
}

pub fn read(bytes: &[u8], options: &ReadOptions, notes: &mut Notes) -> Result<Picture, String> {
    streams::require_whole_file(bytes)?;
    guarded(DAMAGED, || {
        let pdf = Pdf::new(bytes.to_vec()).map_err(|error| match error {
            LoadPdfError::Decryption(_) => "is a PDF file that is locked with a password. Save it without one",
            LoadPdfError::Invalid => DAMAGED,
        })?;
        if pdf.metadata().producer.as_deref() == Some(PRODUCER.as_bytes()) {
            return Err(OWN_PLOT.into());
        }
        let pages = chosen(pdf.pages(), options.pages, notes)?;
        streams::require_sound(pages)?;
        let unknown = pages.iter().map(unknown_commands).sum();
        if unknown > 0 {
            notes.warn(
                Code::NotApplied,
                format!("{} cannot be read, so it may be damaged. Check the shapes", counted(unknown, "command")),
            );
        }
        let picture = picture(pages, notes);
        report(&pdf, &picture, options, notes);
        Ok(picture)
    })
}

fn chosen<'p, 'a>(all: &'p [Page<'a>], wanted: Option<Pages>, notes: &mut Notes) -> Result<&'p [Page<'a>], String> {
    let has = format!("has {}", counted(all.len(), "page"));
    match wanted {
        _ if all.is_empty() => Err(DAMAGED.into()),
        // The setting may be meant for the job's other drawings.
        _ if all.len() == 1 && !matches!(wanted, Some(Pages::One(2..))) => Ok(all),
        Some(Pages::All) if all.len() > MOST_PAGES_AT_ONCE => {
            Err(format!("{has}, and the limit is {MOST_PAGES_AT_ONCE} at once. Choose one with --page"))
        }
        Some(Pages::All) => Ok(all),
        Some(Pages::One(number)) => all
            .get(number - 1..number)
            .ok_or(format!("{has}, so there is no page {number}. Choose another with --page")),
        None => {
            notes.warn(
                Code::Pages,
                format!("it {has}, and only the first is read. Give --page all, or a page's number"),
            );
            notes.suggest(Likelihood::Likely, ReadAs::Pages(Pages::All));
            notes.suggest(Likelihood::Possible, ReadAs::Pages(Pages::One(2)));
            Ok(&all[..1])
        }
    }
}

fn unknown_commands(page: &Page<'_>) -> usize {
    let (mut commands, mut count) = (page.typed_operations(), 0);
    while let Some(command) = commands.next() {
        count += usize::from(matches!(command, TypedInstruction::Fallback(_)));
    }
    count
}

fn picture(pages: &[Page<'_>], notes: &mut Notes) -> Picture {
    let stand_in = StandIn::new();
    let mut collector = Collector::new(stand_in.clone());
    let settings = InterpreterSettings {
        font_resolver: Arc::new(move |_| Some((stand_in.lend(), 0))),
        // Comments and stamps are no part of the design.
        render_content: RenderContent::PAGE,
        ..InterpreterSettings::default()
    };
    let (cache, mut left) = (InterpreterCache::new(), 0.0);
    for page in pages {
        let unit = page.raw().get::<f64>(b"UserUnit").filter(|&unit| unit > 0.0).unwrap_or(1.0);
        let (scale, (width, height)) = (unit * Unit::Point.millimetres(), page.render_dimensions());
        let size = point(width.into(), height.into()) * scale;
        let map = Affine::translate((left, 0.0)) * Affine::scale(scale) * page.initial_transform(false).to_kurbo();
        let mut context =
            Context::new(map, Rect::new(left, 0.0, left + size.x, size.y), &cache, page.xref(), settings.clone());
        collector.start_page(Bounds { min: Point::ZERO, max: size }.moved(point(left, 0.0)));
        interpret_page(page, &mut context, &mut collector);
        left += (1.0 + BETWEEN_PAGES) * size.x;
    }
    collector.finish(notes)
}

fn report(pdf: &Pdf, picture: &Picture, options: &ReadOptions, notes: &mut Notes) {
    let hidden = || {
        let catalog = pdf.xref().get::<Dict<'_>>(pdf.xref().root_id())?;
        let off = catalog.get::<Dict<'_>>(b"OCProperties")?.get::<Dict<'_>>(b"D")?.get::<Array<'_>>(b"OFF")?;
        Some(off.raw_iter().count()).filter(|&count| count > 0)
    };
    if let Some(count) = hidden() {
        notes.warn(Code::LinesLeftOut, format!("not cut: {} that the file does not show", counted(count, "layer")));
    }
    let is_illustrators = pdf.metadata().creator.as_deref().is_some_and(|name| contains(name, b"Illustrator"));
    if is_paper(picture.page.size()) && !is_illustrators {
        let doubt = "it is read at the size at which it prints. Check the sizes, since it may have been scaled to fit the paper";
        notes.warn(Code::UnitsAssumed, doubt.into());
    }
    if options.unit.is_some() {
        notes.warn(Code::NoEffect, "a PDF has a real size, so --drawing-units is not applied to it".into());
    }
}
