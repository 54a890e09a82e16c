//! What is wrong with the moves.

pub mod loose;
pub mod refusals;
pub mod touches;
pub mod traps;
pub mod travel;
