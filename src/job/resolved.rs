//! The settings that were given, resolved once into the values that a job runs with.

use super::batch::Spacing;
use super::length::Length;
use super::machining::Machining;
use super::presets::Preset;
use super::settings::{Objective, Prices, Process, ProcessLayer, Rapids, RouteCost, Settings};
use crate::drawing::Unit;
use crate::error::{Result, refuse};
use crate::geometry::Point;

/// Unless its depth is given, a probe may go at least this far past where its switch should trip.
const PAST_THE_SWITCH: f64 = 5.0;

/// What the user said, by flag or in files, as against what a preset fills in.
#[derive(Clone, Debug, Default)]
pub struct Given {
    pub settings: Settings,
    /// The parts come from instance files, which bring settings of their own.
    pub from_instances: bool,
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
    pub table: Option<Point>,
    /// The main settings that came from the preset.
    pub assumed: Vec<&'static str>,
}

impl Given {
    pub fn resolve(&self, preset: &Preset) -> Result<Resolved> {
        let implied = if self.from_instances { instance_settings() } else { Settings::default() };
        let stated = self.settings.clone().over(implied);
        let mut settings = stated.clone().over(preset.settings());
        let usual = settings.machine.resolve()?;
        settings
            .machine
            .probe_depth
            .get_or_insert(Length(usual.probe_depth.max(usual.switch_travel + PAST_THE_SWITCH)));
        let machining = Machining {
            tool: preset.tool,
            process: settings.process.resolve()?,
            machine: settings.machine.resolve()?,
            lead_style: settings.output.lead_style.unwrap_or_default(),
            rapids: settings.output.rapids.unwrap_or_default(),
            air_assist: settings.output.air_assist.unwrap_or(true),
        };
        let units = settings.output.units.unwrap_or_default();
        if !matches!(units, Unit::Millimetre | Unit::Inch) {
            refuse!("no controller takes programs in {}. Give --units mm or --units in", units.name());
        }
        require_workable(&machining)?;
        Ok(Resolved {
            preset: preset.clone(),
            machining,
            prices: settings.prices.resolve()?,
            objective: settings.nest.objective.unwrap_or_default(),
            route_cost: settings.nest.route_cost.unwrap_or_default(),
            units,
            table: settings.output.table.map(|size| size.0),
            assumed: assumed(&stated, &machining),
        })
    }

    /// The same, with the gap and the margin that a layout dictates.
    pub fn with_gap_and_margin(&self, spacing: Spacing) -> Self {
        let mut given = self.clone();
        let process = &mut given.settings.process;
        (process.gap, process.margin) = (Some(Length(spacing.gap)), Some(Length(spacing.margin)));
        given
    }
}

impl Resolved {
    pub fn spacing(&self) -> Spacing {
        let Process { kerf, gap, margin, .. } = self.machining.process;
        Spacing { kerf, gap, margin }
    }
}

/// An instance is a problem of pure geometry: no kerf, spacing or leads, and distance is its route's only cost.
fn instance_settings() -> Settings {
    let none = Some(Length(0.0));
    let process = ProcessLayer {
        kerf: none,
        gap: none,
        margin: none,
        lead_in: none,
        lead_out: none,
        small_hole: none,
        overburn: none,
        pierce_time: Some(0.0),
        passes: Some(1),
        ..ProcessLayer::default()
    };
    let mut settings = Settings { process, ..Settings::default() };
    settings.nest.route_cost = Some(RouteCost::Distance);
    settings.output.rapids = Some(Rapids::Direct);
    settings
}

fn require_workable(machining: &Machining) -> Result<()> {
    let Process { pierce_height, cut_height, passes, .. } = machining.process;
    let safe_height = machining.machine.safe_height;
    if machining.is_plasma() && safe_height < pierce_height.max(cut_height) {
        refuse!(
            "a safe-height of {safe_height} mm is below the pierce or cut height, so rapids would drag the torch. Raise it; a number with no unit is millimetres"
        );
    }
    if machining.is_plasma() && passes > 1.0 {
        refuse!("a plasma arc goes out in its own kerf, so it cannot make {passes} passes. Give --passes 1");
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
