//! CSCoC: cluster-based selective cooperative caching.
//!
//! Huang, Song, Yang and Zhang, IEEE HotICN 2018.

mod parts;

use super::Registration;
use super::interface::Scheme;
use crate::model::parameter::{Domain, Origin, Parameter};
use parts::Cscoc;

const fn real(index: usize, unit: &'static str, origin: Origin) -> Parameter {
    let it = Cscoc::ABOUT.parameters[index];
    Parameter::real(it.name, it.default, (it.min, it.max), origin).described(unit, it.summary)
}

const fn whole(index: usize, origin: Origin) -> Parameter {
    let it = Cscoc::ABOUT.parameters[index];
    Parameter { domain: Domain::Whole(it.min as u32, it.max as u32), ..real(index, "", origin) }
}

pub const REGISTRATION: Registration = Registration::of::<Cscoc>(&[
    real(0, "m", Origin::Paper),
    whole(1, Origin::Paper),
    real(2, "1/s", Origin::Ours),
    real(3, "s", Origin::Ours),
    whole(4, Origin::Ours),
    real(5, "s", Origin::Ours),
    real(6, "degrees", Origin::Ours),
]);
