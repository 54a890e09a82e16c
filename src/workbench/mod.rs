//! The workbench: a page on the operator's own computer, as one more front end over `plan`.

mod bench;
mod drawings;
mod drops;
mod folder;
mod guard;
mod hand_over;
mod job_edits;
mod job_view;
mod layout_view;
mod nesting;
mod open_layout;
mod page;
mod pictures;
mod reply;
mod routes;
mod server;
mod stamps;
mod work;

pub use server::Server;
