//! Movement files and generators of motion.

mod command;
mod formats;
mod generators;
mod input;
mod limits;
mod parsers;
mod porto;
#[path = "../support/mod.rs"]
mod support;
