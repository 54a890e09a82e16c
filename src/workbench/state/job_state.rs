//! What is known of a job besides its settings and its layout: whether it is booked, and any list that is yet to be read.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::folder::RACK_FILE;
use crate::confine::is_inside;
use crate::input;
use crate::model::{Code, Result};
use crate::rack::{Rack, Ticket};

const FILE: &str = ".state";
const VERSION: u32 = 1;

#[derive(Clone, Serialize, Deserialize)]
pub struct JobState {
    version: u32,
    pub booked: Option<Booked>,
    /// The name of a list or a zip whose columns or drawings are not all known.
    pub waiting: Option<String>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Booked {
    pub date: String,
    /// If it is from a rack.
    pub ticket: Option<Ticket>,
}

impl Default for JobState {
    fn default() -> Self {
        Self { version: VERSION, booked: None, waiting: None }
    }
}

impl JobState {
    pub fn file(job: &Path) -> PathBuf {
        job.join(FILE)
    }

    pub fn read(job: &Path) -> Result<Self> {
        let path = Self::file(job);
        if !path.exists() {
            return Ok(Self::default());
        }
        let state = serde_json::from_slice::<Self>(&input::read_bytes(&path, input::SMALL_FILE_MB)?).ok();
        state.filter(|own| own.version == VERSION).ok_or_else(|| {
            Code::NewerFormat
                .error_in(&path, "is damaged, or is of a later nestcut. Upgrade nestcut, or delete that file")
        })
    }

    pub fn bytes(&self) -> Vec<u8> {
        serde_json::json!(self).to_string().into_bytes()
    }

    /// The rack has the last word, since a booking can be undone there. One that is not at hand undoes nothing.
    pub fn booking(&self, job: &Path) -> Option<&Booked> {
        let stands = |ticket: &Ticket| Rack::open(&rack_of(ticket, job)).and_then(|rack| rack.has_booked(ticket));
        self.booked.as_ref().filter(|own| own.ticket.as_ref().is_none_or(|ticket| stands(ticket).unwrap_or(true)))
    }
}

/// The folder may have been moved since the `job` was nested.
pub fn rack_of(ticket: &Ticket, job: &Path) -> PathBuf {
    let named = PathBuf::from(&ticket.path);
    if is_inside(&named) && named.exists() { named } else { job.with_file_name(RACK_FILE) }
}
