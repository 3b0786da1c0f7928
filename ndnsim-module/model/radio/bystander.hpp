#pragma once

#include "frame.hpp"
#include "signal-log.hpp"

#include "ns3/queue.h"

#include <memory>
#include <vector>

namespace ns3::roadcache
{

class RadioPhy;

/// What a unicast frame for another station does to one radio, without ns-3's reception of it.
///
/// As in ns-3, a free radio locks on to a preamble that stands out, and is then deaf to other
/// frames. Its MAC defers for the frame and its Duration field, or for EIFS if the frame was
/// spoilt. Any other signal makes the medium busy by its energy. ns-3's list of interference
/// learns of a signal only if it overlaps a frame that ns-3 is receiving.
///
/// A broadcast may be treated alike, and then goes to the device at its end unless it was spoilt.
///
/// Times are in time steps.
class Bystander
{
  public:
    /// Null if the PHY captures frames or detects preambles in a way that is not modelled here.
    static std::unique_ptr<Bystander> For(RadioPhy& phy);

    explicit Bystander(RadioPhy& phy);

    bool HasAddress(const Mac48Address& address) const;

    bool IsAdhoc() const;

    /// A frame for another station, or for all, has been sent, and will arrive shortly.
    void Sense(const Ptr<const Frame>& frame, double watts, int64_t now, int64_t arrival);

    /// A frame for ns-3 to receive is arriving. \return false if the radio is deaf to it.
    bool Admit(const Frame& frame, double watts);

    void NoteTransmission();

  private:
    struct Lock
    {
        Ptr<const Frame> frame;
        int64_t start = 0;
        int64_t end = 0;
        double watts = 0;
        bool inDoubt = false; ///< Whether interference may have spoilt it.
        bool wanted = false;  ///< Whether the device is still to get it.
    };

    void Log(const SignalLog::Signal& signal, int64_t now);
    void Detect(const Ptr<const Frame>& frame, double watts, int64_t arrival);
    void LockOn(const Ptr<const Frame>& frame, double watts, int64_t arrival, int64_t now);
    void Unlock(int64_t now);
    void Doubt(int64_t now);
    void Finish();
    bool IsSpoilt();
    void HandUp(const Frame& frame);
    double MakeOwedDraws();
    void TellPhy();
    void Defer(int64_t until, int64_t now);

    template <typename Method, typename... Args>
    void Schedule(int64_t delay, Method method, const Args&... args);

    bool IsPhyReceiving() const;
    bool CanLock(int64_t arrival) const;
    bool IsContending() const;
    bool StandsOut(double watts, int64_t arrival) const;
    double GetSnr(double watts, int64_t time) const;
    double GetSuccessRate(const Frame& frame, double snr, uint64_t bits) const;
    double GetSafeSnr(const Frame& frame);

    RadioPhy& m_phy;
    Ptr<WifiMac> m_mac;
    Ptr<ChannelAccessManager> m_access;
    std::vector<Ptr<QueueBase>> m_queues;
    bool m_isAdhoc;
    uint32_t m_context;
    int64_t m_detection; ///< From a frame's arrival until its preamble is detected.
    double m_noiseW;
    double m_carrierSenseW;
    double m_weakestPreambleW = 0;
    double m_preambleSnr = 0;

    SignalLog m_log;
    Lock m_lock;
    int64_t m_deferredUntil = 0;
    int64_t m_owedDraws = 0;
    std::vector<std::pair<uint32_t, double>> m_safeSnrByMode;
};

} // namespace ns3::roadcache
