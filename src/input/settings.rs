//! Scenario and sweep files, which are TOML.

use std::collections::BTreeMap;
use std::io::Read;
use std::path::Path;

use toml::de::{DeTable, DeValue};
use toml::{Table, Value};

use super::{InputError, excerpt};

const LARGEST_FILE: u64 = 1 << 20;
const MAX_DEPTH: usize = 16;
/// Of a key with the names of the tables around it.
const MAX_KEY_BYTES: usize = 200;

/// The file's keys without `format`, which it may leave out and must otherwise give as `format`.
pub fn read_settings(path: &Path, format: i64) -> Result<Table, InputError> {
    let text = text_of(path)?;
    let error = |(offset, cause)| InputError::at_line(path, line_at(&text, offset), cause);
    offsets(&text).map_err(error)?;
    let mut table: Table = text.parse().map_err(|fault| error(explain(&text, &fault)))?;
    let is_ours = |given: &Value| match given {
        Value::String(text) => text.trim().parse() == Ok(format),
        Value::Float(number) => *number == format as f64,
        _ => given.as_integer() == Some(format),
    };
    match table.remove("format").filter(|given| !is_ours(given)) {
        Some(other) => {
            let other = excerpt(&other.to_string());
            let cause = format!("it has format {other}, and this release reads format {format}");
            Err(InputError::at_key(path, "format", cause))
        }
        None => Ok(table),
    }
}

impl InputError {
    /// A fault in a settings file, at the line of a dotted `key` such as `cache.vehicle`. Within
    /// a list, an item's index counts as a key: `figure.0.runs`.
    pub fn at_key(path: &Path, key: &str, cause: impl ToString) -> Self {
        // Lines are looked for only after a fault, and a pipe cannot be read again.
        let text = path.is_file().then(|| text_of(path).ok()).flatten();
        let line = text.and_then(|text| Some(line_at(&text, *offsets(&text).ok()?.get(key)?)));
        Self { line, ..Self::new(path, cause) }
    }
}

fn text_of(path: &Path) -> Result<String, InputError> {
    let mut bytes = Vec::new();
    let read = super::open(path)?.take(LARGEST_FILE + 1).read_to_end(&mut bytes);
    if read.map_err(|error| InputError::new(path, error))? as u64 > LARGEST_FILE {
        return Err(InputError::new(path, "a scenario or sweep file may be 1 MiB at most"));
    }
    String::from_utf8(bytes).map_err(|error| InputError::new(path, error))
}

fn line_at(text: &str, offset: usize) -> u64 {
    1 + text.bytes().take(offset).filter(|byte| *byte == b'\n').count() as u64
}

/// An offset in the text, and what is wrong there.
type Fault = (usize, String);

fn explain(text: &str, error: &toml::de::Error) -> Fault {
    let offset = error.span().map_or(0, |span| span.start);
    if error.message().contains("recurs") {
        // The parser gives no place for a key of too many parts.
        let dotted = || text.find(text.lines().find(|line| line.matches('.').count() >= 79)?);
        return too_deep(error.span().map_or(dotted().unwrap_or(0), |span| span.start));
    }
    let line = text.lines().nth(line_at(text, offset) as usize - 1).unwrap_or_default().trim();
    let code = line.split('#').next().unwrap_or_default();
    let hint = if code.contains(['\u{A0}', '“', '”', '‘', '’', '\u{2212}', '–']) {
        "; type its spaces, quotation marks and dashes again as plain ones"
    } else if code.contains('\\') {
        "; put a path with `\\` in single quotes"
    } else {
        ""
    };
    (offset, format!("{}, in `{}`{hint}", error.message(), excerpt(line)))
}

fn too_deep(offset: usize) -> Fault {
    (offset, format!("tables and lists are nested deeper than the limit of {MAX_DEPTH}"))
}

/// Where each dotted key is written. It also holds the file to the limits.
fn offsets(text: &str) -> Result<BTreeMap<String, usize>, Fault> {
    let root = DeTable::parse(text).map_err(|error| explain(text, &error))?.into_inner();
    let mut found = BTreeMap::new();
    visit(&DeValue::Table(root), "", 0, &mut found).map(|()| found)
}

fn visit(
    value: &DeValue,
    prefix: &str,
    depth: usize,
    found: &mut BTreeMap<String, usize>,
) -> Result<(), Fault> {
    let fields = value.as_table().into_iter().flatten();
    let fields = fields.map(|(name, it)| (name.get_ref().to_string(), name.span().start, it));
    let items = value.as_array().into_iter().flatten().enumerate();
    let items = items.filter(|(_, it)| it.get_ref().is_table() || it.get_ref().is_array());
    let items = items.map(|(index, it)| (index.to_string(), it.span().start, it));
    for (name, offset, inner) in fields.chain(items) {
        let (key, inner) = (format!("{prefix}{name}"), inner.get_ref());
        if depth == MAX_DEPTH {
            return Err(too_deep(offset));
        }
        if key.len() > MAX_KEY_BYTES {
            return Err((
                offset,
                format!("a key is longer than the limit of {MAX_KEY_BYTES} bytes"),
            ));
        }
        visit(inner, &format!("{key}."), depth + 1, found)?;
        // TOML takes `"cache.vehicle"` and `cache.vehicle` for two keys, and we for one.
        if let Some(other) = found.insert(key.clone(), offset).filter(|_| !inner.is_table()) {
            return Err((offset.max(other), format!("`{key}` is given twice")));
        }
    }
    Ok(())
}
