//! Layouts judged on the true lines and arcs, both finished ones and those changed by hand.

pub mod clashes;
pub mod slivers;
pub mod snap;
pub mod verify;
