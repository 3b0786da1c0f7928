//! CSPC's values, and the readings of its unclear passages.

use super::history::LONGEST_WINDOW;
use crate::model::parameter::{Domain, Origin, Parameter, Settings};

const fn share(
    name: &'static str,
    default: f64,
    origin: Origin,
    summary: &'static str,
) -> Parameter {
    Parameter::real(name, default, (0.0, 1.0), origin).described("", summary)
}

pub const WEIGHTS: [Parameter; 3] = [
    share("w_content", 1.0 / 3.0, Origin::Paper, "the weight of content similarity"),
    share("w_moving", 1.0 / 3.0, Origin::Paper, "the weight of moving similarity"),
    share("w_privacy", 1.0 / 3.0, Origin::Paper, "the weight of the privacy utility"),
];
pub const LAMBDA: Parameter = Parameter::number("lambda", 1.0, Domain::Whole(0, 64), Origin::Paper)
    .described("hops", "taken off the interval by public and class 1 vehicles");
pub const GAMMA: Parameter = Parameter::number("gamma", 1.0, Domain::Whole(0, 64), Origin::Paper)
    .described("hops", "added to the interval by class 3 vehicles");
pub const LEVELS: Parameter = Parameter::number("levels", 4.0, Domain::Whole(1, 64), Origin::Ours)
    .described("", "the number of popularity levels, M");
pub const WINDOW: Parameter =
    Parameter::number("window", 60.0, Domain::Whole(1, LONGEST_WINDOW), Origin::Ours)
        .described("s", "how far both similarities look back");
pub const RATING_PERIOD: Parameter =
    Parameter::real("rating_period", 30.0, (0.001, 1e7), Origin::Ours)
        .described("s", "the time between privacy ratings");
pub const THRESHOLDS: [Parameter; 2] = [
    share("class1_from", 0.85, Origin::Ours, "the least participation that is rated class 1"),
    share("class2_from", 0.7, Origin::Ours, "the least participation that is rated class 2"),
];
pub const UTILITIES: [Parameter; 4] = [
    share("u_public", 1.0, Origin::Ours, "the privacy utility of a public vehicle or a fixed node"),
    share("u_class1", 0.9, Origin::Ours, "the privacy utility of class 1"),
    share("u_class2", 0.6, Origin::Ours, "the privacy utility of class 2"),
    share("u_class3", 0.3, Origin::Ours, "the privacy utility of class 3"),
];

pub const CONTENT_MATCH: Parameter = Parameter::reading("content_match", &["categories", "name"])
    .described("", "earlier Data are similar by their categories, or by their whole name");
pub const CONTENT_SCALE: Parameter = Parameter::reading("content_scale", &["share", "sum"])
    .described("", "equation 4 as a share of its greatest value, or as the plain sum");
pub const MOVING_PARTNER: Parameter = Parameter::reading("moving_partner", &["sender", "answerer"])
    .described("", "vehicle b of equation 5: the sender of the last hop, or the answerer");
pub const LEVEL_FROM: Parameter = Parameter::reading("level_from", &["answerer", "source"])
    .described("", "the level is from each answerer's counts, or the source's stays with a copy");
pub const INTERVAL_FROM: Parameter = Parameter::reading("interval_from", &["copy", "candidate"])
    .described("", "the interval runs from the last copy, or from the last candidate");
pub const SIGNS: Parameter = Parameter::reading("signs", &["equations", "table"]).described(
    "",
    "those of lambda and gamma as in equations 10 and 11, or reversed as in Table 2",
);

pub const ALL: &[Parameter] = &[
    WEIGHTS[0],
    WEIGHTS[1],
    WEIGHTS[2],
    LAMBDA,
    GAMMA,
    LEVELS,
    WINDOW,
    RATING_PERIOD,
    THRESHOLDS[0],
    THRESHOLDS[1],
    UTILITIES[0],
    UTILITIES[1],
    UTILITIES[2],
    UTILITIES[3],
    CONTENT_MATCH,
    CONTENT_SCALE,
    MOVING_PARTNER,
    LEVEL_FROM,
    INTERVAL_FROM,
    SIGNS,
];

pub fn check(settings: &Settings) -> Result<(), String> {
    let sum: f64 = WEIGHTS.iter().map(|weight| settings.number(weight)).sum();
    // Three times 0.33 is close enough.
    if (sum - 1.0).abs() > 0.011 {
        return Err(format!("w_content, w_moving and w_privacy must add up to 1, not {sum:.3}"));
    }
    if settings.number(&THRESHOLDS[0]) < settings.number(&THRESHOLDS[1]) {
        return Err("`class1_from` must not be below `class2_from`".into());
    }
    Ok(())
}
