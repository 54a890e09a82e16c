//! The one kind of message: what is wrong or worth knowing, where, and what to do about it.

mod codes;
mod remedy;

use std::fmt::{self, Display};
use std::path::{Path, PathBuf};

use serde::Serialize;

pub use codes::Code;
#[cfg(test)]
pub use codes::MEANINGS;
pub use remedy::{OtherReading, ReadAs, Remedy};

use crate::geometry::Point;

pub type Result<T, E = Diagnostic> = std::result::Result<T, E>;

#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
    pub code: Code,
    pub severity: Severity,
    /// Without its location. It is empty if the remedy is all that there is to say.
    pub message: String,
    pub location: Box<Location>,
    /// The likeliest first.
    pub remedies: Vec<Remedy>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "kebab-case")]
pub enum Severity {
    Error,
    Warning,
    Note,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Location {
    pub file: Option<PathBuf>,
    pub line: Option<usize>,
    pub part: Option<String>,
    /// In millimetres: from a drawing's own origin, or in a program's coordinates.
    pub points: Vec<Point>,
}

impl Code {
    pub fn error(self, message: impl Display) -> Diagnostic {
        self.of(Severity::Error, message)
    }

    pub fn error_in(self, file: &Path, message: impl Display) -> Diagnostic {
        self.error(message).in_file(file)
    }

    pub fn warning(self, message: impl Display) -> Diagnostic {
        self.of(Severity::Warning, message)
    }

    pub fn note(self, message: impl Display) -> Diagnostic {
        self.of(Severity::Note, message)
    }

    pub fn of(self, severity: Severity, message: impl Display) -> Diagnostic {
        let message = message.to_string();
        Diagnostic { code: self, severity, message, location: Box::default(), remedies: Vec::new() }
    }
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
        }
    }
}

impl Diagnostic {
    /// A file that it has already is the one at fault, and stays.
    pub fn in_file(mut self, file: impl AsRef<Path>) -> Self {
        self.location.file.get_or_insert_with(|| file.as_ref().to_owned());
        self
    }

    pub fn at_line(mut self, line: usize) -> Self {
        self.location.line = Some(line);
        self
    }

    pub fn of_part(mut self, name: &str) -> Self {
        self.location.part = Some(name.into());
        self
    }

    pub fn at(mut self, points: impl IntoIterator<Item = Point>) -> Self {
        self.location.points.extend(points);
        self
    }

    pub fn with(mut self, remedy: Remedy) -> Self {
        self.remedies.push(remedy);
        self
    }

    /// With the settings that its message says to change.
    pub fn changing(mut self, settings: impl IntoIterator<Item = &'static str>) -> Self {
        self.remedies.extend(settings.into_iter().map(Remedy::Change));
        self
    }

    /// The same fault, told within another sentence.
    pub fn retold(self, sentence: impl FnOnce(&Self) -> String) -> Self {
        let (message, mut remedies) = (sentence(&self), self.remedies);
        remedies.retain(|remedy| remedy.ending().is_empty());
        Self { message, remedies, location: Box::default(), ..self }
    }

    pub fn into_warning(self) -> Self {
        Self { severity: Severity::Warning, ..self }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// As the command line words it, but for the file's name.
    pub fn within_file(&self) -> String {
        // A program's line runs on into the place: `line 7, at (3, 4): `.
        let mark = if self.location.points.is_empty() { ':' } else { ',' };
        let line = self.location.line.map(|line| format!("line {line}{mark} ")).unwrap_or_default();
        let part = self.location.part.as_ref().map(|part| format!("{part}: ")).unwrap_or_default();
        let endings: String = self.remedies.iter().map(Remedy::ending).collect();
        let endings = if self.message.is_empty() { endings.trim_start() } else { &endings };
        format!("{line}{part}{}{endings}", self.message)
    }
}

/// As the command line words it.
impl Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.location.file.iter().try_for_each(|file| write!(f, "{}: ", file.display()))?;
        f.write_str(&self.within_file())
    }
}

/// Returns early with an error of that code. The settings that its message says to change may follow in brackets.
macro_rules! refuse {
    ($code:ident $([$($setting:literal),*])?, $($message:tt)*) => {
        return Err($crate::model::Code::$code.error(format!($($message)*))$(.changing([$($setting),*]))?)
    };
}

/// A warning, given as for [`refuse`].
macro_rules! warning {
    ($code:ident $([$($setting:literal),*])?, $($message:tt)*) => {
        $crate::model::Code::$code.warning(format!($($message)*))$(.changing([$($setting),*]))?
    };
}
pub(crate) use {refuse, warning};
