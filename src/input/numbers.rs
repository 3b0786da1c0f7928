//! Numbers, as programs and locales spell them.

use super::excerpt;

/// The largest magnitude of any time or coordinate. Sums and squares of such numbers stay finite.
const MAX_MAGNITUDE: f64 = 1e12;

/// The finite number that `text` spells. `what` names it in the message.
pub fn number(what: &str, text: &str) -> Result<f64, String> {
    // Word processors and some locales write the minus sign of typography.
    match text.parse::<f64>().or_else(|_| text.replace('\u{2212}', "-").parse()) {
        // Dust is 0, so that no speed overflows. So is -0, which would otherwise sort before 0.
        Ok(number) if number.abs() < 1e-100 => Ok(0.0),
        Ok(number) if number.abs() <= MAX_MAGNITUDE => Ok(number),
        Ok(number) if number.is_finite() => {
            Err(format!("{what} is `{}`, beyond the limit of {MAX_MAGNITUDE:e}", excerpt(text)))
        }
        _ if text.is_empty() => Err(format!("{what} is missing")),
        _ => Err(format!("{what} is `{}`, which is not a finite number", excerpt(text))),
    }
}

/// Reads one file's numbers, which have all a decimal point or all a decimal comma.
#[derive(Clone, Copy, Default)]
pub struct Decimals {
    mark: Option<char>,
    /// Whether a first number like 1,234 has decimals. Without a hint it may be a thousand.
    expects_comma: bool,
}

impl Decimals {
    pub(super) fn expecting_comma(expects_comma: bool) -> Self {
        Self { mark: None, expects_comma }
    }

    pub fn number(&mut self, what: &str, text: &str) -> Result<f64, String> {
        let Some(mark) = text.bytes().find(|c| matches!(c, b'.' | b',')).map(char::from) else {
            return number(what, text);
        };
        let doubt = |why: &str| {
            let advice = "write all numbers with a decimal point and no thousands marks";
            format!("{what} is `{}`, {why}; {advice}", excerpt(text))
        };
        let value = match mark {
            ',' if !text.contains('.') => number(what, &text.replacen(',', ".", 1)),
            _ => number(what, text),
        };
        let is_grouped =
            || text.trim_start_matches('-').chars().all(|c| "0123456789.,' \u{A0}".contains(c));
        let value = value.map_err(|cause| match cause.contains("finite") && is_grouped() {
            true => doubt("which has more than one mark"),
            false => cause,
        })?;
        let may_group = |(whole, part): (&str, &str)| {
            part.len() == 3 && (1.0..1000.0).contains(&value.abs()) && !whole.is_empty()
        };
        match self.mark.replace(mark) {
            Some(earlier) if earlier != mark => {
                Err(doubt(&format!("but an earlier number has `{earlier}`")))
            }
            None if !self.expects_comma && text.split_once(',').is_some_and(may_group) => {
                Err(doubt("where `,` may mark decimals or thousands"))
            }
            _ => Ok(value),
        }
    }
}
