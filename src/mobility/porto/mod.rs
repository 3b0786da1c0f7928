//! Porto's taxis and buses on one map and one clock, with RSUs at the busiest stops.

mod generated;

use std::path::{Path, PathBuf};

use chrono::{NaiveDate, NaiveTime};
use rand::seq::SliceRandom;

use super::gtfs::Feed;
use super::trace::count;
use super::{MobilityError, Trace, Vehicle, Window, read_sites, require, taxi};
use crate::input::InputError;
use crate::model::{Vec2, random_stream};

const NEEDS_FILES: &str = "the porto scenario needs two files: `mobility.taxis`, the CSV of the \
    Taxi Service Trajectory data (ECML/PKDD 2015; UCI Machine Learning Repository, set 339), and \
    `mobility.gtfs`, the GTFS timetable of the bus operator STCP from the city of Porto's open \
    data; or set `mobility.generated=true` to run on generated motion instead";

#[derive(Clone, Debug, PartialEq)]
pub struct Porto {
    pub taxi_file: Option<PathBuf>,
    pub gtfs_file: Option<PathBuf>,
    /// Generate the motion, and read neither file.
    pub generated: bool,
    /// The taxis' day; by default one that their file covers.
    pub date: Option<NaiveDate>,
    /// Local time of day.
    pub start: NaiveTime,
    pub duration_s: f64,
    pub taxis: u32,
    pub buses: u32,
    pub rsus: u32,
    /// The least distance between the stops that get an RSU.
    pub rsu_spacing_m: f64,
    /// Sites to use instead of stops: the first `rsus` rows, whatever their spacing.
    pub sites_file: Option<PathBuf>,
    /// Picks the buses, and fixes generated motion.
    pub seed: u64,
}

/// In metres east and north of the city centre, with time 0 at the start of the window.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PortoMotion {
    pub taxis: Vec<Vehicle>,
    pub buses: Vec<Vehicle>,
    pub rsus: Vec<Vec2>,
    /// The days that were read. Generated motion has neither.
    pub taxi_date: Option<NaiveDate>,
    pub timetable_date: Option<NaiveDate>,
    pub dropped: Vec<(String, u64)>,
}

impl Porto {
    pub fn generate(&self) -> Result<PortoMotion, MobilityError> {
        require(
            self.duration_s > 0.0 && self.duration_s <= 604_800.0,
            "Porto's window must last more than 0 s and at most a week",
        )?;
        require(self.rsu_spacing_m >= 0.0, "the least distance between RSUs must be 0 m or more")?;
        // Read first, so that a fault in this small file shows before a long wait.
        let sites = self.sites_file.as_deref().map(|path| read_sites(path, Some(taxi::PROJECTION)));
        let sites = sites.transpose()?;
        let (mut motion, stops) = match (&self.taxi_file, &self.gtfs_file) {
            _ if self.generated => generated::motion(self)?,
            (Some(taxis), Some(gtfs)) => self.recorded(taxis, gtfs)?,
            _ => return Err(MobilityError::Setting(NEEDS_FILES.into())),
        };
        motion.rsus = match sites {
            Some(sites) => first(sites, self.rsus, "RSU sites in the file", &mut motion.dropped)?,
            None => self.spaced(&stops)?,
        };
        Ok(motion)
    }

    /// The vehicles, and the stops from the busiest down.
    fn recorded(
        &self,
        taxis: &Path,
        gtfs: &Path,
    ) -> Result<(PortoMotion, Vec<Vec2>), MobilityError> {
        let window =
            Window { date: self.date, start: self.start, duration_s: Some(self.duration_s) };
        let table = taxi::open(taxis)?;
        let mut feed = Feed::read(gtfs, Some(taxi::PROJECTION))?;
        feed.keep_only_buses();
        let taxi::Taxis { trace: mut taxis, date, driving_s } = taxi::read(&table, &window, None)?;
        let day = feed.usual_day(Some(date)).map_err(|cause| InputError::new(gtfs, cause))?;
        let mut buses = feed.drive(day, &window).map_err(|cause| InputError::new(gtfs, cause))?;

        taxis.vehicles.sort_by(|a, b| driving_s[&b.id].total_cmp(&driving_s[&a.id]));
        // Hundreds of buses are out for the whole window. A draw among them spreads over the
        // routes, where the most driving time would pick the few with the shortest layovers.
        buses.vehicles.shuffle(&mut random_stream(self.seed, "porto buses", 0));
        let present_s = |bus: &Vehicle| bus.track.end_s() - bus.track.start_s();
        buses.vehicles.sort_by(|a, b| present_s(b).total_cmp(&present_s(a)));

        let mut dropped = Vec::new();
        let mut pick = |fleet: Trace, wanted, name: &str| {
            dropped
                .extend(fleet.dropped.into_iter().map(|(what, n)| (format!("{name}: {what}"), n)));
            first(fleet.vehicles, wanted, &format!("{name} in the window"), &mut dropped)
        };
        let (taxis, buses) = (pick(taxis, self.taxis, "taxis")?, pick(buses, self.buses, "buses")?);
        let (taxi_date, timetable_date) = (Some(date), Some(day));
        let motion =
            PortoMotion { taxis, buses, rsus: Vec::new(), taxi_date, timetable_date, dropped };
        Ok((motion, feed.busiest_stops(day)))
    }

    fn spaced(&self, stops: &[Vec2]) -> Result<Vec<Vec2>, MobilityError> {
        let (wanted, spacing_m) = (self.rsus as usize, self.rsu_spacing_m);
        let mut sites = Vec::<Vec2>::new();
        for &stop in stops {
            if sites.len() < wanted && sites.iter().all(|site| site.distance(stop) >= spacing_m) {
                sites.push(stop);
            }
        }
        let found = sites.len();
        let cause =
            format!("{wanted} RSUs are asked for, but only {found} stops are {spacing_m} m apart");
        require(found == wanted, &cause).map(|()| sites)
    }
}

/// The first `wanted` of `all`. Fewer would silently be another experiment.
fn first<T>(
    mut all: Vec<T>,
    wanted: u32,
    what: &str,
    dropped: &mut Vec<(String, u64)>,
) -> Result<Vec<T>, MobilityError> {
    let (found, wanted) = (all.len(), wanted as usize);
    require(
        found >= wanted,
        &format!("there are only {found} {what}, and {wanted} are asked for"),
    )?;
    count(dropped, &format!("{what} that were not picked"), found - wanted);
    all.truncate(wanted);
    Ok(all)
}
