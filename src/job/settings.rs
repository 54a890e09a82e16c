//! Every setting, declared once for flags, job files, profiles and presets.

use clap::{Args, ValueEnum};
use serde::{Deserialize, Serialize};

use super::layer_setting::LayerSetting;
use super::length::{AreaPrice, Bare, Feed, Length, Number, Place, Rectangle, Size};
use super::material::Thickness;
use super::rotations::Rotations;
use crate::drawing::{Overlaps, Treatment, Tuning, Unit};
use crate::error::Result;

/// A setting that has been given a value.
#[derive(PartialEq)]
pub struct Stated {
    /// As flags and files spell it.
    pub name: String,
    /// Only for comparing.
    value: String,
}

impl Stated {
    fn of(field: &str, value: &Option<impl std::fmt::Debug>) -> Option<Self> {
        value.as_ref().map(|value| Self { name: field.replace('_', "-"), value: format!("{value:?}") })
    }
}

/// What every group of settings can do.
macro_rules! layered {
    ($layer:ident { $($name:ident)* }) => {
        impl $layer {
            pub fn over(self, below: Self) -> Self {
                Self { $($name: self.$name.or(below.$name),)* }
            }

            pub fn stated(&self) -> Vec<Stated> {
                [$(Stated::of(stringify!($name), &self.$name),)*].into_iter().flatten().collect()
            }
        }

        impl Bare for $layer {
            fn read_in(&mut self, unit: Unit) -> bool {
                $(self.$name.read_in(unit))|*
            }
        }
    };
}

/// Declares a group of numeric settings twice: as a layer in which each may be absent, and resolved and checked.
macro_rules! numbers {
    ($(#[$about:meta])* $resolved:ident from $layer:ident, $heading:literal {
        $(#[doc = $doc:literal] $name:ident: $kind:ty as $value:literal = $default:expr, $range:expr;)*
    }) => {
        #[derive(Args, Clone, Debug, Default, Deserialize, Serialize)]
        #[serde(deny_unknown_fields, rename_all = "kebab-case")]
        #[command(next_help_heading = $heading)]
        pub struct $layer {
            $(
                #[doc = $doc]
                #[arg(long, value_name = $value, allow_negative_numbers = true)]
                #[serde(skip_serializing_if = "Option::is_none")]
                pub $name: Option<$kind>,
            )*
        }

        $(#[$about])*
        #[derive(Clone, Copy, Debug, Serialize)]
        pub struct $resolved {
            $(#[doc = $doc] pub $name: f64,)*
        }

        layered!($layer { $($name)* });

        impl $layer {
            pub fn resolve(&self) -> Result<$resolved> {
                let mut resolved = $resolved { $($name: $default,)* };
                $(if let Some(given) = self.$name {
                    resolved.$name = given.within(stringify!($name), $range)?;
                })*
                Ok(resolved)
            }
        }

        impl ByName for $layer {
            fn numbers(&self) -> Vec<(&'static str, f64)> {
                let numbers = [$(self.$name.map(|given| (stringify!($name), given.value())),)*];
                numbers.into_iter().flatten().collect()
            }

            fn set(&mut self, field: &str, value: Option<f64>) {
                $(if field == stringify!($name) {
                    self.$name = value.map(Number::of);
                })*
            }
        }
    };
}

/// Numeric settings by the names of their fields, as cut charts and rules of thumb deal with them.
pub trait ByName {
    fn numbers(&self) -> Vec<(&'static str, f64)>;
    fn set(&mut self, field: &str, value: Option<f64>);

    fn get(&self, field: &str) -> Option<f64> {
        self.numbers().into_iter().find(|number| number.0 == field).map(|number| number.1)
    }
}

numbers! {
    /// How the material is cut. Lengths are millimetres, feeds millimetres a minute.
    Process from ProcessLayer, "Process" {
        /// The cut's width
        kerf: Length as "W" = 0.0, 0.0..=50.0;
        /// The web left standing between two kerfs; 0 is common-line cutting
        gap: Length as "G" = 0.0, 0.0..=1000.0;
        /// From the sheet's edge to the nearest centre line
        margin: Length as "M" = 0.0, 0.0..=10_000.0;
        /// Cutting speed: a length a minute, or with a unit as in 120ipm or 50mm/s
        feed: Feed as "F" = 1000.0, Tuning::FEEDS;
        /// Laser power, in percent
        power: f64 as "P" = 100.0, Tuning::POWERS;
        /// How many times each cut is made
        passes: u32 as "N" = 1.0, Tuning::PASSES;
        /// Laser: how far the head is lowered for each further pass
        z_step: Length as "H" = 0.0, 0.0..=10.0;
        /// The wait after the tool comes on, in seconds
        pierce_time: f64 as "S" = 0.0, 0.0..=120.0;
        /// The length of lead-ins; 0 turns all leads off
        lead_in: Length as "L" = 0.0, 0.0..=200.0;
        /// The length of lead-outs
        lead_out: Length as "L" = 0.0, 0.0..=200.0;
        /// The diameter that a pierce spoils, which is kept off the parts
        crater: Length as "D" = 0.0, 0.0..=100.0;
        /// With common lines, the narrowest web between two edges that are not shared
        least_web: Length as "W" = 0.0, 0.0..=100.0;
        /// Up to this many outlines on one pierce, linked through scrap
        chain: u32 as "N" = 1.0, 0.0..=100.0;
        /// Tabs that hold each part
        tabs: u32 as "N" = 0.0, 0.0..=100.0;
        /// The width of material that a tab leaves
        tab_width: Length as "W" = 0.5, 0.05..=100.0;
        /// Holes that are narrower than this cut badly, and are reported
        least_hole: Length as "D" = 0.0, 0.0..=1000.0;
        /// Plasma: holes under this diameter are cut slowly, with height control off
        small_hole: Length as "D" = 0.0, 0.0..=1000.0;
        /// Plasma: the speed in small holes, in percent
        small_hole_speed: f64 as "P" = 60.0, 10.0..=100.0;
        /// How far the cut runs on past its start: in a small hole with plasma, in every loop with a laser
        overburn: Length as "L" = 0.0, 0.0..=50.0;
        /// Marking speed, a minute
        mark_feed: Feed as "F" = 3000.0, Tuning::FEEDS;
        /// Marking power, in percent
        mark_power: f64 as "P" = 15.0, Tuning::POWERS;
        /// Plasma: the torch's height while piercing
        pierce_height: Length as "H" = 3.8, 0.0..=100.0;
        /// Plasma: the torch's height while cutting
        cut_height: Length as "H" = 1.5, 0.0..=100.0;
        /// Plasma: the cutting current
        amps: f64 as "A" = 45.0, 5.0..=1000.0;
        /// Plasma: the arc voltage that height control holds
        volts: f64 as "V" = 128.0, 30.0..=400.0;
        /// QtPlasmaC: the number of a material in the controller, to use in place of these values; 0 is none
        stored_material: u32 as "N" = 0.0, 0.0..=999_999.0;
    }
}

numbers! {
    /// How the table moves.
    Machine from MachineLayer, "Machine" {
        /// Rapid speed, a minute
        rapid: Feed as "F" = 10_000.0, 1.0..=1_000_000.0;
        /// Acceleration, as a length a second squared
        acceleration: Length as "A" = 1000.0, 1.0..=1_000_000.0;
        /// How far a corner may be rounded when its speed is worked out (GRBL's junction deviation)
        cornering: Length as "D" = 0.02, 0.0..=10.0;
        /// Seconds spent on probing, lowering and lifting for each pierce
        lift_time: f64 as "S" = 0.0, 0.0..=120.0;
        /// The seconds of that which a skipped probe saves
        probe_time: f64 as "S" = 0.0, 0.0..=120.0;
        /// Plasma: a pierce within this distance of the last probe makes none of its own; 0 always probes
        skip_probe: Length as "D" = 0.0, 0.0..=1000.0;
        /// The head's height during rapids; 0 is a laser with no Z axis
        safe_height: Length as "H" = 0.0, 0.0..=500.0;
        /// The speed of lowering and of the first probe, a minute
        plunge_feed: Feed as "F" = 600.0, 1.0..=100_000.0;
        /// The speed of the second probe, a minute
        probe_feed: Feed as "F" = 100.0, 1.0..=100_000.0;
        /// How far under Z zero a probe may go [default: 10, more for a long switch travel]
        probe_depth: Length as "D" = 10.0, 0.0..=500.0;
        /// How far a floating head moves before its switch trips
        switch_travel: Length as "L" = 1.0, 0.0..=50.0;
        /// The S value of full power; 0 takes the post-processor's
        full_power: f64 as "S" = 0.0, 0.0..=100_000.0;
    }
}

numbers! {
    /// What a job costs, in any one currency.
    Prices from PricesLayer, "Prices" {
        /// The price of a square metre of material, or with --shop-units in of a square foot
        material_price: AreaPrice as "PRICE" = 30.0, 0.0..=1e9;
        /// The price of an hour on the machine
        machine_price: f64 as "PRICE" = 60.0, 0.0..=1e9;
        /// The wear of one pierce
        pierce_price: f64 as "PRICE" = 0.0, 0.0..=1e9;
        /// What a quote charges for setting up the machine, once for each material
        setup_charge: f64 as "PRICE" = 0.0, 0.0..=1e9;
        /// What a quote adds to the cost of the parts, in percent
        markup: f64 as "P" = 0.0, 0.0..=10_000.0;
    }
}

impl Prices {
    pub fn of_square_millimetre(&self) -> f64 {
        self.material_price / Unit::Metre.millimetres().powi(2)
    }
}

/// Declares a group of settings that keep their own types.
macro_rules! choices {
    ($(#[$more:meta])* $layer:ident, $heading:literal { $($(#[$about:meta])* $name:ident: $kind:ty;)* }) => {
        $(#[$more])*
        #[derive(Args, Clone, Debug, Default, Deserialize)]
        #[serde(deny_unknown_fields, rename_all = "kebab-case")]
        #[command(next_help_heading = $heading)]
        pub struct $layer {
            $($(#[$about])* #[arg(long)] pub $name: Option<$kind>,)*
        }

        layered!($layer { $($name)* });
    };
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Objective {
    /// The least material
    Length,
    /// The shortest cutting path
    Path,
    /// Half of each
    #[default]
    Balanced,
    /// Material, machine time and pierces at their prices
    Cost,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum RouteCost {
    /// Machine time, from the origin to the last cut, with every pierce
    #[default]
    Time,
    /// The length of a closed circuit of cuts and idle moves; pierces are free
    Distance,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum LeadStyle {
    #[default]
    Line,
    Arc,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Rapids {
    /// Go round freed pieces, unless the head lifts over them
    #[default]
    Avoid,
    /// Always go straight
    Direct,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Sequence {
    /// Finish each part before the next, working from left to right
    Parts,
    /// Take the shortest rapids
    Shortest,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Corner {
    #[default]
    #[value(alias = "lower-left")]
    BottomLeft,
    #[value(alias = "lower-right")]
    BottomRight,
    #[value(alias = "upper-left")]
    TopLeft,
    #[value(alias = "upper-right")]
    TopRight,
}

impl Bare for Objective {}
impl Bare for RouteCost {}
impl Bare for LeadStyle {}
impl Bare for Rapids {}
impl Bare for Sequence {}
impl Bare for Corner {}
impl Bare for Treatment {}
impl Bare for Overlaps {}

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
        /// Keep the drawing's own layout
        #[arg(num_args = 0..=1, default_missing_value = "true", require_equals = true)]
        as_drawn: bool;
    }
}

choices! {
    OutputLayer, "Program" {
        /// A built-in post-processor, or a file [default: grbl, or grbl-plasma for plasma]
        #[arg(value_name = "NAME|FILE")]
        post: String;
        /// The starting point for every process, machine and price setting: fibre, co2, diode or plasma-45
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
        /// The table's travel from X0 Y0, within which the parts are nested
        #[arg(value_name = "XxY", help_heading = "Table")]
        table: Size;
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
    DrawingLayer, "Drawings" {
        /// The drawings' unit, whatever their headers say: mm, cm, m, in, ft, mil or pt
        #[arg(value_name = "UNIT")]
        drawing_units: Unit;
        /// The widest gap in an outline that is closed [default: 0.1]
        #[arg(value_name = "L", allow_negative_numbers = true)]
        join_tolerance: Length;
        /// The error of arcs fitted to splines and ellipses [default: 0.01]
        #[arg(value_name = "L", allow_negative_numbers = true)]
        curve_tolerance: Length;
        /// Cut only these layers: names, `*` patterns or `colour:red`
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
        /// The distance between the lines that fill a hatched shape [default: 0.2]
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
        if let Some(own) = &mut self.layer {
            own.extend(below.layer.take().into_iter().flatten());
        }
        self.over(below)
    }
}

impl MaterialLayer {
    /// The settings that choose a row of a chart.
    pub const ROW: [&str; 3] = ["material", "thickness", "chart"];

    pub fn names_a_row(&self) -> bool {
        self.stated().iter().any(|setting| Self::ROW.contains(&&setting.name[..]))
    }
}

impl TableLayer {
    /// As [`Self::over`], but the clamps of both hold.
    pub fn stacked_on(mut self, mut below: Self) -> Self {
        if let Some(own) = &mut self.keep_out {
            own.extend(below.keep_out.take().into_iter().flatten());
        }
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
}

impl Bare for Settings {
    fn read_in(&mut self, unit: Unit) -> bool {
        let Self { material, nest, output, table, process, machine, prices, drawing } = self;
        let groups: [&mut dyn Bare; 8] = [material, nest, output, table, process, machine, prices, drawing];
        groups.into_iter().fold(false, |any, group| any | group.read_in(unit))
    }
}

impl Settings {
    pub fn stated(&self) -> Vec<Stated> {
        let Self { material, nest, output, table, process, machine, prices, drawing } = self;
        let of_the_job = [material.stated(), nest.stated(), output.stated(), table.stated()];
        let groups =
            of_the_job.into_iter().chain([process.stated(), machine.stated(), prices.stated(), drawing.stated()]);
        groups.flatten().collect()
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
            material: self.material.over(below.material),
            table: self.table.stacked_on(below.table),
            nest: self.nest.over(below.nest),
            output: self.output.over(below.output),
            process: self.process.over(below.process),
            machine: self.machine.over(below.machine),
            prices: self.prices.over(below.prices),
            drawing: self.drawing.stacked_on(below.drawing),
        }
    }
}
