//! Revised drawings, put in the place of a saved layout's parts.

use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;

use super::recut::{drawing_of, named, unknown};
use crate::geometry::{Point, point};
use crate::job::{Given, Loaded, PartRequest, Provenance, Reading, Resolved, are_of_one_part, revision_in};
use crate::model::{Batch, Code, Diagnostic, Item, Layout, Part, Result, Sheet, refuse, warning};
use crate::nest::verify_round;
use crate::stored::SourceFile;
use crate::text::{counted, excerpt};

/// The places at which the new part's box may be held to the old one's, as shares of their sides.
const ANCHORS: [(f64, f64); 5] = [(0.0, 0.0), (0.5, 0.5), (1.0, 0.0), (0.0, 1.0), (1.0, 1.0)];
/// A part that grows or shrinks by more than this factor may have been read in another unit.
const SURPRISING: f64 = 2.0;

/// `FILE` or `NAME=FILE`.
#[derive(Clone, Debug)]
pub struct Revision {
    name: Option<String>,
    file: PathBuf,
}

impl FromStr for Revision {
    type Err = std::convert::Infallible;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Ok(match text.split_once('=').filter(|_| !Path::new(text).exists()) {
            Some((name, file)) => Self { name: Some(name.into()), file: file.into() },
            None => Self { name: None, file: text.into() },
        })
    }
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

impl Revision {
    /// Whether it revises that part, and if so as which of its own: `None` for its only one.
    fn takes(&self, item: &Item) -> Option<Option<usize>> {
        let (own, of_several) = (&item.part.name, drawing_of(&item.part.name));
        let is_whole = match &self.name {
            Some(name) => {
                named(name, &[item]).first()?;
                of_several.is_none_or(|own| !name.to_lowercase().split(['@', '.']).take(1).eq([own.0.to_lowercase()]))
            }
            None => are_of_one_part(own, &stem(&self.file)),
        };
        let is_ours = |own: &(&str, usize)| self.name.is_some() || are_of_one_part(own.0, &stem(&self.file));
        if is_whole { Some(None) } else { of_several.filter(is_ours).map(|own| Some(own.1)) }
    }
}

/// One part's change.
struct Change {
    item: usize,
    old_name: String,
    file: PathBuf,
    /// Where the new part's origin may lie from the old one's, the likeliest first.
    shifts: Vec<Point>,
}

pub struct Revised(Vec<Change>);

impl Revised {
    pub fn require_known(revisions: &[Revision], materials: &[Vec<Item>]) -> Result<()> {
        let all: Vec<&Item> = materials.iter().flatten().collect();
        let Some(stray) = revisions.iter().find(|own| all.iter().all(|item| own.takes(item).is_none())) else {
            return Ok(());
        };
        let why = unknown(stray.name.as_ref().unwrap_or(&stem(&stray.file)), &all);
        let stop = if why.ends_with('?') { "" } else { "." };
        refuse!(
            UnknownPart,
            "{why}{stop} If the drawing has another name than its part, give --revise \"NAME={}\"",
            stray.file.display()
        )
    }

    /// Each drawing is read as the old one was, under any flags that are given now.
    pub fn new(
        revisions: &[Revision],
        loaded: &mut Loaded,
        given: &Given,
        settings: &Resolved,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Self> {
        let (mut changes, flags) = (Vec::new(), Reading::new(given, settings));
        for revision in revisions {
            let taken: Vec<(usize, Option<usize>)> = loaded
                .items
                .iter()
                .enumerate()
                .filter_map(|(place, item)| Some((place, revision.takes(item)?)))
                .collect();
            let count = taken.iter().filter_map(|own| own.1).max().unwrap_or(1);
            for (place, number) in taken {
                let (item, old) = (&mut loaded.items[place], &mut loaded.provenance[place]);
                let own = flags.settings.clone().stacked_on(old.reading.clone());
                let now = revision_in(&stem(&revision.file));
                let was = std::mem::replace(&mut Arc::make_mut(&mut item.line).identity.revision, now.clone());
                if let Some((was, now)) =
                    was.zip(now).filter(|(was, now)| (now.len(), now) < (was.len(), &was.to_uppercase()))
                {
                    warnings.push(
                        warning!(Revision, "it is revision {now}, and the layout had {was}, which looks later")
                            .in_file(&revision.file),
                    );
                }
                let request = PartRequest {
                    path: revision.file.clone(),
                    line: (*item.line).clone(),
                    own,
                    ..PartRequest::default()
                };
                let mut drawing = request.read(&Reading { settings: Default::default(), ..flags.clone() })?;
                warnings.extend(drawing.warnings(&revision.file)?);
                if drawing.parts.len() != count || item.part.is_the_sheet {
                    let why = format!(
                        "has {} parts where the layout has {count}, or is for --openings. Nest the job again",
                        drawing.parts.len()
                    );
                    return Err(Code::UnknownPart.error_in(&revision.file, why));
                }
                let part = drawing.parts.swap_remove(number.unwrap_or(1) - 1);
                warnings.push(told(&item.part, &part, settings).in_file(&revision.file));
                let shifts = shifts(&item.part, old.corner, &part);
                *old = Provenance { reading: request.own, corner: Some(part.drawn_at) };
                let old_name = std::mem::replace(&mut item.part, part).name;
                changes.push(Change { item: place, old_name, file: revision.file.clone(), shifts });
            }
        }
        Ok(Self(changes))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The new drawings in place of the `old` ones.
    pub fn sources(&self, old: &[SourceFile]) -> Vec<SourceFile> {
        let is_replaced = |source: &SourceFile| {
            let name = stem(&source.path());
            self.0.iter().any(|own| own.old_name == name || drawing_of(&own.old_name).is_some_and(|own| own.0 == name))
        };
        let new = SourceFile::all(self.0.iter().map(|own| own.file.as_path()));
        old.iter().filter(|own| !is_replaced(own)).cloned().chain(new).collect()
    }

    /// The layout with the new parts where the old ones lay, if they fit there. The `pinned` ones go with them.
    pub fn put_into(
        &self,
        batch: &Batch,
        layout: &Layout,
        pinned: &mut [Sheet],
        warnings: &mut Vec<Diagnostic>,
    ) -> Option<Layout> {
        let shift = |sheets: &mut [Sheet], way: usize| {
            for placement in sheets.iter_mut().flat_map(|sheet| &mut sheet.placements) {
                let by = self
                    .0
                    .iter()
                    .filter(|own| own.item == placement.item)
                    .fold(Point::ZERO, |sum, own| sum + own.shifts[way]);
                *placement = placement.moved(placement.transform().direction(by));
            }
        };
        let mut first_fault = None;
        for way in 0..=ANCHORS.len() {
            let mut moved = layout.clone();
            shift(&mut moved.sheets, way);
            if let Err(fault) = verify_round(&[], batch, &moved) {
                first_fault.get_or_insert(fault);
                continue;
            }
            shift(pinned, way);
            warnings.push(Code::Renested.note("the revised parts fit where the old ones lay, so the layout is kept"));
            return Some(moved);
        }
        warnings.extend(first_fault.map(|fault| {
            warning!(
                Renested,
                "the revised parts do not fit the layout, so their material is nested again, with no pins: {fault}"
            )
        }));
        None
    }
}

/// As the two are drawn, and then by each of the anchors.
fn shifts(old: &Part, old_corner: Option<Point>, new: &Part) -> Vec<Point> {
    let lost = old.size() - new.size();
    let as_drawn = old_corner.map(|corner| new.drawn_at - corner);
    // A part that has been moved in its drawing must not wander off over the sheet.
    let as_drawn = as_drawn.filter(|by| by.length() <= lost.length()).unwrap_or_default();
    [as_drawn].into_iter().chain(ANCHORS.map(|(x, y)| point(lost.x * x, lost.y * y))).collect()
}

fn told(old: &Part, new: &Part, settings: &Resolved) -> Diagnostic {
    let [was, now] = [old, new].map(|own| {
        let (unit, holes) = (settings.shop_units, counted(own.region.holes.len(), "hole"));
        format!("{} with {holes} and {} of edge", unit.size(own.size()), unit.about(own.region.edge_length(), 1))
    });
    let change = format!("it takes the place of {}, which was {was} and is now {now}", excerpt(&old.name));
    match (new.size().length() / old.size().length()).ln().abs() > SURPRISING.ln() {
        true => warning!(DoubtfulScale["drawing-units"], "{change}. Check its unit and its scale"),
        false => Code::Renested.note(change),
    }
}
