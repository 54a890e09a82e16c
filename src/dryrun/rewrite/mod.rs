//! Programs that are made from another: traces and restarts.

pub mod carry;
pub mod restart;
pub mod resume;
pub mod trace;
pub mod words;
