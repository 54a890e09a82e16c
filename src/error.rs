//! The one error type: what is wrong, where, and what to do about it.

use std::fmt::Display;
use std::path::{Path, PathBuf};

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

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn file(path: &Path, message: impl Display) -> Self {
        Self::File { path: path.to_owned(), message: message.to_string() }
    }
}

/// Returns early with an [`Error::Job`].
macro_rules! refuse {
    ($($message:tt)*) => { return Err($crate::error::Error::Job(format!($($message)*))) };
}
pub(crate) use refuse;
