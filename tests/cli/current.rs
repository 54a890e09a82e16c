//! Files of the checkout that are generated. The library's own tests use this too.

use std::fs;
use std::path::{Path, PathBuf};

pub fn checkout(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Compares with a file in the checkout. With `UPDATE=1` it rewrites that file, for review.
#[track_caller]
pub fn assert_current(path: &str, actual: &str) {
    if std::env::var_os("UPDATE").is_some() {
        fs::write(checkout(path), actual).unwrap();
    }
    assert_eq!(
        fs::read_to_string(checkout(path)).unwrap(),
        actual,
        "{path} is out of date: run UPDATE=1 cargo test, and review it"
    );
}
