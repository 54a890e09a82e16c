//! The real binary, run in scratch folders. These tests need nothing but the checkout.

mod charts;
mod controllers;
mod cut;
mod cut_lists;
mod docs;
mod faults;
mod files;
mod inches;
mod limits;
mod offcuts;
mod operations;
mod order;
mod outputs;
mod pierces;
mod posts;
mod programs;
mod release;
mod remedies;
mod resume;
mod safety;
mod settings;
mod shop;
mod spacing;
mod stock;
mod structure;
mod table;
