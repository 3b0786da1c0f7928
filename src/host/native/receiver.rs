//! What one radio makes of the signals that reach it.
//!
//! Most frames are for somebody else, so a receiver has no events of its own. It notes each signal,
//! and works out what happened when it is next asked.

use rand::Rng;
use smallvec::SmallVec;

use super::agenda::Ns;
use super::dcf::Dcf;
use super::phy::{BASIC, DETECTION, Modulation, PREAMBLE_SINR, Phy};
use crate::model::Random;

#[derive(Clone, Copy)]
pub struct Signal {
    pub start: Ns,
    pub end: Ns,
    pub mw: f64,
    /// Numbers the transmissions of a channel.
    pub serial: u32,
    pub is_ack: bool,
    /// It is another station's unicast frame, whose Duration field keeps the medium for the ACK.
    pub reserves: bool,
}

/// The frame that is being received. The radio is deaf to any other meanwhile.
#[derive(Clone, Copy)]
struct Lock {
    signal: Signal,
    has_header: bool,
}

/// In this order, the fields that every frame needs fill two lines of the processor's cache.
#[repr(C, align(64))]
pub struct Receiver {
    pub dcf: Dcf,
    /// In order of start. Those from `noticed` on are still to be noticed.
    signals: SmallVec<[Signal; 2]>,
    noticed: usize,
    /// A frame that began earlier found the radio sending or receiving.
    deaf_until: Ns,
    /// The serial of the last frame that was decoded.
    decoded: Option<u32>,
    lock: Option<Lock>,
    luck: Random,
}

impl Receiver {
    pub fn new(luck: Random) -> Self {
        let (dcf, signals, noticed, lock, deaf_until, decoded) = Default::default();
        Self { dcf, signals, noticed, lock, deaf_until, decoded, luck }
    }

    /// A number that needs both of those lines.
    pub fn digest(&self) -> u64 {
        self.signals.len() as u64 ^ self.deaf_until
    }

    /// A signal that was sent `now` is on its way here.
    #[inline]
    pub fn hear(&mut self, now: Ns, signal: Signal, phy: &Phy) {
        self.catch_up(now, phy);
        let later = self.signals.iter().rev().take_while(|it| it.start > signal.start).count();
        self.signals.push(signal);
        if later > 0 {
            let first = self.signals.len() - 1 - later;
            self.signals[first..].rotate_right(1);
        }
    }

    /// The radio is half duplex: its own frame ends any reception.
    pub fn transmit(&mut self, now: Ns, end: Ns, phy: &Phy) {
        self.catch_up(now, phy);
        (self.lock, self.deaf_until) = (None, end);
        self.dcf.defer(now, end, phy);
        self.dcf.note_outcome(end, false, phy);
    }

    /// Whether a frame that ends `now` came through.
    pub fn has_decoded(&mut self, serial: u32, now: Ns, phy: &Phy) -> bool {
        self.catch_up(now, phy);
        self.decoded == Some(serial)
    }

    /// The end of the frame whose payload is being received, if one is.
    pub fn receiving_until(&mut self, now: Ns, phy: &Phy) -> Option<Ns> {
        self.catch_up(now, phy);
        self.lock.filter(|lock| lock.has_header).map(|lock| lock.signal.end)
    }

    /// Brings the lock and the DCF up to `now`.
    #[inline]
    pub fn catch_up(&mut self, now: Ns, phy: &Phy) {
        match self.signals[..] {
            [] => {}
            // Most frames meet no other. This is what `replay` would do with one.
            [lone] if self.noticed == 0 && lone.end <= now && self.can_lock(&lone, phy) => {
                self.dcf.defer(lone.start + DETECTION, lone.end, phy);
                self.finish(&lone, true, phy);
                self.signals.clear();
            }
            _ => self.replay(now, phy),
        }
    }

    fn replay(&mut self, now: Ns, phy: &Phy) {
        loop {
            let next = self.signals.get(self.noticed).copied();
            let notice_at = next.map_or(Ns::MAX, |it| it.start + DETECTION);
            let decide_at = self.lock.map_or(Ns::MAX, |it| match it.has_header {
                true => it.signal.end,
                false => it.signal.start + phy.lead_in(),
            });
            match (self.lock, next) {
                (Some(lock), _) if decide_at <= now.min(notice_at) => self.decide(lock, phy),
                (_, Some(signal)) if notice_at <= now => self.notice(signal, notice_at, phy),
                _ => break,
            }
        }
        let (needed_from, before) =
            (self.lock.map_or(now, |it| it.signal.start), self.signals.len());
        self.signals.retain(|it| it.end > needed_from);
        self.noticed -= before - self.signals.len();
    }

    fn can_lock(&self, signal: &Signal, phy: &Phy) -> bool {
        self.deaf_until <= signal.start && signal.mw >= phy.threshold_mw
    }

    fn notice(&mut self, signal: Signal, at: Ns, phy: &Phy) {
        self.noticed += 1;
        if self.can_lock(&signal, phy) && self.sinr(&signal, at, phy) >= PREAMBLE_SINR {
            self.lock = Some(Lock { signal, has_header: false });
            self.deaf_until = signal.end;
        }
        let quiet = self.quiet_time(at, phy);
        if quiet > at {
            self.dcf.defer(at, quiet, phy);
        }
    }

    /// At the end of the locked frame's PHY header, and then of its payload.
    fn decide(&mut self, Lock { signal, has_header }: Lock, phy: &Phy) {
        let payload = signal.start + phy.lead_in();
        self.lock = None;
        if has_header {
            let modulation = if signal.is_ack { phy.ack } else { phy.data };
            let survived = self.survives(&signal, modulation, payload, signal.end, phy);
            self.finish(&signal, survived, phy);
        } else if self.survives(&signal, BASIC, payload - phy.symbol, payload, phy) {
            self.lock = Some(Lock { signal, has_header: true });
        } else {
            self.deaf_until = payload;
        }
    }

    fn finish(&mut self, signal: &Signal, survived: bool, phy: &Phy) {
        self.deaf_until = signal.end;
        self.dcf.note_outcome(signal.end, !survived, phy);
        if survived {
            self.decoded = Some(signal.serial);
        }
        if survived && signal.reserves {
            self.dcf.defer(signal.end, signal.end + phy.sifs + phy.ack_airtime, phy);
        }
    }

    /// Noise alone spoils nothing: each rate's threshold is 10 dB or more above its waterfall.
    fn survives(&mut self, signal: &Signal, by: Modulation, from: Ns, to: Ns, phy: &Phy) -> bool {
        if self.signals.iter().filter(|it| it.start < to && from < it.end).count() == 1 {
            return true;
        }
        let (mut errors, mut at) = (0.0, from);
        while at < to {
            let edges = self.signals.iter().flat_map(|it| [it.start, it.end]);
            let next = edges.filter(|edge| *edge > at).fold(to, Ns::min);
            errors += by.errors(self.sinr(signal, at, phy), (next - at) as f64 / phy.symbol as f64);
            at = next;
        }
        self.luck.random::<f64>() < (-errors).exp()
    }

    fn on_air(&self, at: Ns) -> impl Iterator<Item = &Signal> {
        self.signals.iter().filter(move |it| it.start <= at && at < it.end)
    }

    fn sinr(&self, signal: &Signal, at: Ns, phy: &Phy) -> f64 {
        let all_mw: f64 = self.on_air(at).map(|it| it.mw).sum();
        signal.mw / (phy.noise_mw + (all_mw - signal.mw).max(0.0))
    }

    /// When the signals that are on the air `at` that time no longer make the medium busy.
    fn quiet_time(&self, at: Ns, phy: &Phy) -> Ns {
        let mut quiet = at;
        loop {
            let left = self.on_air(at).filter(|it| quiet < it.end);
            let (mw, next) =
                left.fold((0.0, Ns::MAX), |(mw, end), it| (mw + it.mw, it.end.min(end)));
            if mw < phy.carrier_sense_mw {
                return quiet;
            }
            quiet = next;
        }
    }
}
