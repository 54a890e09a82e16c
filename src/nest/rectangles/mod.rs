//! Parts that are nearly rectangles, packed by their boxes. No no-fit polygon is needed, so a move takes microseconds
//! and a job may have thousands of different parts.

pub mod blanks;
pub mod packing;
mod pairs;
pub mod refill;
mod room;
mod skyline;
#[cfg(test)]
mod tests;
