//! What the designer most likely meant, where a drawing can be read in more than one way.

pub mod colours;
pub mod countersinks;
pub mod dashed_lines;
pub mod frames;
pub mod hinges;
pub mod islands;
pub mod lettering;
pub mod open_lines;
pub mod rule;
pub mod scale;
pub mod suspects;
pub mod thin;
pub mod unframed;
