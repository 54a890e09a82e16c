//! Parts as the polygons that are nested: their poses, no-fit polygons and contacts.

pub mod catalogue;
pub mod contact;
pub mod convex;
pub mod flat;
pub mod kind;
pub mod lead_room;
pub mod nfp;
pub mod poses;
pub mod simplify;
pub mod symmetry;
