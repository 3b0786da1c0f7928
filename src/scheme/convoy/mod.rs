//! `convoy`, our own scheme. `docs/convoy.md` has its rules and the evidence for each.

mod companions;
mod demand;
mod rules;
mod summary;

use super::Registration;
use crate::model::parameter::{Domain, Origin, Parameter};

const fn real(name: &'static str, default: f64, most: f64) -> Parameter {
    Parameter::real(name, default, (0.0, most), Origin::Ours)
}

const fn switch(name: &'static str, summary: &'static str) -> Parameter {
    Parameter::number(name, 1.0, Domain::Whole(0, 1), Origin::Ours).described("", summary)
}

/// In the order in which the scheme reads them.
const PARAMETERS: &[Parameter] = &[
    real("share", 0.5, 1.0).described(
        "",
        "the worth that a copy loses if a neighbour has one; trades airtime for delay",
    ),
    real("budget", 30.0, 1500.0)
        .described("bytes", "what summaries may cost for each Interest; 0 sends none"),
    real("margin", 0.6, 100.0)
        .described("", "how much more a newcomer must be worth than the entry that it replaces"),
    real("fill", 0.2, 1.0).described(
        "",
        "the chance that a full store weighs an overheard Data; 0 takes none at all",
    ),
    switch("listen", "1 counts overheard requests"),
    switch("hints", "1 tells neighbours of the requests that the node's own store answered"),
    switch("forget", "1 forgets as fast as the demand changes, and 0 as slowly as it can"),
    real("retry", 5.0, 3600.0)
        .described("s", "how long further Interests for an unanswered name count as retries"),
    Parameter::number("copies", 8.0, Domain::Whole(0, 1000), Origin::Ours).described(
        "requests",
        "a name that others bring again within so many is taken for a carried copy",
    ),
];

pub const REGISTRATION: Registration =
    Registration { steers_by_rsus: false, ..Registration::of::<rules::Convoy>(PARAMETERS) };
