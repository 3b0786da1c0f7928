//! Tells a movement file's format from its content.

use std::path::Path;

use super::{Trace, ns2};
use crate::input::InputError;

/// Reads a movement file.
pub fn read(path: &Path) -> Result<Trace, InputError> {
    ns2::read(path)
}
