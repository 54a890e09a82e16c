//! The blocks run as the controller would run them.

pub mod coordinates;
pub mod interpret;
pub mod passes;
pub mod tool;
pub mod unknown_codes;
