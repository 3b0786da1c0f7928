//! Dates and times of day, as programs and spreadsheets write them.

use chrono::{Month, NaiveDate, Weekday};

/// Of a date that ends in its year.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    DayFirst,
    MonthFirst,
}

pub enum Day {
    Known(NaiveDate),
    /// What `2/3/2014` is with the day first, and with the month first.
    Either(Option<NaiveDate>, Option<NaiveDate>),
}

pub struct TimeOfDay {
    pub seconds: f64,
    /// How far the clock is ahead of UTC, if the text says.
    pub offset_s: Option<f64>,
}

/// Takes the bytes that `fits` allows off the start of `text`.
fn take<'a>(text: &mut &'a str, fits: impl Fn(u8) -> bool) -> &'a str {
    let end = text.bytes().position(|byte| !fits(byte)).unwrap_or(text.len());
    let taken;
    (taken, *text) = text.split_at(end);
    taken
}

fn digits<'a>(text: &mut &'a str) -> &'a str {
    take(text, |byte| byte.is_ascii_digit())
}

fn letters<'a>(text: &mut &'a str) -> &'a str {
    take(text, |byte| byte.is_ascii_alphabetic())
}

fn skip(text: &mut &str, marks: &[char]) -> bool {
    text.strip_prefix(marks).map(|rest| *text = rest).is_some()
}

/// A number or a word, and the marks after it.
fn part<'a>(text: &mut &'a str) -> (&'a str, &'a str) {
    let part = Some(digits(text)).filter(|it| !it.is_empty()).unwrap_or_else(|| letters(text));
    (part, take(text, |byte| b"-/., _".contains(&byte)))
}

/// The date that `text` starts with, and what follows it.
pub fn day(mut text: &str) -> Option<(Day, &str)> {
    let is_word = |part: &str| part.starts_with(|it: char| it.is_ascii_alphabetic());
    let whole = text;
    let (mut first, mut mark) = part(&mut text);
    if is_word(first) && first.parse::<Weekday>().is_ok() {
        (first, mark) = part(&mut text);
    }
    let date = |year: &str, month: &str, day: &str| {
        let named = || Some(month.parse::<Month>().ok()?.number_from_month());
        let year = match (year.len(), year.parse().ok()?) {
            (4, year) => year,
            (2, year @ ..70) => 2000 + year,
            (2, year) => 1900 + year,
            _ => return None,
        };
        NaiveDate::from_ymd_opt(year, month.parse().ok().or_else(named)?, day.parse().ok()?)
    };
    if matches!(first.len(), 8 | 12 | 14) && !is_word(first) && whole.starts_with(first) {
        return Some((Day::Known(date(&first[..4], &first[4..6], &first[6..8])?), &whole[8..]));
    }
    let (second, third) = (part(&mut text).0, digits(&mut text));
    let day = match () {
        () if is_word(first) => Day::Known(date(third, first, second)?),
        () if first.len() == 4 => Day::Known(date(first, second, third)?),
        // No country that writes dots puts the month first.
        () if is_word(second) || mark == "." => Day::Known(date(third, second, first)?),
        () => match (date(third, second, first), date(third, first, second)) {
            (None, None) => return None,
            (day_first, month_first) => Day::Either(day_first, month_first),
        },
    };
    Some((day, text))
}

/// `8:05`, `08:05:09.25`, `080509` or `8:05 PM`, with or without `Z`, `UTC` or `+01:00`.
pub fn time_of_day(mut text: &str) -> Option<TimeOfDay> {
    let text = &mut text;
    let (mut hours, minutes, seconds) =
        sexagesimal(text).filter(|it| it.3).map(|it| (it.0, it.1, it.2))?;
    let mut fraction = 0.0;
    if skip(text, &['.', ',']) {
        let digits = digits(text);
        let digits = &digits[..digits.len().min(9)];
        fraction = f64::from(digits.parse::<u32>().ok()?) / 10_f64.powi(digits.len() as i32);
    }
    *text = text.trim_start();
    let mut word = letters(text);
    if let Some(half) = ["am", "pm"].iter().position(|it| word.eq_ignore_ascii_case(it)) {
        hours = Some(hours).filter(|it| (1..=12).contains(it))? % 12 + 12 * half as u32;
        *text = text.trim_start();
        word = letters(text);
    }
    let mut offset_s =
        ["z", "utc", "gmt"].iter().any(|it| word.eq_ignore_ascii_case(it)).then_some(0.0);
    let is_known = word.is_empty() || offset_s.is_some();
    let sign = if text.starts_with('+') { 1.0 } else { -1.0 };
    if skip(text, &['+', '-', '\u{2212}']) {
        let (hours, minutes, ..) = sexagesimal(text).filter(|it| it.0 <= 14)?;
        offset_s = Some(sign * f64::from(3600 * hours + 60 * minutes));
        // Go adds the zone's name, and Java its region.
        take(text, |byte| byte.is_ascii_alphabetic() || b" []/_".contains(&byte));
    }
    let whole = 3600 * hours + 60 * minutes + seconds;
    (is_known && text.is_empty() && whole <= 86_400)
        .then_some(TimeOfDay { seconds: f64::from(whole) + fraction, offset_s })
}

/// Hours, minutes and seconds, with or without colons, and whether more than hours are given.
fn sexagesimal(text: &mut &str) -> Option<(u32, u32, u32, bool)> {
    let first = digits(text);
    let mut parts = [first, "", ""];
    if matches!(first.len(), 4 | 6) {
        parts = [&first[..2], &first[2..4], &first[4..]];
    } else {
        for part in &mut parts[1..] {
            if skip(text, &[':']) {
                *part = Some(digits(text)).filter(|it| !it.is_empty())?;
            }
        }
    }
    let number = |part: &str, most: u32| match part.len() {
        0 => Some(0),
        1 | 2 => part.parse().ok().filter(|it| *it <= most),
        _ => None,
    };
    let hours = number(parts[0], 24).filter(|_| !first.is_empty())?;
    Some((hours, number(parts[1], 59)?, number(parts[2], 60)?, !parts[1].is_empty()))
}
