//! Compaction: all parts move at once, into exact contact.

pub mod bodies;
pub mod rotate;
pub mod slide;
