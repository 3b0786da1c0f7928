#![no_main]

#[path = "../../tests/support/cell.rs"]
mod cell;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| cell::policy(bytes));
