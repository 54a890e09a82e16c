//! What is wrong with a program, and where.

use serde::Serialize;

use crate::geometry::Point;
use crate::model::Unit;

/// Findings of one kind beyond this many are counted, not listed.
const LISTED: usize = 25;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    /// The line cannot be interpreted, so the path may not be what is shown.
    Unreadable,
    RapidWithToolOn,
    NoFeed,
    BadArc,
    OffTable,
    OffSheet,
    InClamp,
    EarlyDrop,
    /// A move has power, and the laser has been disarmed.
    NotArmed,
    BadHeight,
    BadPower,
    ToolLeftOn,
    /// A code was read and not acted on.
    NotSimulated,
    CutTwice,
    LeadOutInLoosePiece,
    LowRapid,
    /// The program's own comment says so.
    PierceOnEdge,
    DeepProbe,
    FastProbe,
    WipesZero,
    RelayPower,
    /// A QtPlasmaC material that lacks a value.
    Material,
    MaterialFeed,
    HeightControl,
    WrongProcess,
    NothingCut,
}

impl Kind {
    pub fn is_error(self) -> bool {
        self as u8 <= Self::ToolLeftOn as u8
    }

    /// Whether it shows a fault in the post that wrote the program, whatever the job.
    pub fn is_of_post(self) -> bool {
        self == Self::NotArmed || (Self::DeepProbe as u8..=Self::WrongProcess as u8).contains(&(self as u8))
    }
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub kind: Kind,
    pub line: usize,
    pub at: Option<Point>,
    pub message: String,
    /// On the last listed of its kind: how many more there are.
    pub more: usize,
    /// In which its place is shown.
    unit: Unit,
}

impl std::fmt::Display for Finding {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let at = self.at.map_or(String::new(), |at| format!(", at {}", self.unit.place(at)));
        let more = if self.more > 0 { format!(" (and {} more like it)", self.more) } else { String::new() };
        write!(f, "line {}{at}: {}{more}", self.line, self.message)
    }
}

#[derive(Default)]
pub struct Findings {
    /// Of the lengths in messages.
    pub unit: Unit,
    list: Vec<Finding>,
    /// For each kind: how many are listed, and which is the last.
    listed: [(usize, usize); Kind::NothingCut as usize + 1],
}

impl Findings {
    pub fn new(unit: Unit) -> Self {
        Self { unit, ..Self::default() }
    }

    pub fn add(&mut self, kind: Kind, line: usize, at: Option<Point>, message: impl FnOnce() -> String) {
        let (count, last) = &mut self.listed[kind as usize];
        if *count == LISTED {
            self.list[*last].more += 1;
        } else {
            (*count, *last) = (*count + 1, self.list.len());
            self.list.push(Finding { kind, line, at, message: message(), more: 0, unit: self.unit });
        }
    }

    pub fn says(&self, message: &str) -> bool {
        self.list.iter().any(|finding| finding.message == message)
    }

    /// Errors first, each group by line.
    pub fn finish(mut self) -> Vec<Finding> {
        self.list.sort_by_key(|finding| (!finding.kind.is_error(), finding.line));
        self.list
    }
}
