//! Numbered lines.

use std::io::{self, BufRead, Read};
use std::path::Path;

use super::decode::decode;
use super::unpack::Unpacked;
use super::{InputError, open};

/// Calls `each` with the number and the trimmed text of every line that is not blank. A cause
/// that it returns is reported at that line.
pub fn for_each_line(
    path: &Path,
    mut each: impl FnMut(u64, &str) -> Result<(), String>,
) -> Result<(), InputError> {
    let (mut reader, mut text) = (open(path)?, String::new());
    for line in 1.. {
        text.clear();
        if reader.read_line(&mut text).map_err(|e| InputError::at_line(path, line, e))? == 0 {
            break;
        }
        if !text.trim().is_empty() {
            each(line, text.trim()).map_err(|cause| InputError::at_line(path, line, cause))?;
        }
    }
    Ok(())
}

/// The lines that a format or a header is looked for in: the first 1,000, or the first 256 KiB.
pub fn first_lines(path: &Path) -> Result<Vec<String>, InputError> {
    let (mut lines, mut bytes) = (Vec::new(), 0);
    for (line, text) in (1..=1000).zip(open(path)?.lines()) {
        let text = text.map_err(|error| InputError::at_line(path, line, error))?;
        bytes += text.len();
        lines.push(text);
        if bytes > 256 << 10 {
            break;
        }
    }
    Ok(lines)
}

/// About how many lines the file has, if it goes on as in its first 4 MiB. Blank lines count.
pub fn estimate_lines(path: &Path) -> Result<f64, InputError> {
    let estimate = || -> io::Result<f64> {
        let bytes = Unpacked::open(path)?;
        let (meter, mut head) = (bytes.meter.clone(), Vec::new());
        // A fault is left to the reader, which knows its line.
        let is_whole = decode(bytes)?.take(4 << 20).read_to_end(&mut head).is_ok();
        let lines = head.iter().filter(|byte| **byte == b'\n').count() as f64;
        Ok(if is_whole { lines * meter.scale() } else { lines })
    };
    estimate().map_err(|error| InputError::new(path, error))
}

/// As much of `text` as a message should quote.
pub fn excerpt(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}
