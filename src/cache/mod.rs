//! One Content Store: its entries, the policies that order them, and estimators of popularity.
//!
//! Imports: `model`.

pub mod popularity;
pub mod replacement;
pub mod store;
