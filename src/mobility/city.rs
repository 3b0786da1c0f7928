//! A working day in a generated city: commuters, buses and taxis.

use std::ops::RangeInclusive;

use rand::Rng;
use rand::seq::SliceRandom;

use super::driver::Driver;
use super::streets::Streets;
use super::{MobilityError, Track, require};
use crate::model::{Random, Vec2, random_stream};

const HOUR_S: f64 = 3600.0;

/// Districts lie in different cells of a map that is divided into this many columns and rows.
const CELLS: (u32, u32) = (4, 3);
const RESIDENTIAL_DISTRICTS: u32 = 4;
const OFFICE_DISTRICTS: u32 = 3;
const SHOPPING_DISTRICTS: u32 = 2;

/// A commuter has a habit within the first range, and strays from it by the second each day.
const LEAVES_HOME_S: RangeInclusive<f64> = 600.0..=2.0 * HOUR_S;
const DAILY_SHIFT_S: RangeInclusive<f64> = -600.0..=600.0;
const AT_WORK_S: RangeInclusive<f64> = 7.75 * HOUR_S..=8.25 * HOUR_S;
const AT_SHOP_S: RangeInclusive<f64> = 0.5 * HOUR_S..=1.5 * HOUR_S;
const SHOPS_AFTER_WORK: f64 = 0.5;
const PICKS_FAVOURITE_SHOP: f64 = 0.8;

const BUSES_PER_ROUTE: u32 = 10;
const TAXI_WAIT_S: RangeInclusive<f64> = 10.0..=120.0;

/// Bounds vehicles x days x metres driven, and with it the memory, to about 2 GB.
const MAX_DISTANCE_M: f64 = 2e10;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct City {
    pub width_m: f64,
    pub height_m: f64,
    pub commuters: u32,
    pub buses: u32,
    pub taxis: u32,
    pub rsus: u32,
    pub min_speed_mps: f64,
    pub max_speed_mps: f64,
    pub earlier_days: u32,
    pub seed: u64,
    pub until_s: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct CityMotion {
    /// Commuters, then buses, then taxis.
    pub vehicles: Vec<CityVehicle>,
    pub rsus: Vec<Vec2>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct CityVehicle {
    pub id: String,
    pub kind: Kind,
    /// From 0, the early morning, to `until_s`.
    pub today: Track,
    /// The same hours of earlier days, the oldest first.
    pub earlier_days: Vec<Track>,
    pub profile: Profile,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Commuter,
    Bus,
    Taxi,
}

/// What vehicles can have in common. Districts are numbered across the three sorts. A bus has the
/// districts that its route joins, and a taxi has nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Profile {
    pub home_district: Option<u32>,
    pub work_district: Option<u32>,
    pub shop_district: Option<u32>,
    pub route: Option<u32>,
}

struct Map {
    streets: Streets,
    /// The districts' centres: residential, then office, then shopping.
    centres: Vec<Vec2>,
}

impl City {
    pub fn generate(&self) -> Result<CityMotion, MobilityError> {
        self.check()?;
        let map = Map::new(Vec2::new(self.width_m, self.height_m), self.seed);
        let commuters = (0..self.commuters).map(|index| self.commuter(&map, index));
        let buses = (0..self.buses).map(|index| self.bus(&map, index));
        let taxis = (0..self.taxis).map(|index| {
            let day = |driver: Driver| driver.taxi(TAXI_WAIT_S, self.until_s);
            self.vehicle(&map, Kind::Taxi, index, Profile::default(), day)
        });
        let vehicles = commuters.chain(buses).chain(taxis).collect();
        Ok(CityMotion { vehicles, rsus: map.streets.spread(self.rsus) })
    }

    /// Addresses for the RSUs, in place of [`CityMotion::rsus`]. A higher count only adds to them.
    pub fn random_sites(&self) -> Vec<Vec2> {
        let streets = Streets::new(Vec2::new(self.width_m, self.height_m));
        let mut random = random_stream(self.seed, "city rsus", 0);
        (0..self.rsus).map(|_| streets.any_address(&mut random)).collect()
    }

    fn check(&self) -> Result<(), MobilityError> {
        let sides = [self.width_m, self.height_m];
        require(
            sides.iter().all(|m| (500.0..=1e5).contains(m)),
            "a city's sides must be 500 m to 100 km",
        )?;
        require(
            (0.1..=self.max_speed_mps).contains(&self.min_speed_mps) && self.max_speed_mps <= 100.0,
            "a city's speeds must be 0.1 to 100 m/s, the least first",
        )?;
        require((0.0..=1e7).contains(&self.until_s), "a city's day must last 0 to 1e7 s")?;
        require(self.rsus <= 100_000, "a city has at most 100000 RSUs")?;
        let vehicles: f64 = [self.commuters, self.buses, self.taxis].map(f64::from).iter().sum();
        let day_m = self.until_s * self.max_speed_mps + 2000.0;
        require(
            vehicles * (f64::from(self.earlier_days) + 1.0) * day_m <= MAX_DISTANCE_M,
            "the city's tracks would not fit in memory; take fewer vehicles, days or seconds",
        )
    }

    /// Each vehicle's each day has its own stream, so that no count or duration changes another.
    fn vehicle(
        &self,
        map: &Map,
        kind: Kind,
        index: u32,
        profile: Profile,
        day: impl Fn(Driver) -> Track,
    ) -> CityVehicle {
        let name = match kind {
            Kind::Commuter => "commuter",
            Kind::Bus => "bus",
            Kind::Taxi => "taxi",
        };
        let id = format!("{name}-{index}");
        let day = |days_ago: u32| {
            let random = random_stream(self.seed, &format!("city {id}"), days_ago.into());
            day(Driver::new(&map.streets, self.min_speed_mps..=self.max_speed_mps, random))
        };
        let (today, earlier_days) = (day(0), (1..=self.earlier_days).rev().map(day).collect());
        CityVehicle { id, kind, today, earlier_days, profile }
    }

    fn commuter(&self, map: &Map, index: u32) -> CityVehicle {
        let mut habits = random_stream(self.seed, "city habits", index.into());
        let districts = Map::draw_districts(&mut habits);
        let [home, work, favourite] = districts.map(|district| map.address(district, &mut habits));
        let leaves_s = habits.random_range(LEAVES_HOME_S);
        self.vehicle(map, Kind::Commuter, index, profile(districts, None), |mut driver| {
            driver.start_at(home);
            for day in 0..=(self.until_s / (24.0 * HOUR_S)) as u32 {
                let shift_s = driver.random.random_range(DAILY_SHIFT_S);
                driver.wait_until(f64::from(day) * 24.0 * HOUR_S + leaves_s + shift_s);
                driver.drive_to(work);
                driver.wait(AT_WORK_S);
                if driver.random.random_bool(SHOPS_AFTER_WORK) {
                    let [.., district] = Map::draw_districts(&mut driver.random);
                    let other = map.address(district, &mut driver.random);
                    let is_loyal = driver.random.random_bool(PICKS_FAVOURITE_SHOP);
                    driver.drive_to(if is_loyal { favourite } else { other });
                    driver.wait(AT_SHOP_S);
                }
                driver.drive_to(home);
            }
            driver.finish(self.until_s)
        })
    }

    fn bus(&self, map: &Map, index: u32) -> CityVehicle {
        let routes = self.buses.div_ceil(BUSES_PER_ROUTE);
        let route = index % routes;
        let mut plan = random_stream(self.seed, "city route", route.into());
        let mut districts = Map::draw_districts(&mut plan);
        // Taking the residential districts in turn leaves none without a bus.
        districts[0] = route % RESIDENTIAL_DISTRICTS;
        let line =
            map.streets.bus_line(&districts.map(|district| map.address(district, &mut plan)));
        let phase = f64::from(index) / f64::from(self.buses);
        let day = |driver: Driver| driver.bus(&line, phase, self.until_s);
        self.vehicle(map, Kind::Bus, index, profile(districts, Some(route)), day)
    }
}

fn profile(districts: [u32; 3], route: Option<u32>) -> Profile {
    let [home_district, work_district, shop_district] = districts.map(Some);
    Profile { home_district, work_district, shop_district, route }
}

impl Map {
    fn new(size: Vec2, seed: u64) -> Self {
        let middle = |index: u32, of: u32| (f64::from(index) + 0.5) / f64::from(of);
        let centre = |cell: u32| {
            Vec2::new(
                size.x * middle(cell % CELLS.0, CELLS.0),
                size.y * middle(cell / CELLS.0, CELLS.1),
            )
        };
        let mut centres: Vec<_> = (0..CELLS.0 * CELLS.1).map(centre).collect();
        centres.shuffle(&mut random_stream(seed, "city districts", 0));
        Self { streets: Streets::new(size), centres }
    }

    /// A residential, an office and a shopping district.
    fn draw_districts(random: &mut Random) -> [u32; 3] {
        let mut first = 0;
        [RESIDENTIAL_DISTRICTS, OFFICE_DISTRICTS, SHOPPING_DISTRICTS].map(|districts| {
            first += districts;
            random.random_range(first - districts..first)
        })
    }

    /// Homes fill their cell. Offices and shops crowd into the middle half of its width and height.
    fn address(&self, district: u32, random: &mut Random) -> Vec2 {
        let size = self.streets.size;
        let cell = Vec2::new(size.x / f64::from(CELLS.0), size.y / f64::from(CELLS.1));
        let reach = cell * if district < RESIDENTIAL_DISTRICTS { 0.5 } else { 0.25 };
        self.streets.address_near(self.centres[district as usize], reach, random)
    }
}
