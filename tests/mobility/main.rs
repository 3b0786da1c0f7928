//! Movement files and generators of motion.

mod command;
mod formats;
mod generators;
mod input;
mod limits;
mod logs;
mod parsers;
mod porto;
mod selection;
#[path = "../support/mod.rs"]
mod support;
