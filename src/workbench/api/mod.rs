//! The routes, and the views and edits behind them.

pub mod drawings;
pub mod drops;
pub mod entry_edits;
pub mod hand_over;
pub mod job_edits;
pub mod job_files;
pub mod job_view;
pub mod layout_view;
pub mod lists;
pub mod pictures;
pub mod rack;
pub mod reading_edits;
pub mod recut;
pub mod replays;
pub mod revisions;
pub mod routes;
pub mod views;
