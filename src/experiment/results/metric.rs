//! How a record's fields and a scenario's keys are named and scaled for a reader.

use serde_json::Value;

use crate::experiment::Record;

#[derive(Clone, Copy, Debug)]
pub struct Metric<'a> {
    pub path: &'a str,
    pub name: &'a str,
    pub unit: &'a str,
    /// From the record's unit to this one.
    pub factor: f64,
    pub decimals: usize,
}

const fn metric(
    path: &'static str,
    name: &'static str,
    (unit, factor): (&'static str, f64),
    decimals: usize,
) -> Metric<'static> {
    Metric { path, name, unit, factor, decimals }
}

const PLAIN: (&str, f64) = ("", 1.0);

/// The rows of `roadcache run`'s table.
pub const MAIN: &[Metric] = &[
    metric("requests", "requests", PLAIN, 0),
    metric("delivery_ratio", "delivery ratio", PLAIN, 4),
    metric("delay_mean_s", "mean delay", ("ms", 1e3), 2),
    metric("delay_p95_s", "95th pct delay", ("ms", 1e3), 2),
    metric("hops_mean", "mean hops", PLAIN, 3),
    metric("hit_ratio", "hit ratio", PLAIN, 3),
    metric("offload_ratio", "offload ratio", PLAIN, 3),
    metric("local_ratio", "local ratio", PLAIN, 3),
    metric("eviction_ratio", "eviction ratio", PLAIN, 3),
    metric("pit_satisfaction", "PIT satisfaction", PLAIN, 3),
    metric("frames_sent", "frames sent", PLAIN, 0),
    metric("airtime_s", "airtime", ("s", 1.0), 2),
    metric("data_bytes", "Data to radios", ("MB", 1e-6), 2),
    metric("control_bytes", "control to radios", ("MB", 1e-6), 2),
];

const OTHERS: &[Metric] = &[
    metric("overhead_ratio", "overhead", ("packets per Data", 1.0), 2),
    metric("diversity", "diversity among neighbours", PLAIN, 3),
    metric("cluster_diversity", "diversity in a cluster", PLAIN, 3),
    metric("distinct_at_warmup", "distinct contents at the warm-up's end", PLAIN, 0),
    metric("ccmpch.prediction_accuracy", "prediction accuracy", PLAIN, 3),
    metric("ctxcap.threshold_by_node", "mean threshold", PLAIN, 3),
    metric("by_kind.vehicle.hit_ratio", "mobile consumers' hit ratio", PLAIN, 3),
    metric("by_kind.vehicle.eviction_ratio", "mobile consumers' eviction ratio", PLAIN, 3),
    metric("by_kind.producer_vehicle.hit_ratio", "mobile producers' hit ratio", PLAIN, 3),
    metric("by_kind.rsu.hit_ratio", "RSUs' hit ratio", PLAIN, 3),
];

impl<'a> Metric<'a> {
    pub fn of(path: &'a str) -> Self {
        let known = MAIN.iter().chain(OTHERS).find(|it| it.path == path);
        known.copied().unwrap_or(Self { path, name: path, unit: "", factor: 1.0, decimals: 3 })
    }

    pub fn label(&self) -> String {
        with_unit(self.name, self.unit)
    }

    /// In the metric's unit, with the margin after `±`.
    pub fn show(&self, mean: f64, margin: Option<f64>) -> String {
        let number = |it: f64| format!("{:.*}", self.decimals, it * self.factor);
        margin.map_or(number(mean), |margin| format!("{} ±{}", number(mean), number(margin)))
    }
}

/// The field at a path such as `by_kind.rsu.hits`.
pub fn find<'a>(record: &'a Record, path: &str) -> Option<&'a Value> {
    let mut keys = path.split('.');
    let top = record.get(keys.next()?)?;
    keys.try_fold(top, |value, key| value.get(key))
}

/// A varied key with its unit.
pub fn key_label(key: &str) -> String {
    let unit = match key.rsplit_once('.').unwrap_or(("", key)) {
        ("policy", name) => {
            let schemes =
                crate::policy::registry::schemes().into_iter().map(|it| it.about.parameters);
            let replacements =
                crate::policy::registry::replacements().into_iter().map(|it| it.about.parameters);
            let mut parameters = schemes.chain(replacements).flatten();
            parameters.find(|it| it.name == name).map_or("", |it| it.unit)
        }
        ("cache", "vehicle" | "rsu" | "router") | ("demand", "segments") => "packets",
        ("demand", "rate") => "requests a second for each consumer",
        ("demand", "payload") => "bytes",
        ("radio" | "wire", "rate" | "taxi_rate") => "Mb/s",
        (_, "min_speed" | "max_speed") => "m/s",
        (_, "length" | "side" | "width" | "height" | "spacing" | "cell") => "m",
        (_, field) if field.ends_with("_range") => "m",
        (_, "duration" | "warmup" | "delay" | "lifetime" | "freshness" | "beacon_interval") => "s",
        _ => "",
    };
    with_unit(key, unit)
}

fn with_unit(name: &str, unit: &str) -> String {
    if unit.is_empty() { name.into() } else { format!("{name} ({unit})") }
}
