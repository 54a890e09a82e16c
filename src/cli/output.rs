//! Text for the terminal, and for pipes that may close.

use std::fmt::Display;
use std::io::{ErrorKind, Write};

use crate::error::{Error, Result};
use crate::files::{Outputs, Stale};
use crate::text::printable;

/// A reader that has seen enough and closed the pipe is no fault.
pub fn print(text: &str) -> Result<bool> {
    let mut out = std::io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::Job(format!("standard output cannot be written: {error}")))
        }
        _ => Ok(true),
    }
}

pub fn tell(kind: &str, message: &dyn Display) {
    let lines: Vec<String> = message.to_string().lines().map(printable).collect();
    // There is nowhere left to report a failure of this.
    let _ = writeln!(std::io::stderr(), "{kind}: {}", lines.join("\n"));
}

pub fn json(value: &impl serde::Serialize) -> String {
    serde_json::to_string_pretty(value).expect("reports have only string keys") + "\n"
}

/// Writes the files, and says what became of an earlier run's.
pub fn commit(outputs: Outputs) -> Result<()> {
    for stale in outputs.commit()? {
        match stale {
            Stale::Removed(path) => tell("note", &format!("removed {}, from an earlier run", path.display())),
            Stale::Kept(path) => {
                let why = "is from an earlier run, but has been changed since and is kept. Do not use it by mistake";
                tell("warning", &format!("{} {why}", path.display()));
            }
        }
    }
    Ok(())
}
