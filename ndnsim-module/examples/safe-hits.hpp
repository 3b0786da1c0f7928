#pragma once

// NFD's best route, able to answer a cache hit in an optimised ndnSIM 2.9. It needs no roadcache:
// a script run without --cs-policy can use it, and a strategy of your own can do the same.

#include "ns3/ndnSIM-module.h"
#include "ns3/ndnSIM/NFD/daemon/fw/best-route-strategy.hpp"

class SafeBestRoute : public nfd::fw::BestRouteStrategy
{
  public:
    SafeBestRoute(nfd::Forwarder& forwarder, const ndn::Name& name)
        : BestRouteStrategy(forwarder)
    {
        setInstanceName(name);
    }

    static const ndn::Name& getStrategyName()
    {
        static const ndn::Name name = ndn::Name("/localhost/nfd/strategy/safe").appendVersion(1);
        return name;
    }

    // The inherited one calls Strategy::sendData, which ends without a return value.
    void afterContentStoreHit(const ndn::Data& data, const nfd::FaceEndpoint& ingress,
                              const std::shared_ptr<nfd::pit::Entry>& entry) override
    {
        entry->deleteInRecord(ingress.face);
        ingress.face.sendData(data);
    }
};
