//! What is wrong with a program, and where.

use rustc_hash::FxHashMap;
use std::path::Path;

use crate::geometry::Point;
use crate::model::{Code, Diagnostic, Severity, Unit};

/// Findings of one kind beyond this many are counted, not listed.
const LISTED: usize = 25;

/// These spoil the work or the machine. The other findings are warnings.
const ERRORS: [Code; 13] = [
    Code::Unreadable,
    Code::Refused,
    Code::RapidWithToolOn,
    Code::NoFeed,
    Code::BadArc,
    Code::OffTable,
    Code::OffSheet,
    Code::InClamp,
    Code::EarlyDrop,
    Code::NotArmed,
    Code::BadHeight,
    Code::BadPower,
    Code::ToolLeftOn,
];
/// These show a fault in the post that wrote the program, whatever the job.
const OF_POST: [Code; 9] = [
    Code::NotArmed,
    Code::DeepProbe,
    Code::FastProbe,
    Code::WipesZero,
    Code::RelayPower,
    Code::Material,
    Code::MaterialFeed,
    Code::HeightControl,
    Code::WrongProcess,
];

#[derive(Clone, Debug)]
pub struct Finding {
    pub code: Code,
    pub line: usize,
    pub at: Option<Point>,
    pub message: String,
    /// On the last listed of its kind: how many more there are.
    pub more: usize,
    /// In which its place is shown.
    unit: Unit,
}

impl Finding {
    pub fn is_error(&self) -> bool {
        ERRORS.contains(&self.code)
    }

    pub fn is_of_post(&self) -> bool {
        OF_POST.contains(&self.code)
    }

    pub fn severity(&self) -> Severity {
        if self.is_error() { Severity::Error } else { Severity::Warning }
    }

    pub fn diagnostic(&self, program: impl AsRef<Path>) -> Diagnostic {
        self.code.of(self.severity(), self.words()).in_file(program).at_line(self.line).at(self.at)
    }

    fn words(&self) -> String {
        let at = self.at.map_or(String::new(), |at| format!("at {}: ", self.unit.place(at)));
        let more = if self.more > 0 { format!(" (and {} more like it)", self.more) } else { String::new() };
        format!("{at}{}{more}", self.message)
    }
}

impl std::fmt::Display for Finding {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "line {}{} {}", self.line, if self.at.is_some() { "," } else { ":" }, self.words())
    }
}

#[derive(Default)]
pub struct Findings {
    /// Of the lengths in messages.
    pub unit: Unit,
    list: Vec<Finding>,
    /// For each kind: how many are listed, and which is the last.
    listed: FxHashMap<Code, (usize, usize)>,
}

impl Findings {
    pub fn new(unit: Unit) -> Self {
        Self { unit, ..Self::default() }
    }

    pub fn add(&mut self, code: Code, line: usize, at: Option<Point>, message: impl FnOnce() -> String) {
        let (count, last) = self.listed.entry(code).or_default();
        if *count == LISTED {
            self.list[*last].more += 1;
        } else {
            (*count, *last) = (*count + 1, self.list.len());
            self.list.push(Finding { code, line, at, message: message(), more: 0, unit: self.unit });
        }
    }

    pub fn says(&self, message: &str) -> bool {
        self.list.iter().any(|finding| finding.message == message)
    }

    /// Errors first, each group by line.
    pub fn finish(mut self) -> Vec<Finding> {
        self.list.sort_by_key(|finding| (!finding.is_error(), finding.line));
        self.list
    }
}
