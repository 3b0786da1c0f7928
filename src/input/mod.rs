//! Opens the text files that users bring, however they were packed, encoded or saved.
//!
//! Imports: `model`.

mod archive;
mod date;
mod decode;
mod lines;
mod meter;
mod moment;
mod names;
mod numbers;
mod peeked;
mod requests;
mod row;
mod settings;
mod table;
mod time;
mod unheaded;
mod unpack;
mod walk;

use std::path::{Path, PathBuf};

pub use archive::files_in;
pub use decode::open;
pub use lines::{estimate_lines, excerpt, first_lines, for_each_line};
pub use moment::{Moment, Reckoning};
use names::Listing;
pub use names::for_each_name;
pub use numbers::{Decimals, number};
pub use peeked::Peeked;
pub use requests::RequestLog;
pub use row::Row;
pub use settings::read_settings;
pub use table::{Column, Table, plain_name};
pub use time::{Clock, TimeColumns, shape_of_time};
pub use unheaded::Unheaded;
pub use walk::{for_each_file, is_tar};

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
