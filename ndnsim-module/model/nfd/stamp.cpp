#include "stamp.hpp"

#include "ns3/tag.h"

#include <vector>

namespace ns3::roadcache
{
namespace
{

/// A byte tag, since 802.11's aggregation drops packet tags. All fields together are under 256
/// bytes.
struct StampTag final : Tag
{
    static TypeId GetTypeId()
    {
        static const TypeId type = TypeId("ns3::roadcache::StampTag")
                                       .SetParent<Tag>()
                                       .SetGroupName("Roadcache")
                                       .AddConstructor<StampTag>();
        return type;
    }

    TypeId GetInstanceTypeId() const override
    {
        return GetTypeId();
    }

    uint32_t GetSerializedSize() const override
    {
        return 2 + free.size();
    }

    void Serialize(TagBuffer buffer) const override
    {
        buffer.WriteU8(paidBytes);
        buffer.WriteU8(free.size());
        buffer.Write(free.data(), free.size());
    }

    void Deserialize(TagBuffer buffer) override
    {
        paidBytes = buffer.ReadU8();
        free.resize(buffer.ReadU8());
        buffer.Read(free.data(), free.size());
    }

    void Print(std::ostream& out) const override
    {
        out << "paid=" << unsigned{paidBytes};
    }

    uint8_t paidBytes = 0;
    std::vector<uint8_t> free;
};

} // namespace

void
AddStamp(Packet& frame, const core::Stamp& stamp)
{
    StampTag tag;
    tag.paidBytes = stamp.paid.size();
    tag.free.assign(stamp.free.data(), stamp.free.data() + stamp.free.size());
    frame.AddByteTag(tag);
    if (!stamp.paid.empty())
    {
        frame.AddAtEnd(Create<Packet>(stamp.paid.data(), stamp.paid.size()));
    }
}

core::Stamp
TakeStamp(const Ptr<const Packet>& frame)
{
    core::Stamp stamp{};
    StampTag tag;
    // A transport that sends a received frame on leaves the old tag before the new one.
    for (auto tags = frame->GetByteTagIterator(); tags.HasNext();)
    {
        if (const auto item = tags.Next(); item.GetTypeId() == StampTag::GetTypeId())
        {
            item.GetTag(tag);
            stamp.applies = true;
        }
    }
    std::copy(tag.free.begin(), tag.free.end(), std::back_inserter(stamp.free));
    if (tag.paidBytes > 0 && tag.paidBytes < frame->GetSize())
    {
        std::vector<uint8_t> bytes(frame->GetSize());
        frame->CopyData(bytes.data(), bytes.size());
        std::copy(bytes.end() - tag.paidBytes, bytes.end(), std::back_inserter(stamp.paid));
        // Each receiver has a copy of its own, which all its handlers share.
        ConstCast<Packet>(frame)->RemoveAtEnd(tag.paidBytes);
    }
    return stamp;
}

} // namespace ns3::roadcache
