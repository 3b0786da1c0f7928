//! CCMP, reconstructed: the vehicles that PPM expects to stay longest in hot regions cache.

use super::selection::{HORIZON, HOT, SELECTED, Scorer, Selecting, Selection};
use crate::model::message::{Wire, wire_struct};
use crate::model::parameter::Settings;
use crate::scheme::Registration;
use crate::scheme::interface::{About, Node};
use crate::scheme::urban::{self, CELL, PERIOD, Predictor, TIMEOUT};

pub const REGISTRATION: Registration = Registration {
    build: urban::on_vehicles::<Selecting<Ccmp>>,
    ..Registration::of::<Selecting<Ccmp>>(&[CELL, PERIOD, HOT, HORIZON, SELECTED, TIMEOUT])
};

struct Note {
    stay: f32,
    caches: u8,
}
wire_struct!(Note { stay, caches });

struct Ccmp {
    predictor: Predictor,
    hot: f64,
    horizon: u32,
    /// The coming samples that are expected to lie in hot regions.
    stay: f32,
}

impl Scorer for Ccmp {
    const ABOUT: About = About::new(
        "ccmp",
        "a reconstruction: vehicles predicted to stay longest in hot regions cache",
    )
    .with_citation("CCMP, as Yao, Xu, Deng, Wu and Li describe it in IEEE T-ITS 2022");
    const FIGURES: &[&str] =
        &["caching_share", "prediction_accuracy", "prediction_accuracy_moving"];

    fn new(settings: &Settings) -> Self {
        Self {
            predictor: Predictor::new(settings),
            hot: settings.number(&HOT),
            horizon: settings.number(&HORIZON) as u32,
            stay: 0.0,
        }
    }

    fn write_beacon(&mut self, node: &Node, selection: &mut Selection) -> Vec<u8> {
        if self.predictor.predicted().is_none() {
            self.on_timer(node);
        }
        let notes = urban::notes::<Note>(node).into_iter();
        let others: Vec<_> = notes.map(|(it, note)| (it.id, note.stay, note.caches != 0)).collect();
        selection.update(node, self.stay, &others);
        Note { stay: self.stay, caches: selection.is_selected.into() }.to_bytes()
    }

    fn on_timer(&mut self, node: &Node) {
        self.predictor.sample(node);
        let Predictor { ppm, side_m, .. } = &self.predictor;
        let stay = ppm.expected_stay(self.horizon, |cell| {
            let centre = cell.centre(*side_m);
            node.busier_share([centre.x, centre.y]) < self.hot
        });
        self.stay = stay as f32;
    }
}
