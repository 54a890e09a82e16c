//! Layouts that are built one part at a time.

pub mod bottom_left;
pub mod lattice;
pub mod shelves;
