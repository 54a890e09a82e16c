//! What the workbench keeps, on the disk and between requests.

pub mod bench;
pub mod checksums;
pub mod folder;
pub mod nesting;
pub mod open_layout;
pub mod work;
