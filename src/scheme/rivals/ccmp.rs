//! CCMP, reconstructed: the vehicles that PPM expects to stay longest in hot regions cache.

use super::selection::{HORIZON, HOT, SELECTED, Selection};
use crate::context::Context;
use crate::model::message::{Wire, wire_struct};
use crate::model::parameter::About;
use crate::model::{Arrival, Data, Interest, NodeId, Role};
use crate::scheme::urban::{self, CELL, Fixed, PERIOD, Predictor, TIMEOUT};
use crate::scheme::{Ask, Candidate, Needs, Registration, Scheme};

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
        Role::Vehicle => Box::new(Ccmp {
            predictor: Predictor::new(settings),
            selection: Selection::new(settings),
            hot: settings.number(&HOT),
            horizon: settings.number(&HORIZON) as u32,
            stay: 0.0,
        }),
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
    selection: Selection,
    hot: f64,
    horizon: u32,
    /// The coming samples that are expected to lie in hot regions.
    stay: f32,
}

impl Scheme for Ccmp {
    fn admit(&mut self, _: &mut Context, _: &Candidate) -> bool {
        self.selection.is_selected
    }

    fn hand_over_to(&mut self, cx: &mut Context, _: &Data) -> Option<NodeId> {
        self.selection.keeper(cx)
    }

    fn takes_pushes(&self) -> bool {
        self.selection.is_selected
    }

    fn cache_to_ask(
        &mut self,
        cx: &mut Context,
        _: &Interest,
        _: &Arrival,
        left: Option<u64>,
    ) -> Option<Ask> {
        self.selection.ask(cx, left)
    }

    fn beacons(&self) -> bool {
        true
    }

    fn before_beacon(&mut self, cx: &mut Context) -> Vec<u8> {
        if self.predictor.predicted().is_none() {
            self.on_timer(cx, 0);
        }
        let notes = urban::notes::<Note>(cx).into_iter();
        let others: Vec<_> = notes.map(|(it, note)| (it.id, note.stay, note.caches != 0)).collect();
        self.selection.update(cx, self.stay, &others);
        Note { stay: self.stay, caches: self.selection.is_selected.into() }.to_bytes()
    }

    fn on_timer(&mut self, cx: &mut Context, _: u64) {
        self.predictor.sample(cx);
        let Predictor { ppm, side_m, .. } = &self.predictor;
        let stay = ppm.expected_stay(self.horizon, |cell| {
            cx.density.busier_share(cell.centre(*side_m)) < self.hot
        });
        self.stay = stay as f32;
    }
}
