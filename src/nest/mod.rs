//! Placing parts on stock: no-fit polygons, Bottom-left, free placement, compaction and the final proof.

mod as_drawn;
mod bottom_left;
mod catalogue;
mod compact;
mod contact;
mod convex;
mod export;
mod field;
mod flat;
mod lanes;
mod lattice;
mod layout;
mod nfp;
mod poses;
mod relocate;
mod saved;
mod separate;
mod shelves;
mod simplify;
mod sweep;
mod verify;

pub use as_drawn::as_drawn;
pub use bottom_left::{BottomLeft, Piece};
pub use catalogue::Catalogue;
pub use compact::{Pull, compact};
pub use contact::Contact;
pub use export::{layout_dxf, leftover_dxf};
pub use field::Field;
pub use layout::{Bin, Layout, Nest, Placed, Placement, Sheet};
pub use saved::{Choice, SavedLayouts};
pub use separate::Patience;
pub use shelves::shelve;
pub use verify::verify;

#[cfg(test)]
pub(crate) mod tests;
