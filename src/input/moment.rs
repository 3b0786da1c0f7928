//! An instant on a file's own clock.

use chrono::{DateTime, NaiveDate, NaiveTime};

/// How a file tells the time. All its rows must do so alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reckoning {
    Seconds,
    TimeOfDay,
    Unix,
    /// A date with no zone. It is taken as UTC.
    Local,
    Zoned,
}

impl Reckoning {
    pub fn has_dates(self) -> bool {
        !matches!(self, Self::Seconds | Self::TimeOfDay)
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Seconds => "plain seconds",
            Self::TimeOfDay => "a time of day with no date",
            Self::Unix => "a Unix time",
            Self::Local => "a date with no zone",
            Self::Zoned => "a date with a zone",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Moment {
    /// Unix seconds, if the reckoning has dates.
    pub seconds: f64,
    /// How far the file's clock is ahead of UTC.
    pub offset_s: f64,
    pub reckoning: Reckoning,
}

impl Moment {
    /// The seconds since `earlier`. The last digits of a Unix time's `f64` are noise.
    pub fn since(self, earlier: Self) -> f64 {
        let is_local = [self, earlier].iter().any(|it| it.reckoning == Reckoning::Local);
        let shift_s = if is_local { self.offset_s - earlier.offset_s } else { 0.0 };
        let span_s = self.seconds - earlier.seconds + shift_s;
        if self.reckoning == Reckoning::Seconds { span_s } else { (span_s * 1e6).round() / 1e6 }
    }

    /// When the same clock shows `time` on `date`, which is by default this moment's day.
    pub fn on(self, date: Option<NaiveDate>, time: NaiveTime) -> Self {
        let midnight_s = match date {
            _ if !self.reckoning.has_dates() => 0.0,
            Some(date) => midnight_s(date),
            None => ((self.seconds + self.offset_s) / 86_400.0).floor() * 86_400.0,
        };
        let seconds = midnight_s + (time - NaiveTime::MIN).as_seconds_f64() - self.offset_s;
        Self { seconds, ..self }
    }
}

impl std::fmt::Display for Moment {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let shown_ms = ((self.seconds + self.offset_s) * 1e3).round() as i64;
        let shown = DateTime::from_timestamp_millis(shown_ms).unwrap_or_default().naive_utc();
        let minutes = (self.offset_s.abs() / 60.0) as u32;
        let sign = if self.offset_s < 0.0 { '-' } else { '+' };
        match self.reckoning {
            Reckoning::Seconds => write!(f, "{} s", self.seconds),
            Reckoning::TimeOfDay => write!(f, "{}", shown.time()),
            Reckoning::Local => write!(f, "{shown}"),
            _ if minutes == 0 => write!(f, "{shown} UTC"),
            _ => write!(f, "{shown} {sign}{:02}:{:02}", minutes / 60, minutes % 60),
        }
    }
}

pub(super) fn midnight_s(date: NaiveDate) -> f64 {
    date.and_time(NaiveTime::MIN).and_utc().timestamp() as f64
}
