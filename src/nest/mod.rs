//! Placing parts on stock: no-fit polygons, Bottom-left, free placement, compaction and the final proof.

mod bodies;
mod bottom_left;
mod catalogue;
mod clashes;
mod cluster;
mod compact;
mod contact;
mod convex;
mod descent;
mod exchange;
mod field;
mod flat;
mod jolt;
mod kind;
mod lanes;
mod lattice;
mod layout;
mod lead_room;
mod nfp;
mod poses;
mod prospects;
mod relocate;
mod scan;
mod separate;
mod shelves;
mod simplify;
mod slivers;
mod snap;
mod spot;
mod springs;
mod squeeze;
mod stamps;
mod sweep;
mod swivel;
mod symmetry;
mod verify;

pub use bottom_left::{BottomLeft, Piece};
pub use catalogue::Catalogue;
pub use clashes::{Clash, Neighbours};
pub use compact::{EdgeAim, Pull, compact};
pub use contact::Contact;
pub use field::Field;
pub use jolt::Jolt;
pub use layout::{Bin, Layout, Nest, Placed, Placement, Sheet, SheetGeometry};
pub use lead_room::LEAD_SITES;
pub use separate::{Patience, Wandering};
pub use shelves::shelve;
pub use slivers::slivers;
pub use snap::snapped;
pub use swivel::swivelled;
pub use verify::{Fault, verify, verify_round, verify_sheet};

#[cfg(test)]
pub(crate) mod tests;
