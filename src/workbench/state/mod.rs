//! What the workbench keeps, on the disk and between requests.

pub mod bench;
pub mod checksums;
pub mod folder;
pub mod history;
pub mod job_state;
pub mod machines;
pub mod nesting;
pub mod open_layout;
pub mod own_values;
pub mod work;
