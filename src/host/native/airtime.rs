//! The PHY's timing, for those who simulate nothing.

use super::phy::Phy;
use crate::model::Time;
use crate::simulation::Channel;

/// ns-3 pads a frame to this at every width, and not to a whole symbol.
const PADDING_NS: u64 = 4000;

/// No host sends a frame that carries so many bytes in less time.
pub fn least(channel: Channel, bytes: usize) -> Result<Time, String> {
    let phy = Phy::new(channel)?;
    Ok(Time::from_nanos(phy.airtime(bytes) - (phy.symbol - PADDING_NS)))
}
