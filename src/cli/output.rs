//! Text for the terminal, and for pipes that may close.

use std::io::{ErrorKind, Write};
use std::sync::OnceLock;

use crate::files::{Outputs, Stale};
use crate::model::{Code, Diagnostic, Remedy, Result, Severity, warning};
use crate::report::Message;
use crate::text::printable;

/// A reader that has seen enough and closed the pipe is no fault.
pub fn print(text: &str) -> Result<bool> {
    let mut out = std::io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Code::SystemFault.error(format!("standard output cannot be written: {error}")))
        }
        _ => Ok(true),
    }
}

/// How warnings and errors are written to standard error.
#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
pub enum MessageFormat {
    #[default]
    Text,
    Json,
}

static MESSAGE_FORMAT: OnceLock<MessageFormat> = OnceLock::new();

/// For the rest of the process.
pub fn tell_in(format: MessageFormat) {
    MESSAGE_FORMAT.get_or_init(|| format);
}

pub fn tell(diagnostic: &Diagnostic) {
    let line = match (MESSAGE_FORMAT.get(), diagnostic.severity, &diagnostic.remedies[..]) {
        (Some(MessageFormat::Json), ..) => serde_json::json!(Message::new(diagnostic)).to_string(),
        (_, Severity::Note, [Remedy::Read(reading)]) => {
            let file = diagnostic.location.file.clone().unwrap_or_default();
            format!("remedy: {}: {reading}", file.display())
        }
        (_, severity, _) => format!("{}: {diagnostic}", severity.name()),
    };
    let lines: Vec<String> = line.lines().map(printable).collect();
    // There is nowhere left to report a failure of this.
    let _ = writeln!(std::io::stderr(), "{}", lines.join("\n"));
}

pub fn json(value: &impl serde::Serialize) -> String {
    serde_json::to_string_pretty(value).expect("reports have only string keys") + "\n"
}

/// Writes the files, and says what became of an earlier run's.
pub fn commit(outputs: Outputs) -> Result<()> {
    for stale in outputs.commit()? {
        match stale {
            Stale::Removed(path) => {
                tell(&Code::StaleFile.note(format!("removed {}, from an earlier run", path.display())))
            }
            Stale::Kept(path) => {
                let why = "is from an earlier run, but has been changed since and is kept. Do not use it by mistake";
                tell(&warning!(StaleFile, "{} {why}", path.display()));
            }
        }
    }
    Ok(())
}

pub fn tells_json() -> bool {
    MESSAGE_FORMAT.get() == Some(&MessageFormat::Json)
}
