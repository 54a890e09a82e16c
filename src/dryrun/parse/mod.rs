//! A program's text as blocks of words.

pub mod arc;
pub mod block;
pub mod detect;
pub mod expression;
pub mod parameters;
pub mod remarks;
pub mod script;
