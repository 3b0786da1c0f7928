//! Which services run on which days.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use chrono::{Datelike, NaiveDate};

use super::load::{Ids, MAX_IDS, Source, choice, date};
use crate::input::{Column, InputError};
use crate::mobility::limits::MAX_POSITIONS;

/// How far into a service's range a usual day is looked for. Feeds end in 2099 to mean never.
const SEARCH_DAYS: usize = 731;

const WEEK: [Column; 10] = [
    &["serviceid"],
    &["startdate"],
    &["enddate"],
    &["monday"],
    &["tuesday"],
    &["wednesday"],
    &["thursday"],
    &["friday"],
    &["saturday"],
    &["sunday"],
];

#[derive(Clone, Copy, PartialEq)]
struct Week {
    start_date: NaiveDate,
    end_date: NaiveDate,
    /// From Monday.
    runs: [bool; 7],
}

#[derive(Default)]
struct Service {
    week: Option<Week>,
    /// True for an added day, false for a removed one.
    exceptions: BTreeMap<NaiveDate, bool>,
}

pub struct Calendar(BTreeMap<String, Service>);

impl Calendar {
    pub fn read(source: &Source) -> Result<Self, InputError> {
        let mut services = Ids::<Service>::default();
        if let Some((table, [id, start, end, days @ ..])) =
            source.optional("calendar", MAX_IDS, WEEK)?
        {
            table.for_each_row(|row| {
                let mut runs = [false; 7];
                for (runs, day) in runs.iter_mut().zip(days) {
                    *runs = choice(row, day, 1, 0)?;
                }
                let week = Week { start_date: date(row, start)?, end_date: date(row, end)?, runs };
                let id = row.required(id)?;
                match services.entry(id, Service::default)?.week.replace(week) {
                    Some(other) if other != week => {
                        Err(format!("service `{id}` is listed twice, with different days"))
                    }
                    _ => Ok(()),
                }
            })?;
        }
        let columns = [&["serviceid"][..], &["date"], &["exceptiontype"]];
        if let Some((table, [id, day, kind])) =
            source.optional("calendar_dates", MAX_POSITIONS, columns)?
        {
            table.for_each_row(|row| {
                let (id, day, runs) =
                    (row.required(id)?, date(row, day)?, choice(row, kind, 1, 2)?);
                match services.entry(id, Service::default)?.exceptions.insert(day, runs) {
                    Some(other) if other != runs => {
                        Err(format!("service `{id}` is both added and removed on {day}"))
                    }
                    _ => Ok(()),
                }
            })?;
        }
        Ok(Self(services.into_sorted().into_iter().collect()))
    }

    pub fn knows(&self, service: &str) -> bool {
        self.0.contains_key(service)
    }

    pub fn runs(&self, service: &str, day: NaiveDate) -> bool {
        self.0.get(service).is_some_and(|service| service.runs(day))
    }

    /// The first day with the set of services that accounts for most of the feed's traffic, so
    /// neither a holiday nor a festival. With `like`, only days of its weekday are considered.
    pub fn usual_day(
        &self,
        trips_by_service: &BTreeMap<&str, usize>,
        like: Option<NaiveDate>,
    ) -> Result<NaiveDate, String> {
        let weekday = like.map(|date| date.weekday());
        let mut services_by_day = BTreeMap::<_, Vec<_>>::new();
        for &service in trips_by_service.keys() {
            let days = self.0.get(service).map(Service::days).unwrap_or_default();
            for day in days.into_iter().filter(|day| weekday.is_none_or(|w| day.weekday() == w)) {
                services_by_day.entry(day).or_default().push(service);
            }
        }
        let mut patterns = BTreeMap::new();
        for (day, services) in services_by_day {
            let trips: usize = services.iter().map(|service| trips_by_service[service]).sum();
            patterns.entry(services).or_insert((0, day)).0 += trips;
        }
        let usual = patterns.into_values().max_by_key(|&(trips, day)| (trips, Reverse(day)));
        usual.map(|(_, first_day)| first_day).ok_or_else(|| match like {
            Some(date) => format!("no trip runs on any {}, the weekday of {date}", date.weekday()),
            None => "no trip runs on any day of the calendar".into(),
        })
    }

    /// Says which dates the feed covers.
    pub fn extent(&self) -> String {
        let weeks = self.0.values().filter_map(|service| service.week.as_ref());
        let exceptions = self.0.values().flat_map(|service| service.exceptions.keys().copied());
        let dates = weeks.flat_map(|week| [week.start_date, week.end_date]).chain(exceptions);
        match dates.clone().min().zip(dates.max()) {
            Some((first, last)) => format!("the calendar goes from {first} to {last}"),
            None => "the feed has no calendar".into(),
        }
    }
}

impl Service {
    fn runs(&self, day: NaiveDate) -> bool {
        let in_week = |week: &Week| {
            (week.start_date..=week.end_date).contains(&day)
                && week.runs[day.weekday().num_days_from_monday() as usize]
        };
        self.exceptions
            .get(&day)
            .copied()
            .unwrap_or_else(|| self.week.as_ref().is_some_and(in_week))
    }

    fn days(&self) -> BTreeSet<NaiveDate> {
        let range = self.week.iter().flat_map(|week| week.start_date.iter_days().take(SEARCH_DAYS));
        range.chain(self.exceptions.keys().copied()).filter(|day| self.runs(*day)).collect()
    }
}
