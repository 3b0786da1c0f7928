#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace ns3::roadcache
{

/// The signals on the air at one receiver, in place of ns-3's far dearer list of interference.
/// Times are in time steps, and a signal lasts from its start up to, but not including, its end.
class SignalLog
{
  public:
    struct Signal
    {
        int64_t start;
        int64_t end;
        double watts;
        bool knownToPhy; ///< Whether ns-3's list has it too.
    };

    void Add(const Signal& signal)
    {
        m_signals.push_back(signal);
    }

    void ForgetEndedBy(int64_t time)
    {
        m_signals.erase(std::remove_if(m_signals.begin(), m_signals.end(),
                                       [time](const Signal& s) { return s.end <= time; }),
                        m_signals.end());
    }

    std::vector<Signal>& GetSignals()
    {
        return m_signals;
    }

    double GetPowerW(int64_t time) const
    {
        double watts = 0;
        for (const Signal& signal : m_signals)
        {
            watts += signal.start <= time && time < signal.end ? signal.watts : 0;
        }
        return watts;
    }

    /// The first start or end after the time, or the limit if that is sooner.
    int64_t GetNextChange(int64_t time, int64_t limit) const
    {
        for (const Signal& signal : m_signals)
        {
            const int64_t change = signal.start > time ? signal.start : signal.end;
            limit = change > time ? std::min(limit, change) : limit;
        }
        return limit;
    }

    /// The first time, from the given one on, at which the power is below the threshold.
    int64_t GetQuietTime(int64_t time, double thresholdW) const
    {
        while (time != INT64_MAX && GetPowerW(time) >= thresholdW)
        {
            time = GetNextChange(time, INT64_MAX);
        }
        return time;
    }

  private:
    std::vector<Signal> m_signals;
};

} // namespace ns3::roadcache
