// A script with GeoTags on its faces and, with --strategy=geo, a strategy of its own that needs
// them: a node relays only an Interest from a node further from the RSU than itself. It prints each
// Interest that the strategy gets, and where it came from.

#include "ndn-road.hpp"

#include "ns3/ndnSIM/NFD/daemon/fw/strategy.hpp"
#include "ns3/node-list.h"

namespace ns3
{

Vector
GetPosition()
{
    const auto mobility = NodeList::GetNode(Simulator::GetContext())->GetObject<MobilityModel>();
    return mobility ? mobility->GetPosition() : Vector();
}

class GeoStrategy : public nfd::fw::Strategy
{
  public:
    GeoStrategy(nfd::Forwarder& forwarder, const ndn::Name& name)
        : Strategy(forwarder)
    {
        setInstanceName(makeInstanceName(name, getStrategyName()));
    }

    static const ndn::Name& getStrategyName()
    {
        static const ndn::Name name = ndn::Name("/localhost/nfd/strategy/geo").appendVersion(1);
        return name;
    }

    void afterReceiveInterest(const ndn::Interest& interest, const nfd::FaceEndpoint& ingress,
                              const std::shared_ptr<nfd::pit::Entry>& entry) override
    {
        // It finds its measurements only while it is the prefix's very strategy.
        NS_ABORT_UNLESS(getMeasurements().get(*entry) != nullptr);
        const auto tag = interest.getTag<::ndn::lp::GeoTag>();
        const bool isRadio = ingress.face.getLinkType() == ::ndn::nfd::LINK_TYPE_AD_HOC;
        const bool isApp = ingress.face.getScope() == ::ndn::nfd::FACE_SCOPE_LOCAL;
        const char* source = isApp ? "app" : "wire";
        std::cout << "strategy " << (isRadio ? (tag ? "tagged" : "untagged") : source) << '\n';
        if (!tag || std::abs(std::get<0>(tag->getPos())) > std::abs(GetPosition().x) + 15 ||
            GetPosition().y == 0)
        {
            sendInterest(interest, lookupFib(*entry).getNextHops().front().getFace(), entry);
        }
    }

    // The inherited one crashes in an optimised build.
    void afterContentStoreHit(const ndn::Data& data, const nfd::FaceEndpoint& ingress,
                              const std::shared_ptr<nfd::pit::Entry>& /*entry*/) override
    {
        ingress.face.sendData(data);
    }
};

FacePtr
AddTaggingFace(const Ptr<NetDevice>& device)
{
    LinkOptions options = GetLinkOptions();
    options.allowSelfLearning = true;
    options.enableGeoTags = [] {
        const Vector at = GetPosition();
        return std::make_shared<::ndn::lp::GeoTag>(std::make_tuple(at.x, at.y, at.z));
    };
    return AddAdHocFace(options, device);
}

} // namespace ns3

int
main(int argc, char** argv)
{
    nfd::fw::Strategy::registerType<ns3::GeoStrategy>();
    ns3::CommandLine command;
    ns3::Road road(command);
    command.Parse(argc, argv);
    road.Build(&ns3::AddTaggingFace);
    road.Run();
    ns3::Simulator::Destroy();
    return 0;
}
