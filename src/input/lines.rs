//! Numbered lines, and the numbers on them.

use std::io::BufRead;
use std::path::Path;

use super::{InputError, open};

/// The largest magnitude of any time or coordinate. Sums and squares of such numbers stay finite.
const MAX_MAGNITUDE: f64 = 1e12;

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

/// The finite number that `text` spells. `what` names it in the message.
pub fn number(what: &str, text: &str) -> Result<f64, String> {
    // Word processors and some locales write the minus sign of typography.
    match text.parse::<f64>().or_else(|_| text.replace('\u{2212}', "-").parse()) {
        // Adding zero turns -0 into 0, which would otherwise sort before it.
        Ok(number) if number.abs() <= MAX_MAGNITUDE => Ok(number + 0.0),
        Ok(number) if number.is_finite() => {
            Err(format!("{what} is `{}`, beyond the limit of {MAX_MAGNITUDE:e}", excerpt(text)))
        }
        _ if text.is_empty() => Err(format!("{what} is missing")),
        _ => Err(format!("{what} is `{}`, which is not a finite number", excerpt(text))),
    }
}

/// As much of `text` as a message should quote.
pub fn excerpt(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}
