//! The `.nest` file: finished layouts with their parts and settings, to be posted again without searching.

use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::geometry::{Contour, Point, Region, Segment, point, tolerance};
use crate::job::{Given, Job, Loaded, MachineLayer, Material, PricesLayer, ProcessLayer, Settings, TableLayer};
use crate::model::{
    Code, Diagnostic, Feature, Item, LayerValues, Layout, LeadStyle, Length, Number, Objective, Operation, Part, Pick,
    Placement, Rapids, Result, Rotations, RouteCost, Sequence, Sheet, Size, Spacing, Stock, Thickness, Unit,
};
use crate::{input, text};

/// In version 1 the gap lay between centre lines. Since version 2 it is the web between kerfs.
const VERSION: u32 = 2;
/// A file of this version holds one of version 2 for each of several materials.
const OF_SEVERAL: u32 = 3;

#[derive(Serialize, Deserialize)]
struct Several {
    version: u32,
    materials: Vec<SavedLayouts>,
}

/// One layout of the trade-off, with the names that `--pick` knows it by. One that was changed by hand has none.
#[derive(Clone)]
pub struct Choice {
    pub names: Vec<Pick>,
    pub layout: Layout,
}

/// How a part was allowed to lie.
#[derive(Clone, Serialize, Deserialize)]
pub struct Freedom {
    #[serde(serialize_with = "as_typed")]
    pub rotations: Rotations,
    pub mirror: bool,
}

impl Freedom {
    /// None if its turns could not be read again. An instance file may list turns that cannot be typed.
    pub fn of(item: &Item) -> Option<Self> {
        Some(Self { rotations: item.rotations.to_string().parse().ok()?, mirror: item.mirror })
    }
}

fn as_typed<S: serde::Serializer>(rotations: &Rotations, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(rotations)
}

/// Corners as x, y and the bulge of the segment that leaves each.
type Corners = Vec<[f64; 3]>;

#[derive(Clone, Serialize, Deserialize)]
pub struct SavedLayouts {
    version: u32,
    /// Whether the settings that an instance file brings stand beneath those here.
    instance: bool,
    objective: Objective,
    route_cost: Option<RouteCost>,
    pub post: String,
    pub preset: String,
    units: Unit,
    lead_style: Option<LeadStyle>,
    rapids: Option<Rapids>,
    air_assist: Option<bool>,
    table: Option<[f64; 2]>,
    #[serde(default)]
    on_table: TableLayer,
    shop_units: Option<Unit>,
    sequence: Option<Sequence>,
    crop: Option<bool>,
    cut_up: Option<Length>,
    /// With its chart's values, and the chart's file if it is the user's.
    material: Option<Material>,
    chart: Option<String>,
    /// The kerf, gap and margin that the layouts were made for, and whatever else the user gave.
    process: ProcessLayer,
    machine: MachineLayer,
    prices: PricesLayer,
    parts: Vec<SavedPart>,
    stock: Vec<SavedStock>,
    /// The first is the one that was posted.
    choices: Vec<SavedChoice>,
}

#[derive(Clone, Serialize, Deserialize)]
struct SavedPart {
    /// If it is absent, the part's place in the list.
    id: Option<u64>,
    name: String,
    quantity: u64,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    fills: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    freedom: Option<Freedom>,
    /// The outline, then the holes.
    contours: Vec<Corners>,
    /// The marks that have the job's own feed and power.
    marks: Vec<Corners>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    features: Vec<SavedFeature>,
}

#[derive(Clone, Serialize, Deserialize)]
struct SavedFeature {
    operation: SavedOperation,
    path: Corners,
    feed: Option<f64>,
    power: Option<f64>,
    passes: Option<u32>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum SavedOperation {
    Mark,
    Spot,
    OpenCut,
    Edge,
}

#[derive(Clone, Serialize, Deserialize)]
struct SavedStock {
    /// Absent for a strip.
    length: Option<f64>,
    height: f64,
    price: Option<f64>,
    /// A remnant's outline, then its holes.
    contours: Vec<Corners>,
}

#[derive(Clone, Serialize, Deserialize)]
struct SavedChoice {
    names: Vec<Pick>,
    layout: SavedLayout,
}

#[derive(Clone, Serialize, Deserialize)]
struct SavedLayout {
    sheets: Vec<SavedSheet>,
    left: Vec<usize>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    taken_off: Vec<usize>,
}

#[derive(Clone, Serialize, Deserialize)]
struct SavedSheet {
    stock: usize,
    placements: Vec<SavedPlacement>,
}

#[derive(Clone, Serialize, Deserialize)]
struct SavedPlacement {
    item: usize,
    rotation: f64,
    mirrored: bool,
    x: f64,
    y: f64,
}

impl SavedLayouts {
    pub fn new(job: &Job, given: &Given, post: &str, choices: &[Choice]) -> Self {
        let (batch, resolved) = (job.batch(), job.settings());
        let Settings { material, nest, output, table, process, machine, prices, .. } =
            given.with_gap_and_margins(batch.spacing(), resolved.table.margins).settings;
        Self {
            version: VERSION,
            instance: given.from_instances,
            objective: resolved.objective,
            route_cost: nest.route_cost,
            post: post.into(),
            preset: resolved.preset.name.clone(),
            units: resolved.units,
            lead_style: output.lead_style,
            rapids: output.rapids,
            air_assist: output.air_assist,
            table: resolved.table.travel.map(Point::pair),
            on_table: table,
            shop_units: output.shop_units,
            sequence: output.sequence,
            crop: output.crop,
            cut_up: output.cut_up,
            material: resolved.material.clone(),
            chart: material.chart,
            process: ProcessLayer { kerf: Some(Length::mm(batch.spacing().kerf)), ..process },
            machine,
            prices,
            parts: batch.items().iter().map(SavedPart::new).collect(),
            stock: batch.stock().iter().map(SavedStock::new).collect(),
            choices: choices.iter().map(SavedChoice::new).collect(),
        }
    }

    /// With one for each part.
    pub fn with_freedoms(mut self, freedoms: &[Option<Freedom>]) -> Self {
        self.parts.iter_mut().zip(freedoms).for_each(|(part, freedom)| part.freedom.clone_from(freedom));
        self
    }

    pub fn freedoms(&self) -> Vec<Option<Freedom>> {
        self.parts.iter().map(|part| part.freedom.clone()).collect()
    }

    pub fn to_bytes(materials: Vec<Self>) -> Vec<u8> {
        let bytes = match &materials[..] {
            [only] => serde_json::to_vec(only),
            _ => serde_json::to_vec(&Several { version: OF_SEVERAL, materials }),
        };
        bytes.expect("the format has only string keys")
    }

    /// One for each material.
    pub fn read(path: &Path, warnings: &mut Vec<Diagnostic>) -> Result<Vec<Self>> {
        Self::parse(&input::read_text(path, input::LARGE_FILE_MB)?, path, warnings)
    }

    /// As if `text` were the file at `path`.
    pub fn parse(text: &str, path: &Path, warnings: &mut Vec<Diagnostic>) -> Result<Vec<Self>> {
        #[derive(Deserialize)]
        struct Versioned {
            version: u32,
        }
        let damaged = |why: &dyn std::fmt::Display| {
            Code::BadLayoutFile.error_in(path, format!("is no sound layout file: {why}. Nest the job again"))
        };
        let Versioned { version } = serde_json::from_str(text).map_err(|error| damaged(&error))?;
        if !(1..=OF_SEVERAL).contains(&version) {
            return Err(Code::NewerFormat.error_in(
                path,
                format!("has format version {version}, and this nestcut reads 1 to {OF_SEVERAL}. Upgrade nestcut"),
            ));
        }
        let saved = match version {
            OF_SEVERAL => serde_json::from_str(text).map(|several: Several| several.materials),
            _ => serde_json::from_str(text).map(|only| vec![only]),
        };
        let mut saved = saved.map_err(|error| damaged(&error))?;
        if saved.is_empty() || !saved.iter().all(Self::is_sound) {
            return Err(damaged(&"a shape, a number or a reference in it is out of range"));
        }
        if version == 1 {
            warnings.extend(saved[0].gap_as_web().map(|warning| Code::LessSpacing.warning(warning).in_file(path)));
        }
        Ok(saved)
    }

    /// Migrates version 1's gap, and says what that means for the operator.
    fn gap_as_web(&mut self) -> Option<String> {
        let Spacing { kerf, gap, .. } = self.spacing();
        let web = (gap - kerf).max(0.0);
        self.process.gap = Some(Length::mm(web));
        let left = if web > 0.0 { format!("a web of {} mm", text::rounded(web)) } else { "no web".into() };
        (web != gap).then(|| {
            format!(
                "its gap of {gap} mm was kept between centre lines, which leaves {left}. Nest it again for the full gap"
            )
        })
    }

    fn is_sound(&self) -> bool {
        let fits = |placement: &SavedPlacement| {
            placement.item < self.parts.len()
                && [placement.x, placement.y, placement.rotation].into_iter().all(in_range)
        };
        let sound_sheet = |sheet: &SavedSheet| {
            sheet.stock < self.stock.len() && !sheet.placements.is_empty() && sheet.placements.iter().all(fits)
        };
        let sound_choice = |choice: &SavedChoice| {
            let SavedLayout { sheets, left, taken_off } = &choice.layout;
            let are_parts = left.iter().chain(taken_off).all(|&item| item < self.parts.len());
            !sheets.is_empty() && sheets.iter().all(sound_sheet) && are_parts
        };
        let sound_part = |part: &SavedPart| {
            (part.quantity > 0 || part.fills)
                && !part.contours.is_empty()
                && are_closed(&part.contours)
                && part.marks.iter().all(is_path)
                && part.features.iter().all(SavedFeature::is_sound)
        };
        self.parts.iter().all(sound_part)
            && matches!(self.shop_units(), Unit::Millimetre | Unit::Inch)
            && self.material.iter().all(|material| material.thickness >= 0.0 && in_range(material.thickness))
            && self.stock.iter().all(|stock| are_closed(&stock.contours) && in_range(stock.height))
            && !self.choices.is_empty()
            && self.choices.iter().all(sound_choice)
    }

    /// What the layouts were nested for.
    pub fn spacing(&self) -> Spacing {
        let [kerf, gap, margin] =
            [self.process.kerf, self.process.gap, self.process.margin].map(|length| length.unwrap_or_default().value());
        Spacing { kerf, gap, margin }
    }

    /// Those of the sides that have their own: left, bottom, right and top.
    pub fn margins(&self) -> [Option<f64>; 4] {
        let TableLayer { margin_left, margin_bottom, margin_right, margin_top, .. } = self.on_table;
        [margin_left, margin_bottom, margin_right, margin_top].map(|margin| margin.map(Length::value))
    }

    pub fn is_instance(&self) -> bool {
        self.instance
    }

    pub fn shop_units(&self) -> Unit {
        self.shop_units.unwrap_or_default()
    }

    pub fn material(&self) -> Option<Material> {
        self.material.clone()
    }

    /// The settings that hold on any machine.
    pub fn job_settings(&self) -> Settings {
        let mut settings = Settings { prices: self.prices.clone(), ..Settings::default() };
        (settings.nest.objective, settings.nest.route_cost) = (Some(self.objective), self.route_cost);
        let output = &mut settings.output;
        (output.shop_units, output.crop, output.cut_up) = (self.shop_units, self.crop, self.cut_up);
        if let Some(Material { name, thickness, .. }) = self.material() {
            let thickness = Thickness::Measured(Length::mm(thickness));
            (settings.material.material, settings.material.thickness) = (Some(name), Some(thickness));
        }
        settings
    }

    /// The settings that belong to the machine that it was saved for.
    pub fn machine_settings(&self) -> Settings {
        let mut settings =
            Settings { process: self.process.clone(), machine: self.machine.clone(), ..Settings::default() };
        (settings.table, settings.material.chart) = (self.on_table.clone(), self.chart.clone());
        let output = &mut settings.output;
        (output.units, output.sequence) = (Some(self.units).filter(|&units| units != self.shop_units()), self.sequence);
        (output.lead_style, output.rapids, output.air_assist) = (self.lead_style, self.rapids, self.air_assist);
        output.table = self.table.map(|[x, y]| Size::of(point(x, y)));
        settings
    }

    /// Forgets the layers' own feeds, powers and passes, and says whether there were any.
    pub fn drop_layer_values(&mut self) -> bool {
        let mut had_any = false;
        for feature in self.parts.iter_mut().flat_map(|part| &mut part.features) {
            had_any |= feature.feed.take().is_some() | feature.power.take().is_some() | feature.passes.take().is_some();
        }
        had_any
    }

    pub fn contents(&self) -> Loaded {
        Loaded {
            items: self.parts.iter().zip(0..).map(|(part, place)| part.item(place)).collect(),
            stock: self.stock.iter().map(SavedStock::stock).collect(),
            ..Loaded::default()
        }
    }

    /// The first is the one that was posted.
    pub fn choices(&self) -> impl Iterator<Item = Choice> + '_ {
        self.choices.iter().map(SavedChoice::choice)
    }

    pub fn set_choices(&mut self, choices: &[Choice]) {
        self.choices = choices.iter().map(SavedChoice::new).collect();
    }
}

impl SavedFeature {
    fn new(feature: &Feature) -> Self {
        let (end, LayerValues { feed, power, passes }) = (feature.ends()[1], feature.values);
        let operation = match feature.operation {
            Operation::Mark => SavedOperation::Mark,
            Operation::Spot => SavedOperation::Spot,
            Operation::OpenCut => SavedOperation::OpenCut,
            Operation::Edge => SavedOperation::Edge,
        };
        Self {
            operation,
            path: corners(&feature.path).into_iter().chain([[end.x, end.y, 0.0]]).collect(),
            feed,
            power,
            passes,
        }
    }

    fn is_sound(&self) -> bool {
        let values = [
            (self.feed, LayerValues::FEEDS),
            (self.power, LayerValues::POWERS),
            (self.passes.map(f64::from), LayerValues::PASSES),
        ];
        is_path(&self.path) && values.iter().all(|(value, range)| value.is_none_or(|value| range.contains(&value)))
    }

    fn feature(&self) -> Feature {
        let operation = match self.operation {
            SavedOperation::Mark => Operation::Mark,
            SavedOperation::Spot => Operation::Spot,
            SavedOperation::OpenCut => Operation::OpenCut,
            SavedOperation::Edge => Operation::Edge,
        };
        Feature {
            operation,
            values: LayerValues { feed: self.feed, power: self.power, passes: self.passes },
            path: open_path(&self.path),
        }
    }
}

impl SavedPart {
    fn new(item: &Item) -> Self {
        let is_plain_mark = |own: &&Feature| own.operation == Operation::Mark && own.values == LayerValues::default();
        let (marks, features): (Vec<&Feature>, Vec<&Feature>) = item.part.features.iter().partition(is_plain_mark);
        let marks = marks.into_iter().map(|mark| SavedFeature::new(mark).path).collect();
        let features = features.into_iter().map(SavedFeature::new).collect();
        let (name, contours) = (item.part.name.clone(), contours(&item.part.region));
        let (id, quantity) = (Some(item.id), item.quantity as u64);
        Self { id, name, quantity, fills: item.fills, freedom: None, contours, marks, features }
    }

    /// It may lie in any turn, since the layout has decided that.
    fn item(&self, place: u64) -> Item {
        let mark = |corners: &Corners| Feature::new(Operation::Mark, open_path(corners));
        let part = Part {
            name: text::printable(&self.name),
            region: region(&self.contours),
            features: self.marks.iter().map(mark).chain(self.features.iter().map(SavedFeature::feature)).collect(),
            drawn_at: Point::ZERO,
            unit: Unit::Millimetre,
        };
        Item {
            mirror: true,
            fills: self.fills,
            ..Item::new(self.id.unwrap_or(place), part, self.quantity, Rotations::Any)
        }
    }
}

impl SavedStock {
    fn new(stock: &Stock) -> Self {
        Self {
            length: (!stock.is_strip()).then_some(stock.size.x),
            height: stock.size.y,
            price: stock.price,
            contours: stock.remnant.as_ref().map(contours).unwrap_or_default(),
        }
    }

    fn stock(&self) -> Stock {
        let mut stock = match self.contours.is_empty() {
            true => Stock::sheet(point(self.length.unwrap_or(f64::INFINITY), self.height), usize::MAX),
            false => Stock::remnant(region(&self.contours), usize::MAX),
        };
        stock.price = self.price;
        stock
    }
}

impl SavedChoice {
    fn new(choice: &Choice) -> Self {
        let placement = |&Placement { item, rotation, mirrored, x, y }: &Placement| SavedPlacement {
            item,
            rotation,
            mirrored,
            x,
            y,
        };
        let sheet = |sheet: &Sheet| SavedSheet {
            stock: sheet.stock,
            placements: sheet.placements.iter().map(placement).collect(),
        };
        let Layout { sheets, left, taken_off } = &choice.layout;
        let layout = SavedLayout {
            sheets: sheets.iter().map(sheet).collect(),
            left: left.clone(),
            taken_off: taken_off.clone(),
        };
        Self { names: choice.names.clone(), layout }
    }

    fn choice(&self) -> Choice {
        let placement = |&SavedPlacement { item, rotation, mirrored, x, y }: &SavedPlacement| Placement {
            item,
            rotation,
            mirrored,
            x,
            y,
        };
        let sheet = |sheet: &SavedSheet| Sheet {
            stock: sheet.stock,
            placements: sheet.placements.iter().map(placement).collect(),
        };
        let SavedLayout { sheets, left, taken_off } = &self.layout;
        let layout =
            Layout { sheets: sheets.iter().map(sheet).collect(), left: left.clone(), taken_off: taken_off.clone() };
        Choice { names: self.names.clone(), layout }
    }
}

fn in_range(value: f64) -> bool {
    value.abs() <= 10.0 * tolerance::LARGEST
}

fn is_path(path: &Corners) -> bool {
    path.len() >= 2 && path.iter().all(|&[x, y, bulge]| in_range(x) && in_range(y) && bulge.abs() < 1.001)
}

fn are_closed(contours: &[Corners]) -> bool {
    contours.iter().all(|corners| is_path(corners) && contour(corners).area() != 0.0)
}

fn corners(path: &[Segment]) -> Corners {
    path.iter().map(|segment| [segment.start.x, segment.start.y, segment.bulge]).collect()
}

fn contours(region: &Region) -> Vec<Corners> {
    region.contours().map(|contour| corners(&contour.segments)).collect()
}

fn open_path(corners: &Corners) -> Vec<Segment> {
    let segment = |(&[x, y, bulge], &[next_x, next_y, _]): (&[f64; 3], &[f64; 3])| {
        Segment::bulged(point(x, y), point(next_x, next_y), bulge)
    };
    corners.iter().zip(&corners[1..]).map(segment).collect()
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
