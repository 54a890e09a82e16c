//! The settings that were given, resolved once into the values that a job runs with.

use super::layers::{ByName, MaterialLayer, ProcessLayer, Settings};
use super::presets::Preset;
use crate::job::lists::chart::{Material, look_up};
use crate::model::{
    Bed, CostModel, Diagnostic, Length, Machining, Number, Objective, Prices, Process, Rapids, Result, RouteCost,
    Sequence, Size, Spacing, Table, Tool, Unit, refuse, warning,
};

/// Unless its depth is given, a probe may go at least this far past where its switch should trip.
const PAST_THE_SWITCH: f64 = 5.0;

/// A skeleton that is cut up at all is cut into pieces of a size within these.
const PIECE_SIZES: std::ops::RangeInclusive<f64> = 50.0..=10_000.0;

/// What the user said, by flag or in files, as against what a preset fills in.
#[derive(Clone, Debug, Default)]
pub struct Given {
    pub settings: Settings,
    /// The parts come from instance files, which bring settings of their own.
    pub from_instances: bool,
    /// Once it has been looked up.
    pub material: Option<Material>,
    /// The fields of the process that were given for another material or thickness than the job's.
    pub outranked: Vec<&'static str>,
}

#[derive(Clone)]
pub struct Resolved {
    pub preset: Preset,
    pub machining: Machining,
    pub prices: Prices,
    pub objective: Objective,
    pub route_cost: RouteCost,
    /// Of the program.
    pub units: Unit,
    pub shop_units: Unit,
    pub table: Table,
    pub material: Option<Material>,
    /// The fields of the process that came from the material's chart.
    pub from_chart: Vec<&'static str>,
    /// The main settings that came from the preset.
    pub assumed: Vec<&'static str>,
}

impl Given {
    pub fn shop_units(&self) -> Unit {
        self.settings.output.shop_units.unwrap_or_default()
    }

    /// Takes what is not yet given from a layer `below`.
    pub fn stack_on(&mut self, below: Settings) {
        let theirs = below.material.stated();
        let mut own = self.settings.material.stated().into_iter();
        if own.any(|setting| MaterialLayer::ROW.contains(&&setting.name[..]) && !theirs.contains(&setting)) {
            let fields = below.process.numbers().into_iter().map(|number| number.0);
            self.outranked.extend(fields.filter(|field| self.settings.process.get(field).is_none()));
        }
        self.settings = std::mem::take(&mut self.settings).over(below);
    }

    /// Finds the chart's row. Its values stand over those that were given for another material.
    pub fn look_up_material(&mut self, preset: &Preset, warnings: &mut Vec<Diagnostic>) -> Result<()> {
        let amps = self.settings.process.amps.filter(|_| !self.outranked.contains(&"amps"));
        self.material = look_up(&self.settings.material, amps, preset, self.shop_units(), warnings)?;
        let Some(material) = &self.material else { return Ok(()) };
        let mut replaced = Vec::new();
        for (field, value) in material.process.numbers().into_iter().filter(|own| self.outranked.contains(&own.0)) {
            replaced.extend((self.settings.process.get(field) != Some(value)).then(|| field.replace('_', "-")));
            self.settings.process.set(field, None);
        }
        if !replaced.is_empty() {
            let (names, material) = (replaced.join("`, `"), material.describe(self.shop_units()));
            warnings.push(warning!(ValueReplaced, "the chart's `{names}` for {material} stand in place of the stored ones. To keep one, give it beside the material"));
        }
        Ok(())
    }

    pub fn resolve(&self, preset: &Preset) -> Result<Resolved> {
        let implied = if self.from_instances { instance_settings() } else { Settings::default() };
        let mut stated = self.settings.clone().over(implied);
        let of_chart = self.material.as_ref().map(|material| material.process.clone()).unwrap_or_default();
        let fields = of_chart.numbers().into_iter().map(|number| number.0);
        let from_chart = fields.filter(|field| stated.process.get(field).is_none()).collect();
        stated.process = stated.process.over(of_chart);
        let mut settings = stated.clone().over(preset.settings(self.material.as_ref().map(|own| own.thickness)));
        let usual = settings.machine.resolve()?;
        settings
            .machine
            .probe_depth
            .get_or_insert(Length::mm(usual.probe_depth.max(usual.switch_travel + PAST_THE_SWITCH)));
        let cut_up = settings.output.cut_up.filter(|size| size.value() != 0.0);
        let usual_sequence = if preset.tool == Tool::Plasma { Sequence::Parts } else { Sequence::Shortest };
        let machining = Machining {
            sequence: settings.output.sequence.unwrap_or(usual_sequence),
            crop: settings.output.crop.unwrap_or(cut_up.is_some()),
            cut_up: cut_up.map(|size| size.within("cut-up", PIECE_SIZES)).transpose()?,
            tool: preset.tool,
            process: settings.process.resolve()?,
            machine: settings.machine.resolve()?,
            lead_style: settings.output.lead_style.unwrap_or_default(),
            rapids: settings.output.rapids.unwrap_or_default(),
            air_assist: settings.output.air_assist.unwrap_or(true),
        };
        let units = settings.output.units.unwrap_or(self.shop_units());
        if !matches!(units, Unit::Millimetre | Unit::Inch) {
            refuse!(
                BadValue["units"],
                "no controller takes programs in {}. Give --units mm or --units in",
                units.name()
            );
        }
        require_workable(&machining, self.shop_units())?;
        Ok(Resolved {
            preset: preset.clone(),
            machining,
            prices: settings.prices.resolve()?,
            objective: settings.nest.objective.unwrap_or_default(),
            route_cost: settings.nest.route_cost.unwrap_or_default(),
            units,
            shop_units: self.shop_units(),
            table: settings.table.resolve(settings.output.table.map(Size::point))?,
            material: self.material.clone(),
            from_chart,
            assumed: assumed(&stated, &machining),
        })
    }

    /// The same on an open table, with nothing done to the skeleton.
    pub fn for_parts_alone(&self) -> Self {
        let mut given = self.clone();
        let Settings { table, output, .. } = &mut given.settings;
        (*table, output.table, output.crop, output.cut_up) = Default::default();
        given
    }

    /// The same, with the gap and the margins that a layout dictates: left, bottom, right and top.
    pub fn with_gap_and_margins(&self, spacing: Spacing, margins: [Option<f64>; 4]) -> Self {
        let mut given = self.clone();
        let table = &mut given.settings.table;
        [table.margin_left, table.margin_bottom, table.margin_right, table.margin_top] =
            margins.map(|margin| margin.map(Length::mm));
        let process = &mut given.settings.process;
        (process.gap, process.margin) = (Some(Length::mm(spacing.gap)), Some(Length::mm(spacing.margin)));
        given
    }
}

impl Resolved {
    pub fn cost_model(&self) -> CostModel {
        CostModel::new(self.objective, self.route_cost, self.prices)
    }

    pub fn spacing(&self) -> Spacing {
        let Process { kerf, gap, margin, .. } = self.machining.process;
        Spacing { kerf, gap, margin }
    }

    pub fn bed(&self) -> Bed {
        Bed {
            spacing: self.spacing(),
            table: self.table.clone(),
            lead_in: self.machining.process.lead_in,
            pierce_room: self.machining.pierce_room(),
            least_web: self.machining.process.least_web,
            shop_units: self.shop_units,
        }
    }
}

/// An instance is a problem of pure geometry: no kerf, spacing or leads, and distance is its route's only cost.
fn instance_settings() -> Settings {
    let none = Some(Length::mm(0.0));
    let process = ProcessLayer {
        kerf: none,
        gap: none,
        margin: none,
        lead_in: none,
        lead_out: none,
        small_hole: none,
        overburn: none,
        least_web: none,
        pierce_time: Some(0.0),
        passes: Some(1),
        ..ProcessLayer::default()
    };
    let mut settings = Settings { process, ..Settings::default() };
    settings.nest.route_cost = Some(RouteCost::Distance);
    settings.output.rapids = Some(Rapids::Direct);
    settings.output.sequence = Some(Sequence::Shortest);
    settings
}

fn require_workable(machining: &Machining, unit: Unit) -> Result<()> {
    let Process { pierce_height, cut_height, passes, .. } = machining.process;
    let safe_height = machining.machine.safe_height;
    if machining.is_plasma() && safe_height < pierce_height.max(cut_height) {
        refuse!(
            Conflict["safe-height"],
            "a safe-height of {} is below the pierce or cut height, so rapids would drag the torch. Raise it; a number with no unit is {}",
            unit.exactly(safe_height),
            unit.plural()
        );
    }
    if machining.is_plasma() && passes > 1.0 {
        refuse!(
            Conflict["passes"],
            "a plasma arc goes out in its own kerf, so it cannot make {passes} passes. Give --passes 1"
        );
    }
    Ok(())
}

fn assumed(stated: &Settings, machining: &Machining) -> Vec<&'static str> {
    let (process, prices) = (&stated.process, &stated.prices);
    let unset = [
        ("kerf", process.kerf.is_none()),
        ("gap", process.gap.is_none()),
        ("margin", process.margin.is_none()),
        ("lead-in", process.lead_in.is_none()),
        ("feed", process.feed.is_none()),
        ("power", process.power.is_none() && !machining.is_plasma()),
        ("passes", process.passes.is_none() && machining.process.passes > 1.0),
        ("pierce-time", process.pierce_time.is_none()),
        ("pierce-height", process.pierce_height.is_none() && machining.is_plasma()),
        ("cut-height", process.cut_height.is_none() && machining.is_plasma()),
        ("switch-travel", stated.machine.switch_travel.is_none() && machining.is_plasma()),
        ("amps", process.amps.is_none() && machining.is_plasma()),
        ("volts", process.volts.is_none() && machining.is_plasma()),
        ("prices", prices.material_price.is_none() || prices.machine_price.is_none()),
    ];
    unset.into_iter().filter(|setting| setting.1).map(|setting| setting.0).collect()
}
