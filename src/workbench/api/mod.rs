//! The routes, and the views and edits behind them.

pub mod drawings;
pub mod drops;
pub mod hand_over;
pub mod job_edits;
pub mod job_view;
pub mod layout_view;
pub mod pictures;
pub mod routes;
pub mod views;
