#pragma once

namespace ns3::roadcache
{

/// Gives the simulator an event queue under which NFD's timers do not pile up. Events keep their
/// order. It does nothing under a real-time, distributed or visual simulator.
void LimitNfdTimers();

} // namespace ns3::roadcache
