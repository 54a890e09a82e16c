//! The error that the library gives its callers.

use std::path::PathBuf;

use crate::model::{Code, Diagnostic};

/// Why a job could not be done. The message is written for the operator.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file cannot be read, understood or written.
    #[error("{}: {message}", path.display())]
    File {
        /// The file at fault.
        path: PathBuf,
        /// The place, the cause and the remedy.
        message: String,
    },
    /// The settings or the parts make no job that can be cut.
    #[error("{0}")]
    Job(String),
}

impl Error {
    pub(crate) fn of(diagnostic: Diagnostic) -> Self {
        match &diagnostic.location.file {
            // A pin's file is sound, and it is the job that cannot be done.
            Some(path) if diagnostic.code != Code::BadPin => {
                Self::File { path: path.clone(), message: diagnostic.within_file() }
            }
            _ => Self::Job(diagnostic.to_string()),
        }
    }
}
