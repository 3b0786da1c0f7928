#pragma once

#include "../model/radio/radio-model.hpp"
#include "../model/radio/radio-phy.hpp"

#include "ns3/boolean.h"

namespace ns3::roadcache
{

/// Stands in for YansWifiPhyHelper, on the script's own YansWifiChannel.
class RadioPhyHelper : public version::PhyHelper
{
  public:
    explicit RadioPhyHelper(RadioModel model = RadioModel::Exact)
    {
        if (model != RadioModel::Stock)
        {
            SetPhyType(RadioPhy::GetTypeId());
            Set("Overhear", BooleanValue(model == RadioModel::Exact));
            Set("QuickBroadcasts", BooleanValue(model == RadioModel::Fastest));
        }
    }
};

} // namespace ns3::roadcache
