//! One row of a table.

use std::cell::Cell;

use csv::StringRecord;

use super::Decimals;

/// As wide as the header.
pub struct Row<'a> {
    pub line: u64,
    pub(super) headings: &'a [String],
    pub(super) fields: &'a StringRecord,
    pub(super) decimals: &'a Cell<Decimals>,
}

impl Row<'_> {
    pub fn heading(&self, index: usize) -> &str {
        &self.headings[index]
    }

    pub fn text(&self, index: usize) -> &str {
        self.fields[index].trim()
    }

    /// The field of a column that the table may lack, unless it is empty.
    pub fn optional(&self, index: Option<usize>) -> Option<&str> {
        index.map(|index| self.text(index)).filter(|text| !text.is_empty())
    }

    pub fn required(&self, index: usize) -> Result<&str, String> {
        self.optional(Some(index)).ok_or_else(|| format!("{} is missing", self.heading(index)))
    }

    /// The field as an identifier, without the `.0` that pandas gives to whole numbers.
    pub fn id(&self, index: usize) -> Result<&str, String> {
        let text = self.required(index)?;
        let whole = text.strip_suffix(".0").or(text.strip_suffix(",0"));
        Ok(whole.filter(|digits| digits.parse::<u64>().is_ok()).unwrap_or(text))
    }

    /// The field as a number, with a decimal point or a decimal comma.
    pub fn number(&self, index: usize) -> Result<f64, String> {
        let mut decimals = self.decimals.get();
        let value = decimals.number(self.heading(index), self.text(index));
        self.decimals.set(decimals);
        value
    }
}
