//! The settings that were given, resolved once into the values that a job runs with.

use std::collections::BTreeMap;

use super::given::{Given, Origin, Source};
use super::layers::{ProcessLayer, Settings};
use super::presets::Preset;
use crate::job::lists::chart::Material;
use crate::model::{
    Bed, CostModel, Entry, LeadStyle, Length, Machining, Number, Objective, Prices, Process, Rapids, Result, RouteCost,
    Sequence, SheetSide, Size, Spacing, Table, Tool, ToolRules, Unit, refuse,
};

/// Unless its depth is given, a probe may go at least this far past where its switch should trip.
const PAST_THE_SWITCH: f64 = 5.0;

/// However quick a pierce is, it leaves a mark. Sharing a shorter edge does not make up for that.
const LEAST_SHARED: f64 = 25.0;

/// A skeleton that is cut up at all is cut into pieces of a size within these.
const PIECE_SIZES: std::ops::RangeInclusive<f64> = 50.0..=10_000.0;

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
    pub fill_from: Option<SheetSide>,
    pub material: Option<Material>,
    /// By the names of their flags. A setting that is not here has its own default.
    pub origins: BTreeMap<String, Origin>,
    /// The main settings that came from the preset.
    pub assumed: Vec<&'static str>,
}

impl Given {
    pub fn resolve(&self, preset: &Preset) -> Result<Resolved> {
        let mut all = self.clone();
        if self.from_instances {
            all.stack_on(Source::Instance, instance_settings());
        }
        if let Some(material) = &self.material {
            all.stack_on(Source::Chart, Settings { process: material.process.clone(), ..Settings::default() });
        }
        let stated = all.settings().clone();
        if let Some(machine) = self.timing.clone() {
            all.stack_on(Source::Post, Settings { machine, ..Settings::default() });
        }
        all.stack_on(Source::Preset, preset.settings(self.material.as_ref().map(|own| own.thickness)));
        let mut settings = all.settings().clone();
        let usual = settings.machine.resolve()?;
        settings
            .machine
            .probe_depth
            .get_or_insert(Length::mm(usual.probe_depth.max(usual.switch_travel + PAST_THE_SWITCH)));
        let cut_up = settings.output.cut_up.filter(|size| size.value() != 0.0);
        let usual_sequence = if preset.tool == Tool::Plasma { Sequence::Parts } else { Sequence::Shortest };
        let process = settings.process.resolve()?;
        // Someone who asks for curved leads would get none at a corner.
        let starts_at_corners = preset.tool == Tool::Plasma && stated.output.lead_style != Some(LeadStyle::Arc);
        let machining = Machining {
            entry: settings.output.start.unwrap_or(if starts_at_corners { Entry::Corner } else { Entry::Anywhere }),
            overscan: settings.output.overscan.map(|own| own.within("overscan", 0.0..=200.0)).transpose()?,
            hatch_angle: settings.output.hatch_angle.unwrap_or(0.0).within("hatch-angle", -360.0..=360.0)?,
            sequence: settings.output.sequence.unwrap_or(usual_sequence),
            crop: settings.output.crop.unwrap_or(cut_up.is_some()),
            cut_up: cut_up.map(|size| size.within("cut-up", PIECE_SIZES)).transpose()?,
            tool: preset.tool,
            times_own_heights: self.timing.is_some(),
            process,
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
            fill_from: settings.nest.fill_from,
            material: self.material.clone(),
            origins: all.origins(),
            assumed: assumed(&stated, &machining),
        })
    }
}

impl Resolved {
    /// The material's, or that which the preset's values are for.
    pub fn thickness(&self) -> f64 {
        self.material.as_ref().map_or(self.preset.thickness, |own| own.thickness)
    }

    /// A narrower web of a part burns away, or falls apart.
    pub fn least_web(&self) -> f64 {
        self.machining.process.least_web.max(self.machining.process.kerf)
    }

    pub fn source_of(&self, name: &str) -> Option<Source> {
        self.origins.get(name).map(|origin| origin.source)
    }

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
            rules: self.tool_rules(),
            fill_from: self.fill_from,
            seen_from: SheetSide::Left,
            shop_units: self.shop_units,
        }
    }

    fn tool_rules(&self) -> ToolRules {
        let (machining, pace) = (&self.machining, self.machining.pace());
        let least_shared = LEAST_SHARED.max(pace.per_pierce / pace.per_millimetre);
        ToolRules {
            corner_loop: machining.process.corner_loop,
            // A route that is measured by distance has its pierces for nothing.
            least_shared: if self.route_cost == RouteCost::Time { least_shared } else { 0.0 },
            starts_from_edges: machining.starts_from_edges(),
            hatch_angle: machining.hatch_angle,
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
            "a safe-height of {} is below the pierce or cut height, so rapids would drag the torch. \
             Raise it; a number with no unit is {}",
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
