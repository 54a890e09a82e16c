//! Every setting, declared once for flags, job files, profiles and presets.

use clap::Args;
use serde::{Deserialize, Serialize};

use super::declare::{ByName, Stated, choices, layered, numbers};
use super::layer_setting::LayerSetting;
use super::pairs::{ColumnSetting, CutAs, DrawingFor, QuantityBreak};
use crate::geometry::{Bounds, Point};
use crate::model::{
    AreaPrice, Bare, ChargeBy, Corner, Date, Entry, Feed, Grade, Identity, Islands, LayerValues, LeadStyle, Length,
    Machine, Number, Objective, Overlaps, Pages, Paths, Place, Prices, Process, Rapids, Rectangle, Result, Rotations,
    RouteCost, Sequence, SheetSide, Size, Table, Thickness, Treatment, Unit, numeric_settings, refuse,
};

/// More clamps than this are a mistake, and would slow every rapid's search.
const MOST_CLAMPS: usize = 64;

numeric_settings!(numbers);

choices! {
    MaterialLayer, "Material" {
        /// A material of the cut chart, such as mild-steel
        #[arg(value_name = "NAME")]
        #[serde(alias = "name")]
        material: String;
        /// Its thickness, as in 6, 1/4in or 10ga
        #[arg(value_name = "T", allow_negative_numbers = true)]
        thickness: Thickness;
        /// Your own cut chart, as CSV or as a QtPlasmaC material file [default: the preset's; `nestcut chart` prints it]
        #[arg(value_name = "FILE")]
        chart: String;
        /// A grade of your own, and the chart's material that it is cut as, as in "Corten=mild steel"; may be repeated
        #[arg(value_name = "GRADE=MATERIAL")]
        cut_as: Vec<CutAs>;
        /// Its density in g/cm3, for weights [default: the chart's, or that of a usual material]
        #[arg(value_name = "D", allow_negative_numbers = true)]
        density: f64;
        /// Spot the round holes under --least-hole for drilling, and do not cut them
        #[arg(num_args = 0..=1, default_missing_value = "true", require_equals = true)]
        spot_holes: bool;
    }
}

choices! {
    #[derive(Serialize)]
    TableLayer, "Table" {
        /// The sheet's corner that is X0 Y0; the axes keep their direction [default: bottom-left]
        origin: Corner;
        /// The coordinates of that corner, if they are not zero
        #[arg(value_name = "X,Y", allow_hyphen_values = true)]
        offset: Place;
        /// A clamp, measured from the sheet's lower-left corner, that no part, cut or rapid enters; may be repeated
        #[arg(value_name = "X,Y,WxH", allow_hyphen_values = true)]
        keep_out: Vec<Rectangle>;
        /// The margin on the left [default: --margin]
        #[arg(value_name = "M", allow_negative_numbers = true)]
        margin_left: Length;
        /// The margin on the right
        #[arg(value_name = "M", allow_negative_numbers = true)]
        margin_right: Length;
        /// The margin at the bottom
        #[arg(value_name = "M", allow_negative_numbers = true)]
        margin_bottom: Length;
        /// The margin at the top
        #[arg(value_name = "M", allow_negative_numbers = true)]
        margin_top: Length;
    }
}

choices! {
    NestLayer, "Nesting" {
        /// A strip of this height and any length
        #[arg(value_name = "Y", allow_negative_numbers = true)]
        strip: Length;
        /// Allowed turns in degrees, each with any play (0+-5), or `any` [default: 0,90,180,270]
        #[arg(value_name = "LIST", allow_hyphen_values = true)]
        rotations: Rotations;
        /// Allow parts to be turned over
        #[arg(num_args = 0..=1, default_missing_value = "true", require_equals = true)]
        mirror: bool;
        /// What the search minimises [default: balanced]
        objective: Objective;
        /// What the cutting path is measured by [default: time; distance for an instance]
        route_cost: RouteCost;
        /// The side of the sheet that parts are packed against [default: left, or bottom on a --table that is long in Y]
        #[arg(value_name = "SIDE")]
        fill_from: SheetSide;
        /// Keep the drawing's own layout
        #[arg(num_args = 0..=1, default_missing_value = "true", require_equals = true)]
        as_drawn: bool;
        /// The sheet is the part: cut the drawing's loops as holes in it, where they are drawn
        #[arg(num_args = 0..=1, default_missing_value = "true", require_equals = true)]
        openings: bool;
    }
}

choices! {
    OutputLayer, "Program" {
        /// A built-in post-processor, or a file [default: grbl, or grbl-plasma for plasma]
        #[arg(value_name = "NAME|FILE")]
        post: String;
        /// The starting point for every process, machine and price setting: fibre, co2, diode, or plasma-45, -65, -85 or -105
        #[arg(value_name = "NAME", visible_alias = "process")]
        preset: String;
        /// The unit of bare numbers and of all that is shown, mm or in; JSON stays in millimetres [default: mm]
        #[arg(value_name = "UNIT", value_parser = shop_unit)]
        shop_units: Unit;
        /// The program's unit, mm or in [default: the shop's]
        #[arg(value_name = "UNIT")]
        units: Unit;
        /// The shape of leads
        lead_style: LeadStyle;
        /// Where an outline is entered [default: corner for plasma, unless --lead-style is arc]
        #[arg(value_name = "WHERE")]
        start: Entry;
        /// How rapids treat freed pieces [default: avoid]
        rapids: Rapids;
        /// Laser: switch air assist on for the job [default: true]
        #[arg(num_args = 0..=1, default_missing_value = "true", require_equals = true)]
        air_assist: bool;
        /// The order of the cuts [default: parts for plasma, else shortest]
        sequence: Sequence;
        /// End with a straight cut that parts the sheet's unused end from the skeleton [default: with --cut-up]
        #[arg(num_args = 0..=1, default_missing_value = "true", require_equals = true)]
        crop: bool;
        /// Cut the skeleton into pieces of at most this length and width; 0 leaves it whole
        #[arg(value_name = "L", allow_negative_numbers = true)]
        cut_up: Length;
        /// Laser: the dark run-up at each end of a fill's lines [default: what it takes to reach the feed]
        #[arg(value_name = "L", allow_negative_numbers = true)]
        overscan: Length;
        /// The direction of a fill's lines on the sheet, in degrees anticlockwise from X [default: 0]
        #[arg(value_name = "A", allow_negative_numbers = true)]
        hatch_angle: f64;
        /// The table's travel from X0 Y0, within which the parts are nested
        #[arg(value_name = "XxY", help_heading = "Table")]
        table: Size;
    }
}

choices! {
    OrderLayer, "Order" {
        /// The customer of the parts that name none
        #[arg(value_name = "NAME")]
        customer: String;
        /// The order of the parts that name none
        #[arg(value_name = "TEXT")]
        order_number: String;
        /// The due date of the parts that have none, as in 2027-01-31
        #[arg(value_name = "DATE")]
        due: Date;
        /// Put the parts that are due soonest on the first sheets [default: true]
        #[arg(num_args = 0..=1, default_missing_value = "true", require_equals = true)]
        by_due: bool;
        /// Cut the parts that name one grade from another, as in "S235=S235JR"; may be repeated
        #[arg(value_name = "ASKED=USED")]
        substitute: Vec<CutAs>;
        /// What a column of a cut list or a stock list holds, as in "No. off=quantity" or "Item=ignore"; may be repeated
        #[arg(value_name = "HEADING=KEY")]
        column: Vec<ColumnSetting>;
        /// The drawing of a list's rows of that name, as in "AC-1001=base.dxf" or "AC-1009=ignore"; may be repeated
        #[arg(value_name = "NAME=FILE")]
        drawing_for: Vec<DrawingFor>;
        /// A worksheet of a workbook that is to be read [default: the one with the most known columns]; may be repeated
        #[arg(value_name = "NAME")]
        worksheet: Vec<String>;
        /// The rack, whose sheets and remnants are used before any other stock
        #[arg(value_name = "FILE")]
        rack: String;
        /// A remnant goes into the rack if it has room for a square of this size [default: 100mm]
        #[arg(value_name = "L", allow_negative_numbers = true)]
        least_remnant: Length;
        /// Mark each remnant's id on it, if the post can mark [default: true]
        #[arg(num_args = 0..=1, default_missing_value = "true", require_equals = true)]
        mark_remnants: bool;
    }
}

choices! {
    #[derive(Serialize)]
    QuoteLayer, "Quote" {
        /// A line of the shop's name and address, at the head of a quote; may be repeated
        #[arg(value_name = "LINE")]
        shop: Vec<String>;
        /// The currency, as in EUR or $
        #[arg(value_name = "NAME")]
        currency: String;
        /// The quote's number [default: made from its date and its parts]
        #[arg(value_name = "TEXT")]
        quote_number: String;
        /// Its date [default: today]
        #[arg(value_name = "DATE")]
        quote_date: Date;
        /// From this quantity of a part on, so many percent off its price, as in 50=10%; may be repeated
        #[arg(value_name = "N=P")]
        quantity_break: Vec<QuantityBreak>;
        /// The material that a part is charged for [default: nest]
        charge_by: ChargeBy;
        /// Show each part's machine time on a printed quote
        #[arg(num_args = 0..=1, default_missing_value = "true", require_equals = true)]
        show_time: bool;
    }
}

pub fn shop_unit(text: &str) -> std::result::Result<Unit, String> {
    require_shop_unit(text.parse()?)
}

pub fn require_shop_unit(unit: Unit) -> std::result::Result<Unit, String> {
    match unit {
        Unit::Millimetre | Unit::Inch => Ok(unit),
        _ => Err(format!("shop-units cannot be {}. Give mm or in", unit.name())),
    }
}

type Names = Vec<String>;

choices! {
    #[derive(Serialize)]
    DrawingLayer, "Drawings" {
        /// The drawings' unit, whatever their headers say: mm, cm, m, in, ft, mil or pt
        #[arg(value_name = "UNIT")]
        drawing_units: Unit;
        /// Enlarge the drawing by this factor
        #[arg(value_name = "F", allow_negative_numbers = true)]
        scale: f64;
        /// Enlarge or reduce the drawing until the box round its parts is this wide
        #[arg(value_name = "L", allow_negative_numbers = true)]
        fit_width: Length;
        /// The same for its height; with both, it fits within the two
        #[arg(value_name = "L", allow_negative_numbers = true)]
        fit_height: Length;
        /// A loop inside a hole, such as the centre of an O [default: parts]
        islands: Islands;
        /// The width of a bridge, as it stands after the cut [default: to suit the kerf and the thickness]
        #[arg(value_name = "W", allow_negative_numbers = true)]
        bridge_width: Length;
        /// A place for a bridge, in the drawing's coordinates at its drawn size; may be repeated
        #[arg(value_name = "X,Y", allow_hyphen_values = true)]
        bridge_at: Vec<Place>;
        /// The pixels to the inch of an SVG whose page does not fix its size [default: by the program that wrote it, or 96]
        #[arg(value_name = "N", allow_negative_numbers = true)]
        dpi: f64;
        /// The page of a PDF, or the artboard of an Illustrator file: a number, or all [default: 1]
        #[arg(value_name = "N")]
        page: Pages;
        /// How dashed, clipped, covered and filled paths are read [default: shown, or middles for a drawing of hairline bands]
        paths: Paths;
        /// The widest gap in an outline that is closed [default: 0.1mm]
        #[arg(value_name = "L", allow_negative_numbers = true)]
        join_tolerance: Length;
        /// The error of arcs fitted to splines and ellipses [default: 0.01mm]
        #[arg(value_name = "L", allow_negative_numbers = true)]
        curve_tolerance: Length;
        /// Cut only these layers: names, `*` patterns, `colour:red` or `style:dashed`
        #[arg(value_name = "LIST", value_parser = names)]
        cut_layers: Names;
        /// Mark these layers
        #[arg(value_name = "LIST", value_parser = names)]
        mark_layers: Names;
        /// Leave these layers out
        #[arg(value_name = "LIST", value_parser = names)]
        ignore_layers: Names;
        /// What a layer or colour becomes: cut, mark, hatch, spot or ignore, as in `logo=hatch,power=20,feed=3000,passes=2`; may be repeated
        #[arg(value_name = "NAME=WORK")]
        layer: Vec<LayerSetting>;
        /// Open lines inside a part [default: cut on a layer that is named for cutting, else ignore]
        open_lines: Treatment;
        /// Leave out open lines, even those that look like a broken outline
        #[arg(num_args = 0..=1, default_missing_value = "true", require_equals = true)]
        ignore_open: bool;
        /// Lines from edge to edge of a part [default: ignore straight ones, as bend lines]
        dividers: Treatment;
        /// How outlines that cross are read [default: refused, unless one is a notch]
        overlaps: Overlaps;
        /// Small words that are drawn as outlines [default: mark if letters would lose their centres, else cut]
        lettering: Treatment;
        /// Whether a rectangle round everything is a frame, and not a part [default: where that is plain]
        #[arg(num_args = 0..=1, default_missing_value = "true", require_equals = true)]
        frame: bool;
        /// Whether the larger of two circles round one centre is left uncut [default: where they are a screw's size]
        #[arg(num_args = 0..=1, default_missing_value = "true", require_equals = true)]
        countersinks: bool;
        /// Mark a spot at each POINT on a part [default: true]
        #[arg(num_args = 0..=1, default_missing_value = "true", require_equals = true)]
        spots: bool;
        /// The distance between the lines that fill a hatched shape [default: 0.2mm]
        #[arg(value_name = "L", allow_negative_numbers = true)]
        hatch_spacing: Length;
        /// Mark each part with its name, in letters of this height
        #[arg(value_name = "H", allow_negative_numbers = true)]
        label: Length;
    }
}

fn names(list: &str) -> std::result::Result<Names, std::convert::Infallible> {
    Ok(list.split(',').map(str::to_owned).collect())
}

impl DrawingLayer {
    /// As [`Self::over`], but the `layer` settings of both hold, these first.
    pub fn stacked_on(mut self, mut below: Self) -> Self {
        join(&mut self.layer, &mut below.layer);
        // The three are ways of saying one thing.
        if self.names_a_size() {
            (below.scale, below.fit_width, below.fit_height) = (None, None, None);
        }
        self.over(below)
    }

    fn names_a_size(&self) -> bool {
        self.scale.is_some() || self.fit_width.is_some() || self.fit_height.is_some()
    }

    /// Whether some layer is cut with a feed, a power or passes of its own.
    pub fn has_cutting_values(&self) -> bool {
        self.layer.iter().flatten().any(LayerSetting::has_cutting_values)
    }
}

impl NestLayer {
    /// Whether the parts stay where they are drawn.
    pub fn keeps_layout(&self) -> bool {
        self.as_drawn == Some(true) || self.openings == Some(true)
    }
}

impl MaterialLayer {
    pub fn grade(&self) -> Grade {
        Grade { name: self.material.clone(), thickness: self.thickness }
    }

    /// The chart's material that the shop cuts that grade as.
    pub fn cut_as(&self, grade: &str) -> Option<&str> {
        self.cut_as.iter().flatten().find(|own| own.is_for(grade)).map(|own| &own.material[..])
    }

    /// A gauge of one of the shop's own grades is that of the material which it is cut as.
    pub fn measure(&self, grade: &mut Grade) {
        let as_usual = grade.name.as_deref().and_then(|name| self.cut_as(name)).zip(grade.thickness);
        if let Some((usual, gauge @ Thickness::Gauge(_))) = as_usual {
            grade.thickness = Some(gauge.millimetres(usual).map_or(gauge, |own| Thickness::Measured(Length::mm(own))));
        }
    }

    /// As [`Self::over`], but the grades of both hold.
    fn stacked_on(mut self, mut below: Self) -> Self {
        join(&mut self.cut_as, &mut below.cut_as);
        self.over(below)
    }

    /// The settings that choose a row of a chart.
    pub const ROW: [&str; 3] = ["material", "thickness", "chart"];

    pub fn names_a_row(&self) -> bool {
        self.stated().iter().any(|setting| Self::ROW.contains(&&setting.name[..]))
    }
}

impl OrderLayer {
    pub fn identity(&self) -> Identity {
        Identity { customer: self.customer.clone(), order: self.order_number.clone(), revision: None, due: self.due }
    }

    /// As [`Self::over`], but the columns and the substitutes of both hold.
    pub fn stacked_on(mut self, mut below: Self) -> Self {
        join(&mut self.column, &mut below.column);
        join(&mut self.drawing_for, &mut below.drawing_for);
        join(&mut self.substitute, &mut below.substitute);
        self.over(below)
    }
}

/// If both layers have the list, the upper one takes in the lower.
fn join<T>(above: &mut Option<Vec<T>>, below: &mut Option<Vec<T>>) {
    if let Some(own) = above {
        own.extend(below.take().into_iter().flatten());
    }
}

impl TableLayer {
    pub fn resolve(&self, travel: Option<Point>) -> Result<Table> {
        let mut clamps: Vec<Bounds> = Vec::new();
        for clamp in self.keep_out.iter().flatten().map(|clamp| clamp.bounds()) {
            clamps.extend((!clamps.contains(&clamp)).then_some(clamp));
        }
        if clamps.len() > MOST_CLAMPS {
            refuse!(
                OverLimit["keep-out"],
                "there are over {MOST_CLAMPS} clamps. Give one --keep-out round each group of them"
            );
        }
        let margin = |name: &str, own: Option<Length>| own.map(|own| own.within(name, 0.0..=10_000.0)).transpose();
        Ok(Table {
            travel,
            origin: self.origin.unwrap_or_default(),
            offset: self.offset.map_or(Point::ZERO, |offset| offset.point()),
            clamps,
            margins: [
                margin("margin-left", self.margin_left)?,
                margin("margin-bottom", self.margin_bottom)?,
                margin("margin-right", self.margin_right)?,
                margin("margin-top", self.margin_top)?,
            ],
        })
    }

    /// As [`Self::over`], but the clamps of both hold.
    pub fn stacked_on(mut self, mut below: Self) -> Self {
        join(&mut self.keep_out, &mut below.keep_out);
        self.over(below)
    }
}

/// One layer of settings: a preset, a profile, a job file or the flags.
#[derive(Args, Clone, Debug, Default)]
pub struct Settings {
    #[command(flatten)]
    pub material: MaterialLayer,
    #[command(flatten)]
    pub nest: NestLayer,
    #[command(flatten)]
    pub output: OutputLayer,
    #[command(flatten)]
    pub table: TableLayer,
    #[command(flatten)]
    pub process: ProcessLayer,
    #[command(flatten)]
    pub machine: MachineLayer,
    #[command(flatten)]
    pub prices: PricesLayer,
    #[command(flatten)]
    pub drawing: DrawingLayer,
    #[command(flatten)]
    pub order: OrderLayer,
    #[command(flatten)]
    pub quote: QuoteLayer,
}

impl Bare for Settings {
    fn read_in(&mut self, unit: Unit) -> bool {
        let Self { material, nest, output, table, process, machine, prices, drawing, order, quote } = self;
        let groups: [&mut dyn Bare; 10] =
            [material, nest, output, table, process, machine, prices, drawing, order, quote];
        groups.into_iter().fold(false, |any, group| any | group.read_in(unit))
    }
}

impl Settings {
    pub fn of_grade(Grade { name, thickness }: Grade) -> Self {
        Self { material: MaterialLayer { material: name, thickness, ..MaterialLayer::default() }, ..Self::default() }
    }

    pub fn stated(&self) -> Vec<Stated> {
        let Self { material, nest, output, table, process, machine, prices, drawing, order, quote } = self;
        let of_the_job = [material.stated(), nest.stated(), output.stated(), table.stated()];
        let groups =
            of_the_job.into_iter().chain([process.stated(), machine.stated(), prices.stated(), drawing.stated()]);
        groups.chain([order.stated(), quote.stated()]).flatten().collect()
    }

    pub fn retain(&mut self, is_kept: &dyn Fn(&Stated) -> bool) {
        let Self { material, nest, output, table, process, machine, prices, drawing, order, quote } = self;
        material.retain(is_kept);
        nest.retain(is_kept);
        output.retain(is_kept);
        table.retain(is_kept);
        process.retain(is_kept);
        machine.retain(is_kept);
        prices.retain(is_kept);
        drawing.retain(is_kept);
        order.retain(is_kept);
        quote.retain(is_kept);
    }

    pub fn states(&self, name: &str) -> bool {
        self.stated().iter().any(|setting| setting.name == name)
    }

    /// The names of the settings to which both give a value, but not the same one.
    pub fn differences(&self, other: &Self) -> Vec<String> {
        let others = other.stated();
        let differs = |own: &Stated| others.iter().any(|other| other.name == own.name && other != own);
        self.stated().into_iter().filter(differs).map(|setting| setting.name).collect()
    }

    /// These settings, with what they leave out taken from `below`.
    pub fn over(self, below: Self) -> Self {
        Self {
            material: self.material.stacked_on(below.material),
            table: self.table.stacked_on(below.table),
            nest: self.nest.over(below.nest),
            output: self.output.over(below.output),
            process: self.process.over(below.process),
            machine: self.machine.over(below.machine),
            prices: self.prices.over(below.prices),
            drawing: self.drawing.stacked_on(below.drawing),
            order: self.order.stacked_on(below.order),
            quote: self.quote.over(below.quote),
        }
    }
}
