//! Placing parts on stock: no-fit polygons, Bottom-left, free placement, compaction and the final proof.

mod check;
mod compact;
mod construct;
mod overlap;
mod placed;
mod rectangles;
mod shapes;

pub use check::clashes::{Clash, Neighbours};
pub use check::slivers::slivers;
pub use check::snap::snapped;
pub use check::verify::{Fault, verify, verify_round, verify_sheet};
pub use compact::rotate::rotated;
pub use compact::slide::{EdgeAim, Pull, compact};
pub use construct::bottom_left::{BottomLeft, Piece};
pub use construct::shelves::shelve;
pub use overlap::field::Field;
pub use overlap::perturb::Perturbation;
pub use overlap::separate::{Patience, Wandering};
pub use placed::{Bin, Nest, Placed};
pub use rectangles::blanks::{Content, contents};
pub use rectangles::packing::{Packing, Rectangles, Standing};
pub use rectangles::refill::Refiller;
pub use shapes::catalogue::Catalogue;
pub use shapes::contact::Contact;
pub use shapes::kind::Kind;
pub use shapes::lead_room::LEAD_SITES;
pub use shapes::poses::require_each_fits;

#[cfg(test)]
pub(crate) mod tests;
