//! The `.nest` file: finished layouts with their parts and settings, to be posted again without searching.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::parts::{Freedom, SavedPart};
use super::sources::SourceFile;
use crate::geometry::corners::{Corners, are_closed, contours, in_range, region};
use crate::geometry::{Point, point};
use crate::job::{
    CutAs, Given, Job, Loaded, MachineLayer, Material, NamedByParts, PricesLayer, ProcessLayer, Provenance, QuoteLayer,
    Settings, TableLayer,
};
use crate::model::{
    Code, Diagnostic, Entry, Grade, Layout, LeadStyle, Length, Number, Objective, OwnPath, Pick, Placement, RackTag,
    Rapids, Result, RouteCost, Sequence, Sheet, SheetSide, Size, Spacing, Stock, Unit,
};
use crate::rack::{Booking, Ticket};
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
    #[serde(default, skip_serializing_if = "Option::is_none")]
    start: Option<Entry>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    overscan: Option<Length>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    hatch_angle: Option<f64>,
    /// The side that its parts are packed against. A file that has none is from before outlines started at corners.
    fill_from: Option<SheetSide>,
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
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pins: Vec<SavedPlacement>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    drawings: Vec<SourceFile>,
    /// Of the profile that it was made with.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub profile_checksum: Option<u32>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    cut_as: Option<Vec<CutAs>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    quote: Option<QuoteLayer>,
    /// If it was nested from a rack.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ticket: Option<Ticket>,
    /// What the programs that were written with it do to that rack.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub booking: Option<Booking>,
}

#[derive(Clone, Serialize, Deserialize)]
struct SavedStock {
    /// Absent for a strip.
    length: Option<f64>,
    height: f64,
    price: Option<f64>,
    /// A remnant's outline, then its holes.
    contours: Vec<Corners>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    rack: Option<RackTag>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    turned: bool,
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
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    own_paths: Vec<(usize, OwnPath)>,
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
        let Settings { material, nest, output, table, process, machine, prices, quote, .. } =
            given.with_spacing(batch.spacing(), resolved.table.margins).settings().clone();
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
            start: output.start,
            overscan: output.overscan,
            hatch_angle: output.hatch_angle,
            fill_from: Some(batch.fill_side()),
            material: resolved.material.clone(),
            chart: material.chart,
            process: ProcessLayer { kerf: Some(Length::mm(batch.spacing().kerf)), ..process },
            machine,
            prices,
            parts: batch.items().iter().map(SavedPart::new).collect(),
            stock: batch.stock().iter().map(SavedStock::new).collect(),
            choices: choices.iter().map(SavedChoice::new).collect(),
            pins: Vec::new(),
            drawings: Vec::new(),
            profile_checksum: given.profile_checksum,
            cut_as: material.cut_as,
            quote: (!quote.stated().is_empty()).then_some(quote),
            ticket: job.ticket().cloned(),
            booking: None,
        }
    }

    pub fn made_from(self, drawings: &[SourceFile], pinned: &[Sheet]) -> Self {
        let pins = pinned.iter().flat_map(|sheet| &sheet.placements).map(SavedPlacement::new).collect();
        Self { drawings: drawings.to_vec(), pins, ..self }
    }

    pub fn drawings(&self) -> &[SourceFile] {
        &self.drawings
    }

    pub fn pins(&self) -> Vec<Placement> {
        self.pins.iter().map(SavedPlacement::placement).collect()
    }

    /// If its material was in no chart, and so can only have been named by its parts.
    pub fn named_by_parts(&self) -> Option<NamedByParts> {
        let material = self.material.as_ref().filter(|own| own.source == Material::NO_CHART)?;
        Some(NamedByParts { grade: material.grade(), example: "the layout".into(), is_alone: true })
    }

    /// With one for each part.
    pub fn with_freedoms(mut self, freedoms: &[Option<Freedom>]) -> Self {
        self.parts.iter_mut().zip(freedoms).for_each(|(part, freedom)| part.freedom.clone_from(freedom));
        self
    }

    pub fn with_provenance(mut self, of_ids: &BTreeMap<u64, Provenance>) -> Self {
        self.parts.iter_mut().for_each(|part| part.set_provenance(of_ids));
        self
    }

    pub fn ticket(&self) -> Option<&Ticket> {
        self.ticket.as_ref()
    }

    pub fn grade(&self) -> Grade {
        self.material.as_ref().map(Material::grade).unwrap_or_default()
    }

    pub fn freedoms(&self) -> Vec<Option<Freedom>> {
        self.parts.iter().map(|part| part.freedom.clone()).collect()
    }

    /// For a file at `path`.
    pub fn to_bytes(mut materials: Vec<Self>, path: &Path) -> Vec<u8> {
        materials.iter_mut().flat_map(|own| &mut own.drawings).for_each(|drawing| drawing.leave_in(path));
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
        saved.iter_mut().flat_map(|own| &mut own.drawings).for_each(|drawing| drawing.take_from(path));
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
            let sound_path = |(part, own): &(usize, OwnPath)| {
                let mut numbers = own.tabs.iter().flatten().chain(&own.starts).flatten().copied();
                *part < sheet.placements.len() && numbers.all(in_range)
            };
            sheet.stock < self.stock.len()
                && !sheet.placements.is_empty()
                && sheet.placements.iter().all(fits)
                && sheet.own_paths.iter().all(sound_path)
        };
        let sound_choice = |choice: &SavedChoice| {
            let SavedLayout { sheets, left, taken_off } = &choice.layout;
            let are_parts = left.iter().chain(taken_off).all(|&item| item < self.parts.len());
            !sheets.is_empty() && sheets.iter().all(sound_sheet) && are_parts
        };
        self.parts.iter().all(SavedPart::is_sound)
            && matches!(self.shop_units(), Unit::Millimetre | Unit::Inch)
            && self.material.iter().all(|material| material.thickness >= 0.0 && in_range(material.thickness))
            && self.stock.iter().all(|stock| are_closed(&stock.contours) && in_range(stock.height))
            && self.booking.iter().all(Booking::is_sound)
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

    /// Its programs entered outlines anywhere, though it does not say so.
    pub fn predates_corner_starts(&self) -> bool {
        self.fill_from.is_none()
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

    /// All that was stated when it was made, with the spacing that it was made for.
    pub fn settings(&self) -> Settings {
        let (process, machine, prices) = (self.process.clone(), self.machine.clone(), self.prices.clone());
        let mut settings = Settings { process, machine, prices, table: self.on_table.clone(), ..Settings::default() };
        (settings.nest.objective, settings.nest.route_cost) = (Some(self.objective), self.route_cost);
        settings.nest.fill_from = Some(self.fill_from.unwrap_or_default());
        let output = &mut settings.output;
        (output.start, output.overscan, output.hatch_angle) = (self.start, self.overscan, self.hatch_angle);
        (output.shop_units, output.crop, output.cut_up) = (self.shop_units, self.crop, self.cut_up);
        (output.units, output.sequence) = (Some(self.units).filter(|&units| units != self.shop_units()), self.sequence);
        (output.lead_style, output.rapids, output.air_assist) = (self.lead_style, self.rapids, self.air_assist);
        output.table = self.table.map(|[x, y]| Size::of(point(x, y)));
        (settings.material.chart, settings.material.cut_as) = (self.chart.clone(), self.cut_as.clone());
        settings.quote = self.quote.clone().unwrap_or_default();
        let Some(material) = &self.material else { return settings };
        settings.material.density = material.density;
        settings.over(Settings::of_grade(material.grade()))
    }

    /// Forgets the layers' own feeds, powers and passes, and says whether there were any.
    pub fn drop_layer_values(&mut self) -> bool {
        self.parts.iter_mut().fold(false, |had_any, part| had_any | part.drop_layer_values())
    }

    pub fn contents(&self) -> Loaded {
        Loaded {
            items: self.parts.iter().zip(0..).map(|(part, place)| part.item(place)).collect(),
            stock: self.stock.iter().map(SavedStock::stock).collect(),
            provenance: self.parts.iter().map(|part| part.provenance().unwrap_or_default()).collect(),
            ..Loaded::default()
        }
    }

    /// The first is the one that was posted.
    pub fn choices(&self) -> impl Iterator<Item = Choice> + '_ {
        self.choices.iter().map(SavedChoice::choice)
    }

    pub fn set_choices(&mut self, choices: &[Choice]) {
        self.choices = choices.iter().map(SavedChoice::new).collect();
        self.booking = None;
    }
}

impl SavedStock {
    fn new(stock: &Stock) -> Self {
        Self {
            length: (!stock.is_strip()).then_some(stock.size.x),
            height: stock.size.y,
            price: stock.price,
            contours: stock.remnant.as_ref().map(contours).unwrap_or_default(),
            rack: stock.tag.clone(),
            turned: stock.is_turned,
        }
    }

    fn stock(&self) -> Stock {
        let mut stock = match self.contours.is_empty() {
            true => Stock::sheet(point(self.length.unwrap_or(f64::INFINITY), self.height), usize::MAX),
            false => Stock::remnant(region(&self.contours), usize::MAX),
        };
        (stock.price, stock.tag, stock.is_turned) = (self.price, self.rack.clone(), self.turned);
        stock
    }
}

impl SavedPlacement {
    fn new(&Placement { item, rotation, mirrored, x, y }: &Placement) -> Self {
        Self { item, rotation, mirrored, x, y }
    }

    fn placement(&self) -> Placement {
        let Self { item, rotation, mirrored, x, y } = *self;
        Placement { item, rotation, mirrored, x, y }
    }
}

impl SavedChoice {
    fn new(choice: &Choice) -> Self {
        let sheet = |sheet: &Sheet| SavedSheet {
            stock: sheet.stock,
            placements: sheet.placements.iter().map(SavedPlacement::new).collect(),
            own_paths: sheet.own_paths.clone().into_iter().collect(),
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
        let sheet = |sheet: &SavedSheet| Sheet {
            stock: sheet.stock,
            placements: sheet.placements.iter().map(SavedPlacement::placement).collect(),
            own_paths: sheet.own_paths.iter().cloned().collect(),
        };
        let SavedLayout { sheets, left, taken_off } = &self.layout;
        let layout =
            Layout { sheets: sheets.iter().map(sheet).collect(), left: left.clone(), taken_off: taken_off.clone() };
        Choice { names: self.names.clone(), layout }
    }
}
