//! The entries of one Content Store.
