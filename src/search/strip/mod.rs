//! Shortening a strip, or the last sheet, by iterated local search.

pub mod anneal;
pub mod free_rotation;
pub mod in_step;
pub mod local_search;
pub mod press;
pub mod race;
pub mod tighten;
pub mod walk;
