//! Opens the text files that users bring.

mod lines;

use std::path::{Path, PathBuf};

pub use lines::{excerpt, for_each_line, number};

/// A file that cannot be used, with the line where one is to blame.
#[derive(Debug, thiserror::Error)]
#[error("{}{}: {cause}", path.display(), line.map(|n| format!(", line {n}")).unwrap_or_default())]
pub struct InputError {
    pub path: PathBuf,
    pub line: Option<u64>,
    pub cause: String,
}

impl InputError {
    pub fn new(path: &Path, cause: impl ToString) -> Self {
        Self { path: path.to_owned(), line: None, cause: cause.to_string() }
    }

    pub fn at_line(path: &Path, line: u64, cause: impl ToString) -> Self {
        Self { line: Some(line), ..Self::new(path, cause) }
    }
}

/// Streams `path` as UTF-8.
pub fn open(path: &Path) -> Result<Box<dyn std::io::BufRead>, InputError> {
    let file = std::fs::File::open(path).map_err(|error| InputError::new(path, error))?;
    Ok(Box::new(std::io::BufReader::new(file)))
}
