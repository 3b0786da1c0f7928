//! Deals the requests of `demand.file` out to the vehicles.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};
use std::path::Path;

use crate::input::{InputError, Moment, Reckoning, RequestLog, excerpt};
use crate::model::Time;
use crate::simulation::{Pace, Plan, Trip};

/// What a request log may refer to: the vehicles' ids, and their clock.
#[derive(Default)]
pub struct Cast {
    /// Each id with the streams of its trips. One that comes too late for the run has none.
    pub streams: BTreeMap<String, Vec<u64>>,
    /// Whether vehicles of the movement file may have been left out.
    pub is_partial: bool,
    /// The run's time 0: as a date, if the movement file has dates, and otherwise in its seconds.
    pub zero: Option<Moment>,
    pub start_s: f64,
}

/// By stream.
type Lists = Vec<Vec<(Time, u32)>>;

pub fn deal(path: &Path, plan: &mut Plan, cast: &Cast) -> Result<(), InputError> {
    let mut log = RequestLog::read(path)?;
    plan.catalogue.fill(log.different_names as u32, 0.0, 0.0, plan.seed);
    // The seed deals names to items, as it does ranks, and so to producers and types.
    log.names.iter_mut().for_each(|it| *it = plan.catalogue.item(*it as usize, None, Time::ZERO));
    let consumers = plan.stations.iter().filter(|station| station.consumes);
    let trips: BTreeMap<u64, &Trip> =
        consumers.flat_map(|it| &it.trips).map(|trip| (trip.stream, trip)).collect();
    let groups = groups(path, &log, cast, &trips)?;

    let mut notes: Vec<String> = log.note.take().into_iter().collect();
    let mut lists = vec![Vec::new(); trips.last_key_value().map_or(0, |it| *it.0 as usize + 1)];
    let mut by_group = vec![Vec::new(); groups.len()];
    let times_s = times_s(&log, cast, plan, &mut notes);
    for (index, item) in log.names.iter().enumerate() {
        let group = log.nodes.get(index).map_or(0, |node| *node as usize);
        by_group[group].push((times_s.get(index).copied().unwrap_or(0.0), *item));
    }
    for (trips, requests) in groups.iter().zip(by_group) {
        match times_s.is_empty() {
            true => at_the_rate(plan, trips, &requests, &mut lists),
            false => at_their_times(plan, trips, requests, &mut lists),
        }
    }
    let last = lists.iter().filter_map(|list| Some(list.last()?.0)).max().unwrap_or_default();

    let (all, made) = (log.names.len(), lists.iter().map(Vec::len).sum::<usize>());
    let duration_s = plan.duration.as_secs_f64();
    let outside = times_s.iter().filter(|it| !(0.0..duration_s).contains(*it)).count();
    let (names, last_s) = (log.different_names, last.as_secs_f64());
    notes.push(format!(
        "{all} requests for {names} names, in place of `demand.contents` and `demand.zipf`"
    ));
    let rest = match times_s.is_empty() {
        true => "requests that the run ends before at `demand.rate`",
        false => "requests with no such consumer on the road",
    };
    let unmade = [("requests outside the run's time", outside), (rest, all - made - outside)];
    let unmade =
        unmade.iter().filter(|it| it.1 > 0).map(|(what, count)| format!("{what}: {count}"));
    if made == 0 {
        let why = unmade.collect::<Vec<_>>().join("; ");
        return Err(InputError::new(
            path,
            format!("the run would make none of its requests ({why})"),
        ));
    }
    notes.extend(unmade);
    if made == all && last_s < 0.9 * duration_s {
        notes.push("its requests are used up before nine tenths of `duration`".into());
    }
    plan.notes.extend(notes.into_iter().map(|note| format!("`demand.file`: {note}")));
    plan.listed = Some(lists);
    Ok(())
}

/// The trips that each of the log's nodes stands for. Without nodes, one group has them all.
fn groups<'a>(
    path: &Path,
    log: &RequestLog,
    cast: &Cast,
    trips: &BTreeMap<u64, &'a Trip>,
) -> Result<Vec<Vec<&'a Trip>>, InputError> {
    if log.ids.is_empty() {
        return Ok(vec![trips.values().copied().collect()]);
    }
    let of_id =
        |streams: &Vec<u64>| streams.iter().filter_map(|it| trips.get(it).copied()).collect();
    let none_is_known = log.ids.iter().all(|(id, _)| !cast.streams.contains_key(id));
    let group = |(id, line): &(String, u64)| match cast.streams.get(id) {
        Some(streams) => Ok(of_id(streams)),
        None if cast.is_partial && !none_is_known => Ok(Vec::new()),
        None => {
            let ids: Vec<_> = cast.streams.keys().take(3).map(|id| excerpt(id)).collect();
            let cause = format!(
                "no vehicle has the id `{}`; they have ids such as `{}`. Without the column of \
                 nodes, requests are dealt out in order",
                excerpt(id),
                ids.join("`, `")
            );
            Err(InputError::at_line(path, *line, cause))
        }
    };
    log.ids.iter().map(group).collect()
}

/// The log's times on the run's clock.
fn times_s(log: &RequestLog, cast: &Cast, plan: &Plan, notes: &mut Vec<String>) -> Vec<f64> {
    let Some(first) = log.earliest else { return Vec::new() };
    let since =
        |zero| log.times_s.iter().map(move |&seconds| Moment { seconds, ..first }.since(zero));
    if first.reckoning == Reckoning::Seconds {
        if cast.start_s != 0.0 {
            let start_s = cast.start_s;
            notes.push(format!(
                "its time 0 is the run's, which is {start_s} s in the movement file"
            ));
        }
        return log.times_s.clone();
    }
    let run_s = 0.0..plan.duration.as_secs_f64();
    let shared = cast.zero.filter(|_| first.reckoning.has_dates());
    let shared = shared.filter(|zero| since(*zero).any(|it| run_s.contains(&it)));
    notes.push(match shared {
        Some(zero) => format!("the run starts with the motion, at {zero}"),
        None => format!("the run starts with its first request, at {first}"),
    });
    since(shared.unwrap_or(first)).collect()
}

/// Whichever of the `trips` is next due by its own pace makes the next request.
fn at_the_rate(plan: &Plan, trips: &[&Trip], requests: &[(f64, u32)], lists: &mut Lists) {
    let mut paces: Vec<_> = trips.iter().map(|trip| Pace::new(plan, trip)).collect();
    let turn = |index: usize, pace: &Pace| Some(Reverse((pace.due()?, index)));
    let mut turns: BinaryHeap<_> =
        (0..).zip(&paces).filter_map(|(it, pace)| turn(it, pace)).collect();
    for (_, item) in requests {
        let Some(Reverse((time, index))) = turns.pop() else { return };
        lists[trips[index].stream as usize].push((time, *item));
        paces[index].advance(plan);
        turns.extend(turn(index, &paces[index]));
    }
}

/// Those of the `trips` that are under way take turns.
fn at_their_times(plan: &Plan, trips: &[&Trip], mut requests: Vec<(f64, u32)>, lists: &mut Lists) {
    requests.retain(|(time_s, _)| (0.0..plan.duration.as_secs_f64()).contains(time_s));
    requests.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut waiting: Vec<usize> = (0..trips.len()).collect();
    waiting.sort_by_key(|index| Reverse(trips[*index].start()));
    let (mut started, mut next) = (BTreeSet::new(), 0);
    for (time_s, item) in requests {
        let time = Time::from_secs_f64(time_s).min(plan.duration - Time::from_nanos(1));
        while let Some(index) = waiting.pop_if(|index| trips[*index].start() <= time) {
            started.insert(index);
        }
        while let Some(&index) = started.range(next..).next().or(started.first()) {
            if time < trips[index].end() {
                lists[trips[index].stream as usize].push((time, item));
                next = index + 1;
                break;
            }
            started.remove(&index);
        }
    }
}
