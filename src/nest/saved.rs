//! The `.nest` file: finished layouts with their parts and settings, to be posted again without searching.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::Layout;
use crate::drawing::{Feature, Operation, Part, Unit};
use crate::error::{Error, Result};
use crate::geometry::{Contour, Point, Region, Segment, point, tolerance};
use crate::job::{
    Item, Job, LeadStyle, Length, MachineLayer, Objective, Preset, PricesLayer, ProcessLayer, Rapids, Rotations,
    Settings, Stock,
};
use crate::text;

const VERSION: u32 = 1;

/// One layout of the trade-off, with the names that `--pick` knows it by.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Choice {
    pub names: Vec<String>,
    pub layout: Layout,
}

/// Corners as x, y and the bulge of the segment that leaves each.
type Corners = Vec<[f64; 3]>;

#[derive(Serialize, Deserialize)]
pub struct SavedLayouts {
    version: u32,
    instance: bool,
    objective: Objective,
    pub post: String,
    pub preset: String,
    units: Unit,
    lead_style: Option<LeadStyle>,
    rapids: Option<Rapids>,
    /// The kerf, gap and margin that the layouts were made for, and whatever else the user gave.
    process: ProcessLayer,
    machine: MachineLayer,
    prices: PricesLayer,
    parts: Vec<SavedPart>,
    stock: Vec<SavedStock>,
    /// The first is the one that was posted.
    pub choices: Vec<Choice>,
}

#[derive(Serialize, Deserialize)]
struct SavedPart {
    name: String,
    quantity: u64,
    /// The outline, then the holes.
    contours: Vec<Corners>,
    marks: Vec<Corners>,
}

#[derive(Serialize, Deserialize)]
struct SavedStock {
    /// Absent for a strip.
    length: Option<f64>,
    height: f64,
    /// A remnant's outline, then its holes.
    contours: Vec<Corners>,
}

impl SavedLayouts {
    pub fn new(job: &Job, post: &str, choices: Vec<Choice>) -> Self {
        let corners = |path: &[Segment]| path.iter().map(|s| [s.start.x, s.start.y, s.bulge]).collect::<Corners>();
        let contours = |region: &Region| region.contours().map(|contour| corners(&contour.segments)).collect();
        let mark = |path: &Vec<Segment>| {
            corners(path).into_iter().chain(path.last().map(|s| [s.end.x, s.end.y, 0.0])).collect()
        };
        let part = |item: &Item| SavedPart {
            name: item.part.name.clone(),
            quantity: item.quantity as u64,
            contours: contours(&item.part.region),
            marks: item.part.features.iter().map(|feature| mark(&feature.path)).collect(),
        };
        let stock = |stock: &Stock| SavedStock {
            length: (!stock.is_strip()).then_some(stock.size.x),
            height: stock.size.y,
            contours: stock.remnant.as_ref().map(contours).unwrap_or_default(),
        };
        let [kerf, gap, margin] =
            [job.process.kerf, job.process.gap, job.process.margin].map(|length| Some(Length(length)));
        Self {
            version: VERSION,
            instance: job.is_instance,
            objective: job.objective,
            post: post.into(),
            preset: job.preset.name.clone(),
            units: job.output_unit,
            lead_style: job.given.output.lead_style,
            rapids: job.given.output.rapids,
            process: ProcessLayer { kerf, gap, margin, ..job.given.process.clone() },
            machine: job.given.machine.clone(),
            prices: job.given.prices.clone(),
            parts: job.items.iter().map(part).collect(),
            stock: job.stock.iter().map(stock).collect(),
            choices,
        }
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        serde_json::to_vec(self).expect("the format has only string keys")
    }

    pub fn read(path: &Path) -> Result<Self> {
        #[derive(Deserialize)]
        struct Versioned {
            version: u32,
        }
        let text = text::read_text(path, text::LARGE_FILE_MB)?;
        let damaged = |why: &dyn std::fmt::Display| {
            Error::file(path, format!("is no sound layout file: {why}. Nest the job again"))
        };
        let Versioned { version } = serde_json::from_str(&text).map_err(|error| damaged(&error))?;
        if version != VERSION {
            return Err(Error::file(
                path,
                format!("has format version {version}, and this nestcut reads version {VERSION}. Upgrade nestcut"),
            ));
        }
        let saved: Self = serde_json::from_str(&text).map_err(|error| damaged(&error))?;
        if saved.is_sound() {
            Ok(saved)
        } else {
            Err(damaged(&"a shape, a number or a reference in it is out of range"))
        }
    }

    fn is_sound(&self) -> bool {
        let in_range = |value: f64| value.abs() <= 10.0 * tolerance::LARGEST;
        let sound = |path: &Corners| {
            path.len() >= 2 && path.iter().all(|&[x, y, bulge]| in_range(x) && in_range(y) && bulge.abs() < 1.001)
        };
        let closed =
            |contours: &[Corners]| contours.iter().all(|corners| sound(corners) && contour(corners).area() != 0.0);
        let sheets = || self.choices.iter().flat_map(|choice| &choice.layout.sheets);
        self.parts.iter().all(|part| {
            part.quantity > 0 && !part.contours.is_empty() && closed(&part.contours) && part.marks.iter().all(sound)
        }) && self.stock.iter().all(|stock| closed(&stock.contours) && in_range(stock.height))
            && !self.choices.is_empty()
            && self.choices.iter().all(|choice| {
                !choice.layout.sheets.is_empty() && choice.layout.left.iter().all(|&item| item < self.parts.len())
            })
            && sheets().all(|sheet| sheet.stock < self.stock.len() && !sheet.placements.is_empty())
            && sheets()
                .flat_map(|sheet| &sheet.placements)
                .all(|p| p.item < self.parts.len() && [p.x, p.y, p.rotation].into_iter().all(in_range))
    }

    /// The job under `given`. Another kind of machine takes none of the saved process, and the layout decides the spacing.
    pub fn job(&self, given: Settings, preset: Preset) -> Result<Job> {
        let mut saved = Settings { prices: self.prices.clone(), ..Settings::default() };
        saved.nest.objective = Some(self.objective);
        if preset.name == self.preset {
            (saved.process, saved.machine) = (self.process.clone(), self.machine.clone());
            (saved.output.units, saved.output.lead_style, saved.output.rapids) =
                (Some(self.units), self.lead_style, self.rapids);
        }
        let mut job = Job::new(given.over(saved), preset, self.instance)?;
        // A wider kerf takes its room from the gap and the margin.
        let wider = (job.process.kerf - self.kerf()).max(0.0);
        [job.process.gap, job.process.margin] =
            [self.process.gap, self.process.margin].map(|saved| (saved.unwrap_or_default().0 - wider).max(0.0));
        let item = |(part, id): (&SavedPart, u64)| {
            let open = |corners: &Corners| {
                corners
                    .windows(2)
                    .map(|pair| {
                        Segment::bulged(point(pair[0][0], pair[0][1]), point(pair[1][0], pair[1][1]), pair[0][2])
                    })
                    .collect()
            };
            let drawn = Part {
                name: text::printable(&part.name),
                region: region(&part.contours),
                features: part
                    .marks
                    .iter()
                    .map(|mark| Feature { operation: Operation::Mark, path: open(mark) })
                    .collect(),
                drawn_at: Point::ZERO,
                unit: Unit::Millimetre,
            };
            Item { mirror: true, ..Item::new(id, drawn, part.quantity, Rotations::Any) }
        };
        job.add(self.parts.iter().zip(0..).map(item).collect())?;
        job.stock.extend(self.stock.iter().map(|stock| Stock {
            size: point(stock.length.unwrap_or(f64::INFINITY), stock.height),
            remnant: (!stock.contours.is_empty()).then(|| region(&stock.contours)),
            count: usize::MAX,
        }));
        Ok(job)
    }

    pub fn kerf(&self) -> f64 {
        self.process.kerf.unwrap_or_default().0
    }
}

fn contour(corners: &Corners) -> Contour {
    Contour::from_vertices(&corners.iter().map(|&[x, y, bulge]| (point(x, y), bulge)).collect::<Vec<_>>())
}

fn region(contours: &[Corners]) -> Region {
    Region {
        outline: contour(&contours[0]).wound(true),
        holes: contours[1..].iter().map(|hole| contour(hole).wound(false)).collect(),
    }
}
