//! The stages that work on every sheet of a nest.

pub mod compaction;
pub mod emptying;
pub mod exchange;
pub mod repack;
pub mod shared_edges;
pub mod sliver_removal;
pub mod smaller_stock;
pub mod waiting;
