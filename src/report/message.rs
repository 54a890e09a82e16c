//! A diagnostic as JSON has it, for scripts and for the workbench's page.

use serde::Serialize;

use crate::model::{Code, Diagnostic, Remedy, Severity};

/// More would hide the drawing that they are circled on.
pub const MOST_POINTS: usize = 200;

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Message {
    code: Code,
    severity: Severity,
    /// As the command line words it.
    text: String,
    /// Without its location, and without the remedies that a page makes buttons of.
    message: String,
    file: Option<String>,
    line: Option<usize>,
    part: Option<String>,
    points: Vec<[f64; 2]>,
    remedies: Vec<RemedyRecord>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum RemedyRecord {
    Change { setting: &'static str, value: Option<&'static str> },
    Read { flags: Vec<String>, label: String, gives: String },
    Inspect,
    AddStock,
    NestAgain,
    RenameProgram,
}

impl Message {
    pub fn new(diagnostic: &Diagnostic) -> Self {
        let location = &diagnostic.location;
        Self {
            code: diagnostic.code,
            severity: diagnostic.severity,
            text: diagnostic.to_string(),
            message: diagnostic.message.clone(),
            file: location.file.as_ref().map(|file| file.display().to_string()),
            line: location.line,
            part: location.part.clone(),
            points: location.points.iter().take(MOST_POINTS).map(|at| at.pair()).collect(),
            remedies: diagnostic.remedies.iter().map(RemedyRecord::new).collect(),
        }
    }

    pub fn all<'a>(diagnostics: impl IntoIterator<Item = &'a Diagnostic>) -> Vec<Self> {
        diagnostics.into_iter().map(Self::new).collect()
    }
}

impl RemedyRecord {
    fn new(remedy: &Remedy) -> Self {
        match remedy {
            Remedy::Change(setting) => Self::Change { setting, value: None },
            Remedy::Set(setting, value) => Self::Change { setting, value: Some(value) },
            Remedy::Read(own) => Self::Read { flags: own.flags(), label: own.label(), gives: own.gives.clone() },
            Remedy::ShowErrors | Remedy::TryReadings => Self::Inspect,
            Remedy::AddStock => Self::AddStock,
            Remedy::NestAgain => Self::NestAgain,
            Remedy::RenameProgram => Self::RenameProgram,
        }
    }
}

/// Each as the command line words it.
pub fn texts<'a>(diagnostics: impl IntoIterator<Item = &'a Diagnostic>) -> Vec<String> {
    diagnostics.into_iter().map(Diagnostic::to_string).collect()
}

#[cfg(test)]
mod tests {
    use crate::current::{assert_current, checkout};
    use crate::model::MEANINGS;

    const LIST_STARTS: &str = "## The codes\n";

    #[test]
    fn the_manual_lists_every_code() {
        let page = std::fs::read_to_string(checkout("docs/messages.md")).unwrap();
        let mut wanted = page.split_once(LIST_STARTS).unwrap().0.to_owned() + LIST_STARTS;
        for (group, codes) in MEANINGS {
            wanted += &format!("\n### {group}\n\n| Code | Meaning |\n|---|---|\n");
            for (code, meaning) in *codes {
                wanted += &format!("| `{}` |{meaning} |\n", serde_json::json!(code).as_str().unwrap());
            }
        }
        assert_current("docs/messages.md", &wanted);
    }
}
