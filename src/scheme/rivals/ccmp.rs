//! CCMP, reconstructed: the vehicles that PPM expects to stay longest in hot regions cache.

use super::selection::{HORIZON, HOT, SELECTED, Scorer, Selecting, Selection};
use crate::model::Role;
use crate::model::message::{Wire, wire_struct};
use crate::model::parameter::About;
use crate::scheme::context::Context;
use crate::scheme::urban::{self, CELL, Fixed, PERIOD, Predictor, TIMEOUT};
use crate::scheme::{Needs, Registration};

pub const REGISTRATION: Registration = Registration {
    about: About {
        name: "ccmp",
        summary: "a reconstruction: vehicles predicted to stay longest in hot regions cache",
        citation: "CCMP, as Yao, Xu, Deng, Wu and Li describe it in IEEE T-ITS 2022",
        parameters: &[CELL, PERIOD, HOT, HORIZON, SELECTED, TIMEOUT],
    },
    replacement: "ewma",
    needs: |_| Needs::Steering,
    figures: &["caching_share", "prediction_accuracy", "prediction_accuracy_moving"],
    check: |_| Ok(()),
    build: |settings, profile| match profile.role {
        Role::Vehicle => Selecting::boxed(
            settings,
            Ccmp {
                predictor: Predictor::new(settings),
                hot: settings.number(&HOT),
                horizon: settings.number(&HORIZON) as u32,
                stay: 0.0,
            },
        ),
        _ => Box::new(Fixed),
    },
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
    fn before_beacon(&mut self, cx: &mut Context, selection: &mut Selection) -> Vec<u8> {
        if self.predictor.predicted().is_none() {
            self.on_timer(cx);
        }
        let notes = urban::notes::<Note>(cx).into_iter();
        let others: Vec<_> = notes.map(|(it, note)| (it.id, note.stay, note.caches != 0)).collect();
        selection.update(cx, self.stay, &others);
        Note { stay: self.stay, caches: selection.is_selected.into() }.to_bytes()
    }

    fn on_timer(&mut self, cx: &mut Context) {
        self.predictor.sample(cx);
        let Predictor { ppm, side_m, .. } = &self.predictor;
        let stay = ppm.expected_stay(self.horizon, |cell| {
            cx.density.busier_share(cell.centre(*side_m)) < self.hot
        });
        self.stay = stay as f32;
    }
}
