//! Schemes: whether and where to cache, and any cooperation. `interface` is what each implements,
//! `cluster` holds the ways of grouping vehicles that they share, and `context` is what a node lends
//! to its forwarding.
//!
//! Imports: `model`, `cache`.

mod ccmpch;
mod classic;
pub mod cluster;
pub mod context;
mod convoy;
mod cscoc;
mod cspc;
mod ctxcap;
pub mod formulas;
pub mod interface;
pub mod kernels;
mod rivals;
mod urban;

pub use ccmpch::model::HopModel;

use crate::model::Time;
use crate::model::parameter::{About, Parameter, Settings};
use interface::erased::{Hooks, boxed};
use interface::{Node, Scheme};

/// Every built-in scheme. `registry::schemes` adds those of plugins.
pub const REGISTRY: &[&Registration] = &[
    &classic::NONE,
    &classic::LCE,
    &classic::LCD,
    &classic::PROB,
    &classic::PROBCACHE,
    &cscoc::REGISTRATION,
    &cspc::REGISTRATION,
    &ctxcap::REGISTRATION,
    &ccmpch::REGISTRATION,
    &rivals::dpc::REGISTRATION,
    &rivals::comp::REGISTRATION,
    &rivals::ccmp::REGISTRATION,
    &rivals::ccsamp::REGISTRATION,
    &classic::SNOOP,
    &convoy::REGISTRATION,
];

/// One line of the registry.
#[derive(Debug)]
pub struct Registration {
    pub about: About,
    /// The replacement policy that the bare name gets.
    pub replacement: &'static str,
    pub needs: fn(&Settings) -> Needs,
    /// Whether its steering means nothing in a scenario with no RSU.
    pub steers_by_rsus: bool,
    /// The figures that it adds to a record, under its name.
    pub figures: &'static [&'static str],
    /// Rejects values that are valid one by one but not together.
    pub check: fn(&Settings) -> Result<(), String>,
    pub abilities: Abilities,
    /// [`Scheme::protect_own`].
    pub protect_own: fn(&Settings, &[f64]) -> Time,
    /// A scheme may give each role a type of its own.
    pub build: fn(&Node) -> Box<dyn Hooks>,
}

/// The constants of [`Scheme`] that an Agent and its host go by.
#[derive(Clone, Copy, Debug)]
pub struct Abilities {
    pub beacons: bool,
    pub silent_rsus: bool,
    pub cooperates: bool,
    pub overhears: bool,
    pub timers: bool,
}

impl Registration {
    /// What `S` says of itself, with parameters that also have a unit and an origin.
    const fn of<S: Scheme>(parameters: &'static [Parameter]) -> Self {
        let interface::About { name, summary, citation, .. } = S::ABOUT;
        Self {
            about: About { name, summary, citation, parameters },
            replacement: if let Some(name) = S::REPLACEMENT { name } else { "lru" },
            needs: |_| match (S::COOPERATES || S::OVERHEARS, S::NEEDS_POSITIONS || S::BEACONS) {
                (true, _) => Needs::Steering,
                (_, true) => Needs::Positions,
                _ => Needs::Nothing,
            },
            steers_by_rsus: true,
            figures: S::FIGURES,
            check: |_| Ok(()),
            abilities: Abilities {
                beacons: S::BEACONS,
                silent_rsus: S::SILENT_RSUS,
                cooperates: S::COOPERATES || S::OVERHEARS,
                overhears: S::OVERHEARS,
                timers: S::TIMERS,
            },
            protect_own: |_, parameters| S::protect_own(parameters),
            build: boxed::<S>,
        }
    }
}

/// What a scheme asks of its host, beyond a store.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Needs {
    Nothing,
    Positions,
    /// It steers Interests and pushes Data among moving nodes, so it needs their positions and the
    /// Agent's own forwarding.
    Steering,
}

/// The chance that a scheme keeps a Data, where that depends on nothing but its settings.
pub fn fixed_admission(scheme: &Registration, settings: &Settings) -> Option<f64> {
    match scheme.about.name {
        "none" => Some(0.0),
        "lce" => Some(1.0),
        "prob" => Some(settings.number(&classic::P)),
        _ => None,
    }
}
