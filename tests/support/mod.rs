//! What the test programs share.
#![allow(dead_code, unused_imports, reason = "each test program uses a part")]

mod binary;
pub mod cell;
pub mod compile;
mod outside;
pub mod readers;
pub mod traces;
pub mod world;

pub use binary::*;
pub use outside::*;
