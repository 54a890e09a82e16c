//! The real binary, run in scratch folders. These tests need nothing but the checkout.

mod cut;
mod docs;
mod faults;
mod files;
mod posts;
mod programs;
mod safety;
mod shop;
