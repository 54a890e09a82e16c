//! Orders that are too large to be searched at once, and parts that fill what is left.

pub mod fillers;
pub mod mix;
pub mod order;
pub mod packer;
pub mod panels;
pub mod patterns;
pub mod plates;
pub mod progress;
