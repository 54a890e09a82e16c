//! A post's `[read]` table: how its controller behaves, as far as the dry run needs to know.

use std::str::FromStr;

use serde::Deserialize;

use crate::text::excerpt;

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

/// Words such as `M62 P3`. A letter with no number has NaN.
#[derive(Clone, Deserialize)]
#[serde(try_from = "String")]
pub struct MachineCode {
    pub text: String,
    pub words: Vec<(u8, f64)>,
}

impl FromStr for MachineCode {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let word = |word: &str| {
            let (letter, number) = word.split_at_checked(1)?;
            let letter = Some(letter.as_bytes()[0].to_ascii_uppercase()).filter(|letter| !letter.is_ascii_digit())?;
            Some((letter, if number.is_empty() { f64::NAN } else { number.parse().ok()? }))
        };
        let words: Option<Vec<_>> = text.split_whitespace().map(word).collect();
        let words = words.filter(|words| !words.is_empty());
        let words = words.ok_or_else(|| format!("`{}` is no code like M3 or M62 P3", excerpt(text)))?;
        Ok(Self { text: text.trim().to_ascii_uppercase(), words })
    }
}

impl TryFrom<String> for MachineCode {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}
