//! The OFDM PHY of IEEE 802.11-2020, clause 17: its timing, its thresholds and its errors.

use super::agenda::Ns;
use crate::simulation::{Channel, Standard};

const MICROSECOND: Ns = 1000;

/// A receiver needs this long to notice a frame, so stations that choose one slot collide.
pub const DETECTION: Ns = 4 * MICROSECOND;
/// A preamble is found if it stands 4 dB above noise and interference.
pub const PREAMBLE_SINR: f64 = 2.511_886_431_509_58;
/// A weaker signal does not interfere.
pub const FLOOR_DBM: f64 = -101.0;

/// The MAC header, LLC/SNAP and the checksum.
const FRAMING_BYTES: usize = 24 + 8 + 4;
const ACK_BYTES: usize = 14;
const SERVICE_AND_TAIL_BITS: u64 = 16 + 6;
const NOISE_FIGURE_DB: f64 = 7.0;
/// Boltzmann's constant times 290 K.
const THERMAL_MW_PER_HZ: f64 = 4.004e-18;

#[derive(Clone, Copy)]
pub struct Modulation {
    bits_per_symbol: u64,
    /// What the standard demands at 20 MHz. At 10 MHz it is 3 dB lower.
    sensitivity_dbm: f64,
    /// The SINR at which half of all frames of 1,458 bytes are lost.
    waterfall_db: f64,
}

const fn modulation(bits_per_symbol: u64, sensitivity_dbm: f64, waterfall_db: f64) -> Modulation {
    Modulation { bits_per_symbol, sensitivity_dbm, waterfall_db }
}

/// From BPSK 1/2 to 64-QAM 3/4. The waterfalls are read off the link-level curves for white noise
/// that ns-3 publishes. BPSK 3/4 has none, and is 3 dB below QPSK 3/4.
const MODULATIONS: [Modulation; 8] = [
    modulation(24, -82.0, 0.3),
    modulation(36, -81.0, 2.8),
    modulation(48, -79.0, 3.3),
    modulation(72, -77.0, 5.8),
    modulation(96, -74.0, 8.9),
    modulation(144, -70.0, 12.0),
    modulation(192, -66.0, 16.2),
    modulation(216, -65.0, 17.5),
];
/// That of every frame's PHY header.
pub const BASIC: Modulation = MODULATIONS[0];
/// An ACK goes at the fastest of these that is no faster than the frame that it answers.
const MANDATORY: [Modulation; 3] = [MODULATIONS[0], MODULATIONS[2], MODULATIONS[4]];

impl Modulation {
    /// The mean number of decoding errors in so many symbols. A frame survives with e^-errors.
    ///
    /// On those curves errors fall by 1.25 decades for each dB, from at most one in 50 bits.
    pub fn errors(self, sinr: f64, symbols: f64) -> f64 {
        let at_waterfall = std::f64::consts::LN_2 / (1458.0 * 8.0);
        let above_db = 10.0 * sinr.log10() - self.waterfall_db;
        let per_bit = (at_waterfall * 10f64.powf(-1.25 * above_db)).min(0.02);
        per_bit * symbols * self.bits_per_symbol as f64
    }
}

pub fn milliwatts(dbm: f64) -> f64 {
    10f64.powf(dbm / 10.0)
}

/// One channel's constants.
pub struct Phy {
    pub slot: Ns,
    pub sifs: Ns,
    pub difs: Ns,
    pub symbol: Ns,
    pub data: Modulation,
    pub ack: Modulation,
    pub ack_airtime: Ns,
    /// What EIFS adds to DIFS.
    pub eifs_extra: Ns,
    pub noise_mw: f64,
    /// No weaker frame is received.
    pub threshold_mw: f64,
    /// The medium is busy from this power on.
    pub carrier_sense_mw: f64,
}

impl Phy {
    pub fn new(channel: Channel) -> Result<Self, String> {
        let (name, symbol_us, slot_us, width_hz, offset_db) = match channel.standard {
            Standard::P => ("802.11p", 8, 13, 10e6, -3.0),
            Standard::N => ("802.11n", 4, 9, 20e6, 0.0),
        };
        let bits_per_symbol = channel.rate_mbps * symbol_us as f64;
        let data = *(MODULATIONS.iter().find(|it| it.bits_per_symbol as f64 == bits_per_symbol))
            .ok_or_else(|| format!("{name} has no rate of {} Mb/s", channel.rate_mbps))?;
        let ack = MANDATORY.into_iter().rfind(|it| it.bits_per_symbol <= data.bits_per_symbol);
        let ack = ack.unwrap_or(BASIC);
        let (symbol, slot) = (symbol_us * MICROSECOND, slot_us * MICROSECOND);
        let sifs = 4 * symbol;
        Ok(Self {
            slot,
            sifs,
            difs: sifs + 2 * slot,
            symbol,
            data,
            ack,
            ack_airtime: airtime(ACK_BYTES, ack, symbol),
            eifs_extra: sifs + airtime(ACK_BYTES, BASIC, symbol),
            noise_mw: THERMAL_MW_PER_HZ * width_hz * milliwatts(NOISE_FIGURE_DB),
            threshold_mw: milliwatts(data.sensitivity_dbm + offset_db),
            carrier_sense_mw: milliwatts(BASIC.sensitivity_dbm + offset_db),
        })
    }

    /// From a frame's start to its payload. The last symbol of that is the PHY header.
    pub fn lead_in(&self) -> Ns {
        LEAD_IN_SYMBOLS * self.symbol
    }

    /// Of a frame that carries so many bytes.
    pub fn airtime(&self, bytes: usize) -> Ns {
        airtime(bytes + FRAMING_BYTES, self.data, self.symbol)
    }

    /// How long after a frame's end its sender waits for the ACK's payload to begin.
    pub fn ack_timeout(&self) -> Ns {
        self.sifs + self.slot + self.lead_in()
    }
}

const LEAD_IN_SYMBOLS: u64 = 5;

fn airtime(bytes: usize, modulation: Modulation, symbol: Ns) -> Ns {
    let bits = SERVICE_AND_TAIL_BITS + 8 * bytes as u64;
    (LEAD_IN_SYMBOLS + bits.div_ceil(modulation.bits_per_symbol)) * symbol
}
