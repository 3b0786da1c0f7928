//! Turns the rows that were kept into tracks, and says what was dropped.

use std::path::Path;

use super::files::Files;
use super::sieve::Sieve;
use crate::input::{InputError, Moment, Reckoning};
use crate::mobility::clean::{self, JUMPS};
use crate::mobility::samples::{self, Sample};
use crate::mobility::selection::ticket;
use crate::mobility::trace::count;
use crate::mobility::{Projection, Selection, Trace, Track, Vehicle, Waypoint};

/// The trace may have no vehicle.
pub fn make(
    path: &Path,
    selection: &Selection,
    mut sieve: Sieve,
    files: &Files,
) -> Result<Trace, InputError> {
    let (layout, samples) = (&files.layout, std::mem::take(&mut sieve.samples));
    let map = layout.coordinates.projection(samples.points());
    let map = map.map_err(|cause| InputError::new(path, cause))?;
    let (first, last) = sieve.times.expect("a log without rows has been refused");
    let keeps_times = sieve.span.is_none()
        && (first.reckoning == Reckoning::Seconds
            || first.reckoning == Reckoning::Unix && !sieve.is_measured);
    let zero = sieve.span.map_or(first, |(from, _)| from);
    let zero = if keeps_times { Moment { seconds: 0.0, ..zero } } else { zero };
    let reuse_s = layout.set.and_then(|set| set.reuse_s);
    let silence_s = selection.silence_s.or(reuse_s);
    let mut maker = Maker { zero, map, silence_s, dropped: Vec::new(), fixes: 0, impossible: 0 };

    let mut nodes = samples.into_nodes();
    if selection.vehicles.is_some() {
        nodes.sort_by_cached_key(|(id, _)| ticket(id));
    }
    let (mut vehicles, mut picked, mut unpicked_rows) = (Vec::new(), 0, sieve.counts.inside);
    for (id, mut samples) in nodes {
        if selection.vehicles == Some(picked) {
            break;
        }
        unpicked_rows -= samples.iter().filter(|(_, fix)| sieve.is_inside(*fix)).count();
        samples::put_in_order(&mut samples, &mut maker.dropped);
        let tracks = match samples::contradiction(&samples) {
            _ if sieve.is_measured => maker.cleaned(samples),
            None => maker.as_given(samples),
            Some((one, other, time_s)) => {
                let ((_, one), (path, other)) = (files.locate(one), files.locate(other));
                return Err(InputError::at_line(path, other, samples::elsewhere(one, &id, time_s)));
            }
        };
        let before = vehicles.len();
        for (turn, track) in (1..).zip(tracks) {
            let id =
                if reuse_s.is_some() && turn > 1 { format!("{id}-{turn}") } else { id.clone() };
            let parts = selection.cut(track, sieve.span.map(|(_, span_s)| (0.0, span_s)), map);
            let is_wanted = selection.vehicles.is_none_or(|wanted| picked < wanted);
            if is_wanted && !parts.is_empty() {
                picked += usize::from(reuse_s.is_some());
                vehicles.extend(parts.into_iter().map(|track| Vehicle { id: id.clone(), track }));
            }
        }
        picked += usize::from(reuse_s.is_none() && vehicles.len() > before);
    }
    if maker.impossible >= 3 && 2 * maker.impossible >= maker.fixes {
        return Err(InputError::new(path, maker.implausible(&layout.used().join(","))));
    }

    let mut trace = Trace::new(layout.set.map_or("csv", |set| set.name), vehicles);
    (trace.dropped, trace.projection) = (maker.dropped, map);
    if reuse_s.is_some() {
        trace.dropped.retain(|(what, _)| what != clean::SILENCES);
    }
    for (what, number) in [
        ("lost fixes, which are blank, at 0, 0 or nowhere on Earth", sieve.counts.lost),
        ("rows outside the window", sieve.counts.outside_window),
        ("rows outside the area", sieve.counts.outside_area),
        ("rows of vehicles that were not picked", unpicked_rows),
        ("files that hold no fixes", files.without_fixes),
    ] {
        count(&mut trace.dropped, what, number);
    }
    if !keeps_times {
        trace.facts.push(("start", zero.to_string().into()));
        trace.facts.push(("log", format!("{first} to {last}").into()));
    }
    if sieve.is_measured {
        let legs = trace.vehicles.iter().flat_map(|it| it.track.waypoints().windows(2));
        let top_mps = legs.map(|leg| leg[0].speed_to(leg[1])).fold(0.0, f64::max);
        trace.facts.push(("columns", layout.used().join(",").into()));
        trace.facts.push(("top_speed_mps", ((top_mps * 100.0).round() / 100.0).into()));
    }
    if let Some(other) = sieve.other_zone {
        trace.warnings.push(format!("the window starts at {zero}, but holds a fix at {other}"));
    }
    if layout.time.has_date() && first.reckoning == Reckoning::Seconds {
        trace.warnings.push("the times are taken as seconds, and the dates are not used".into());
    }
    trace.zero = zero.reckoning.has_dates().then_some(zero);
    Ok(trace)
}

struct Maker {
    /// What becomes time 0.
    zero: Moment,
    map: Option<Projection>,
    silence_s: Option<f64>,
    dropped: Vec<(String, u64)>,
    /// The fixes that were cleaned, and those of them that cannot be true.
    fixes: usize,
    impossible: usize,
}

impl Maker {
    fn points(&self, samples: Vec<Sample>) -> impl Iterator<Item = Waypoint> + use<> {
        let zero = self.zero;
        let time_s = move |seconds| Moment { seconds, ..zero }.since(zero);
        samples.into_iter().map(move |(_, it)| Waypoint { time_s: time_s(it.time_s), ..it })
    }

    fn as_given(&mut self, samples: Vec<Sample>) -> Vec<Track> {
        let points = self.points(samples);
        match self.silence_s {
            Some(silence_s) => {
                clean::tracks(&points.collect::<Vec<_>>(), silence_s, &mut self.dropped)
            }
            None => vec![samples::track(points)],
        }
    }

    fn cleaned(&mut self, samples: Vec<Sample>) -> Vec<Track> {
        let (fixes, points) = (samples.len(), self.points(samples));
        let points = match self.map {
            Some(map) => clean::on_map(points, map),
            None => points.collect(),
        };
        let silence_s = self.silence_s.unwrap_or_else(|| clean::usual_silence_s(&points));
        let stretches = clean::between_silences(&points, silence_s);
        let kept: Vec<_> = stretches.flat_map(clean::longest_drivable).collect();
        let instants = points.chunk_by(|a, b| a.time_s == b.time_s).count();
        for (what, number) in [
            ("fixes more than 500 km from the middle of the map", fixes - points.len()),
            ("fixes at the time of another, but elsewhere", points.len() - instants),
            (JUMPS, instants - kept.len()),
        ] {
            count(&mut self.dropped, what, number);
        }
        self.fixes += fixes;
        self.impossible += fixes - kept.len();
        clean::tracks(&kept, silence_s, &mut self.dropped)
    }

    /// So many bad fixes mean that the file is misread.
    fn implausible(&self, columns: &str) -> String {
        let counts: Vec<_> = self.dropped.iter().map(|(what, n)| format!("{n} {what}")).collect();
        format!(
            "with the columns {columns}, {} of {} fixes cannot be true ({}); check that the times \
             have their seconds, name the column `time_ms` for milliseconds or `time_days` for a \
             spreadsheet's day numbers, or choose an area",
            self.impossible,
            self.fixes,
            counts.join("; ")
        )
    }
}
