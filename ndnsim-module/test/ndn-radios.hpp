#pragma once

#include "ns3/core-module.h"
#include "ns3/wifi-module.h"

namespace ns3
{

/// Ad hoc radios at 6 Mbit/s on one channel. `standard` is the letter of 802.11a or 802.11p.
inline void
InstallRadios(const NodeContainer& nodes, const YansWifiChannelHelper& channel,
              const std::string& standard = "p", double gainDb = 0)
{
    YansWifiPhyHelper phy;
    phy.SetChannel(channel.Create());
    phy.Set("TxGain", DoubleValue(gainDb));
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    WifiHelper wifi;
    wifi.SetStandard(standard == "a" ? WIFI_STANDARD_80211a : WIFI_STANDARD_80211p);
    wifi.SetRemoteStationManager(
        "ns3::ConstantRateWifiManager", "DataMode",
        StringValue(standard == "a" ? "OfdmRate6Mbps" : "OfdmRate6MbpsBW10MHz"));
    wifi.Install(phy, mac, nodes);
}

} // namespace ns3
