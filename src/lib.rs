//! x
mod error;
mod text;
mod geometry;
mod drawing;
mod job;
