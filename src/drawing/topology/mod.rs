//! Curves made into loops, and loops into parts with holes: chaining, untangling and nesting.

pub mod bridges;
pub mod chain;
pub mod chords;
pub mod crossing;
pub mod faces;
pub mod groups;
pub mod loops;
pub mod near_ends;
pub mod part_index;
pub mod pieces;
pub mod plane;
pub mod tangles;
pub mod tree;
pub mod untangle;
