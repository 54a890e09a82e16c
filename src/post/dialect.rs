//! A post's `[read]` table: how its controller behaves, as far as the dry run needs to know.

use serde::Deserialize;

use super::accepts::Accepts;
use super::machine_code::MachineCode;

/// Each code is words that must stand together on a line.
#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Dialect {
    pub beam: Beam,
    pub tool_on: Vec<MachineCode>,
    pub tool_off: Vec<MachineCode>,
    pub mark_on: Vec<MachineCode>,
    /// The torch goes out while the head moves on.
    pub coast: Vec<MachineCode>,
    /// Codes that change nothing in the path.
    pub harmless: Vec<MachineCode>,
    /// Codes whose whole line only sets values in the controller.
    pub sets_values: Vec<MachineCode>,
    pub height_off: Vec<MachineCode>,
    pub height_on: Vec<MachineCode>,
    /// Codes that choose the process for marking, and for cutting.
    pub mark_process: Vec<MachineCode>,
    pub cut_process: Vec<MachineCode>,
    /// Codes that only a program for GRBL's laser mode would use.
    pub laser_mode: Vec<MachineCode>,
    /// Any one of these shows that a program is in this dialect.
    pub signature: Vec<MachineCode>,
    /// So does any of these texts.
    pub mentions: Vec<String>,
    /// Power rides with the moves: a rapid is dark, and an S word alone lights the tool again.
    pub inline_power: bool,
    /// But not after a tool-off code.
    pub off_disarms: bool,
    /// The millimetres by which an arc's two radii may differ, in a millimetre program and in an inch one.
    pub arc_tolerance: Option<[f64; 2]>,
    /// An S word must be under this.
    pub power_limit: Option<f64>,
    /// The controller has a feed of its own, so a program needs none.
    pub own_feed: bool,
    /// QtPlasmaC's materials.
    pub materials: bool,
    /// Z is zeroed with G92 where a probe stops, within soft limits.
    pub floating_head: bool,
    /// Every program is measured from where the head stands.
    pub starts_at_head: bool,
    /// The code that ends a program, if there is one.
    pub end: Option<String>,
    /// Codes after which an S word lasts, where it otherwise lasts for one move.
    pub keeps_power: Vec<MachineCode>,
    /// Characters that act as they arrive, even in a comment. If there are any, so may all that are not ASCII.
    pub live_characters: String,
    /// The seconds after which the controller puts out a beam that is at rest.
    pub longest_rest: Option<f64>,
    /// If it is left out, no line that can be read is refused.
    pub accepts: Option<Accepts>,
}

/// What lights the tool.
#[derive(Clone, Copy, Default, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Beam {
    /// The tool-on codes.
    #[default]
    Switched,
    /// Every feed move, at the last power that was given.
    Motion,
    /// Every feed move that has a power of its own.
    EachMove,
}

impl Dialect {
    pub fn fires_by_motion(&self) -> bool {
        self.beam != Beam::Switched
    }

    /// As in printers' firmware, where an M code takes all the other words for itself.
    pub fn has_one_command_a_line(&self) -> bool {
        self.inline_power || self.fires_by_motion()
    }

    /// `has` says whether a line has any of some codes.
    pub fn switches_on(&self, has: impl Fn(&[MachineCode]) -> bool) -> bool {
        has(&self.tool_on) || has(&self.mark_on)
    }

    pub fn switches(&self, has: impl Fn(&[MachineCode]) -> bool) -> bool {
        self.switches_on(&has) || has(&self.tool_off)
    }

    /// Whether it has a code that is known to leave the path and the tool alone.
    pub fn knows(&self, has: impl Fn(&[MachineCode]) -> bool) -> bool {
        [&self.harmless, &self.height_off, &self.height_on, &self.mark_process, &self.cut_process]
            .iter()
            .any(|codes| has(codes))
    }
}

impl Dialect {
    /// The user's codes for the tool stand in place of its own.
    pub fn name_codes(&mut self, on: &[MachineCode], off: &[MachineCode], harmless: &[MachineCode]) {
        if !on.is_empty() {
            (self.tool_on, self.tool_off, self.beam) = (on.into(), off.into(), Beam::Switched);
        }
        self.harmless.extend(harmless.iter().cloned());
        if let Some(accepts) = &mut self.accepts {
            [on, off, harmless].into_iter().for_each(|codes| accepts.allow(codes));
        }
    }
}
