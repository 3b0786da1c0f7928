//! A vehicle's privacy rating (equations 1 and 2).

use crate::model::{Privacy, Time};

pub struct Rating {
    pub class: Privacy,
    period: Time,
    /// The least participation for class 1 and for class 2.
    thresholds: [f64; 2],
    period_end: Time,
    accepted: u64,
    total: u64,
}

impl Rating {
    pub fn new(class: Privacy, period: Time, thresholds: [f64; 2]) -> Self {
        Self { class, period, thresholds, period_end: period, accepted: 0, total: 0 }
    }

    /// A period in which nothing came leaves the class as it was.
    pub fn add(&mut self, now: Time, accepted: bool) {
        if now >= self.period_end {
            if self.total > 0 && self.class != Privacy::Public {
                self.class = match self.accepted as f64 / self.total as f64 {
                    share if share >= self.thresholds[0] => Privacy::Class1,
                    share if share >= self.thresholds[1] => Privacy::Class2,
                    _ => Privacy::Class3,
                };
            }
            (self.accepted, self.total) = (0, 0);
            self.period_end = self.period.mul_f64(now.div_duration_f64(self.period).floor() + 1.0);
        }
        self.accepted += u64::from(accepted);
        self.total += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after_a_period(class: Privacy, accepted_of_20: u64) -> Privacy {
        let mut rating = Rating::new(class, Time::from_secs(30), [0.85, 0.7]);
        (0..20).for_each(|n| rating.add(Time::from_secs(n), n < accepted_of_20));
        assert_eq!(rating.class, class);
        rating.add(Time::from_secs(30), true);
        rating.class
    }

    #[test]
    fn a_private_vehicle_is_rated_by_what_it_accepted() {
        use Privacy::{Class1, Class2, Class3, Public};
        let rated = [17, 16, 14, 13].map(|accepted| after_a_period(Class1, accepted));
        assert_eq!(rated, [Class1, Class2, Class2, Class3]);
        assert_eq!(after_a_period(Class3, 20), Class1);
        assert_eq!(after_a_period(Public, 0), Public);
    }
}
