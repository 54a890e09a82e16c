//! The numeric settings, each with its meaning, its default and its range.
//!
//! The list is given to a macro twice: here for the values that a job runs with, and in `job::settings` for the flags and
//! keys that state them.

use serde::Serialize;

use super::units::Unit;

macro_rules! numeric_settings {
    ($declare:ident) => {
        $declare! {
            /// How the material is cut. Lengths are millimetres, feeds millimetres a minute.
            Process from ProcessLayer, "Process" {
                /// The cut's width
                kerf: Length as "W" = 0.0, 0.0..=50.0;
                /// The web left standing between two kerfs; 0 is common-line cutting
                gap: Length as "G" = 0.0, 0.0..=1000.0;
                /// From the sheet's edge to the nearest centre line
                margin: Length as "M" = 0.0, 0.0..=10_000.0;
                /// Cutting speed: a length a minute, or with a unit as in 120ipm or 50mm/s
                feed: Feed as "F" = 1000.0, LayerValues::FEEDS;
                /// Laser power, in percent
                power: f64 as "P" = 100.0, LayerValues::POWERS;
                /// How many times each cut is made
                passes: u32 as "N" = 1.0, LayerValues::PASSES;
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
                /// The narrowest web that survives the cut: within a part, and with common lines between two edges that are not shared
                least_web: Length as "W" = 0.0, 0.0..=100.0;
                /// Up to this many outlines on one pierce, linked through scrap
                chain: u32 as "N" = 1.0, 0.0..=100.0;
                /// Tabs that hold each part
                tabs: u32 as "N" = 0.0, 0.0..=100.0;
                /// Only parts whose longest side is under this get tabs; 0 is all
                tabs_under: Length as "L" = 0.0, 0.0..=100_000.0;
                /// A slug whose longest side is over this gets tabs too; 0 is none
                slug_tabs: Length as "L" = 0.0, 0.0..=100_000.0;
                /// The width of material that a tab leaves
                tab_width: Length as "W" = 0.5, 0.05..=100.0;
                /// The speed in sharp corners and tight arcs, in percent
                corner_speed: f64 as "P" = 100.0, 10.0..=100.0;
                /// Run past sharp outer corners in a loop of this radius; 0 is none
                corner_loop: Length as "R" = 0.0, 0.0..=100.0;
                /// Keep each part this far from the one that was cut before it, while any such part is left
                heat_distance: Length as "D" = 0.0, 0.0..=100_000.0;
                /// Holes that are narrower than this cut badly, and are reported
                least_hole: Length as "D" = 0.0, 0.0..=1000.0;
                /// Plasma: holes under this diameter are cut slowly, with height control off
                small_hole: Length as "D" = 0.0, 0.0..=1000.0;
                /// Plasma: the speed in small holes, in percent
                small_hole_speed: f64 as "P" = 60.0, 10.0..=100.0;
                /// How far the cut runs on past its start: in a small hole with plasma, in every loop with a laser
                overburn: Length as "L" = 0.0, 0.0..=50.0;
                /// Marking speed, a minute
                mark_feed: Feed as "F" = 3000.0, LayerValues::FEEDS;
                /// Marking power, in percent
                mark_power: f64 as "P" = 15.0, LayerValues::POWERS;
                /// Plasma: the torch's height while piercing
                pierce_height: Length as "H" = 3.8, 0.0..=100.0;
                /// Plasma: the torch's height while cutting
                cut_height: Length as "H" = 1.5, 0.0..=100.0;
                /// Plasma: the cutting current
                amps: f64 as "A" = 45.0, 5.0..=1000.0;
                /// Plasma: the arc voltage that height control holds
                volts: f64 as "V" = 128.0, 30.0..=400.0;
                /// Plasma: 0 keeps height control off in every cut
                height_control: u32 as "N" = 1.0, 0.0..=1.0;
                /// Plasma: 1 is plate that is too thick to pierce, so each cut starts from the sheet's edge or an old kerf
                edge_start: u32 as "N" = 0.0, 0.0..=1.0;
                /// Plasma: how far the torch moves to and fro along the lead while it pierces; 0 is not at all
                wiggle: Length as "L" = 0.0, 0.0..=50.0;
                /// Plasma: the height to jump to after piercing, in percent of the pierce height; 0 is none
                puddle_jump: f64 as "P" = 0.0, 0.0..=1000.0;
                /// Plasma: the seconds for which the torch stays at that height
                puddle_jump_time: f64 as "S" = 0.0, 0.0..=120.0;
                /// QtPlasmaC: the seconds for which the torch stays on at the end of a cut
                end_pause: f64 as "S" = 0.0, 0.0..=120.0;
                /// QtPlasmaC: the gas pressure of a Powermax, in its own unit; 0 is automatic
                gas_pressure: f64 as "P" = 0.0, 0.0..=1000.0;
                /// QtPlasmaC: the cut mode of a Powermax: 1 is normal, 2 a constant pilot arc and 3 gouging
                cut_mode: u32 as "N" = 1.0, 1.0..=3.0;
                /// QtPlasmaC: the number of a material in the controller, to use in place of these values; 0 is none
                stored_material: u32 as "N" = 0.0, 0.0..=999_999.0;
            }
        }

        $declare! {
            /// How the table moves.
            Machine from MachineLayer, "Machine" {
                /// Rapid speed, a minute
                rapid: Feed as "F" = 10_000.0, 1.0..=1_000_000.0;
                /// Acceleration, as a length a second squared
                acceleration: Length as "A" = 1000.0, 1.0..=1_000_000.0;
                /// How far a corner may be rounded when its speed is worked out (GRBL's junction deviation)
                cornering: Length as "D" = 0.02, 0.0..=10.0;
                /// Seconds spent on probing, lowering and lifting for each pierce [default: as the program's own Z moves take]
                lift_time: f64 as "S" = 0.0, 0.0..=120.0;
                /// The seconds of that which a skipped probe saves
                probe_time: f64 as "S" = 0.0, 0.0..=120.0;
                /// Plasma: a pierce within this distance of the last probe makes none of its own; 0 always probes
                skip_probe: Length as "D" = 0.0, 0.0..=1000.0;
                /// The head's height during rapids; 0 is a laser with no Z axis
                safe_height: Length as "H" = 0.0, 0.0..=500.0;
                /// Plasma: the height to come down to by a rapid before each probe but the first; 0 probes from the safe height
                probe_height: Length as "H" = 15.0, 0.0..=500.0;
                /// The speed of lowering and of the first probe, a minute
                plunge_feed: Feed as "F" = 600.0, 1.0..=100_000.0;
                /// The speed of the second probe, a minute
                probe_feed: Feed as "F" = 100.0, 1.0..=100_000.0;
                /// How far under Z zero a probe may go [default: 10, more for a long switch travel]
                probe_depth: Length as "D" = 10.0, 0.0..=500.0;
                /// How far a floating head moves before its switch trips
                switch_travel: Length as "L" = 1.0, 0.0..=50.0;
                /// The distance between the table's slats, for a warning of pieces that can tip or fall; 0 is not known
                slat_pitch: Length as "D" = 0.0, 0.0..=2000.0;
                /// The S value of full power; 0 takes the post-processor's
                full_power: f64 as "S" = 0.0, 0.0..=100_000.0;
            }
        }

        $declare! {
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
                /// The least that a quote charges for an order
                minimum_charge: f64 as "PRICE" = 0.0, 0.0..=1e9;
            }
        }
    };
}
pub(crate) use numeric_settings;

macro_rules! resolved {
    ($(#[$about:meta])* $resolved:ident from $layer:ident, $heading:literal {
        $(#[doc = $doc:literal] $name:ident: $kind:ty as $value:literal = $default:expr, $range:expr;)*
    }) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, Serialize)]
        pub struct $resolved {
            $(#[doc = $doc] pub $name: f64,)*
        }
    };
}
numeric_settings!(resolved);

impl Prices {
    pub fn of_square_millimetre(&self) -> f64 {
        self.material_price / Unit::Metre.millimetres().powi(2)
    }
}
