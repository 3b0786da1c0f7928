//! Which services run on which days.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use chrono::{Datelike, NaiveDate};
use gtfs_structures::{Calendar as Week, CalendarDate, Exception};

/// How far into a service's range a usual day is looked for. Feeds end in 2099 to mean never.
const SEARCH_DAYS: usize = 731;

#[derive(Default)]
struct Service {
    week: Option<Week>,
    /// True for an added day, false for a removed one.
    exceptions: BTreeMap<NaiveDate, bool>,
}

pub struct Calendar(BTreeMap<String, Service>);

impl Calendar {
    pub fn new(weeks: Vec<Week>, exceptions: Vec<CalendarDate>) -> Self {
        let mut services = BTreeMap::<_, Service>::new();
        for week in weeks {
            let service = services.entry(week.id.clone()).or_default();
            service.week = Some(week);
        }
        for CalendarDate { service_id, date, exception_type } in exceptions {
            let service = services.entry(service_id).or_default();
            service.exceptions.insert(date, exception_type == Exception::Added);
        }
        Self(services)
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
            (week.start_date..=week.end_date).contains(&day) && week.valid_weekday(day)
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
