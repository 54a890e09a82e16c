//! What is worked on a part besides its edges: marks, hatching, spots and labels.

pub mod features;
pub mod font;
pub mod hatching;
pub mod label;
