#include "../model/radio/spatial-index.hpp"
#include "radio-line.hpp"
#include "radio-road.hpp"
#include "radio-script.hpp"

#include <cmath>
#include <iostream>
#include <stdexcept>

using namespace ns3;
using namespace ns3::roadcache;
using namespace ns3::roadcache::test;

namespace
{

using Standard = RadioSpec::Standard;
using Loss = RadioSpec::Loss;
using Link = RadioSpec::Link;

constexpr std::array MODELS{RadioModel::Stock, RadioModel::Exact, RadioModel::Fast,
                            RadioModel::Fastest};

void
AirtimeFollowsTheStandard()
{
    for (const auto& [standard, mbps] : std::vector<std::pair<Standard, double>>{
             {Standard::P, 4.5}, {Standard::P, 6}, {Standard::P, 12}, {Standard::N, 54}})
    {
        const bool p = standard == Standard::P;
        const double headerUs = p ? 40 : 20;
        const double sifsUs = p ? 32 : 16;
        const double difsUs = sifsUs + 2 * (p ? 13 : 9);
        // SERVICE, MAC header, LLC, payload, FCS and tail. At 10 MHz the standard pads them to
        // symbols of 8 us, but ns-3 pads to 4 us at every width.
        const double bits = 16 + 8 * (24 + 8 + 1000 + 4) + 6;
        const double frameUs = headerUs + 4 * std::ceil(bits / (mbps * 4));
        const double flightUs = 90 / 299.792458;
        for (const RadioModel model : MODELS)
        {
            Line line({standard, mbps, Loss::Range, Link::Longer, model}, {{0, 100}, {90, 100}});
            SendAt(Seconds(1), line.devices[0], line.devices[1]->GetAddress(), 1000);
            line.Broadcast(0, Seconds(2));
            line.Run();
            Expect(line.trace.size() == 2 && line.sentNs.size() == 3, "two frames and one ACK");
            const auto us = [](int64_t ns) { return static_cast<double>(ns) / 1e3; };
            const double tookUs = difsUs + frameUs + flightUs;
            ExpectNear(us(line.trace[0][0]), 1e6 + tookUs, 0.002, "the unicast's end");
            ExpectNear(us(line.sentNs[1]), 1e6 + tookUs + sifsUs, 0.002, "the ACK's start");
            ExpectNear(us(line.trace[1][0]), 2e6 + tookUs, 0.002, "the broadcast's end");
        }
    }
}

void
RangeAndLinkDecideWhoHears()
{
    for (const RadioModel model : MODELS)
    {
        for (const Loss loss : {Loss::Range, Loss::LogDistance})
        {
            for (const Link link : {Link::Longer, Link::Sender, Link::Shorter})
            {
                Line line({Standard::P, 6, loss, link, model}, {{0, 500}, {500, 100}, {-501, 100}});
                for (size_t id = 0; id < 3; ++id)
                {
                    line.Broadcast(id, Seconds(static_cast<double>(id + 1)));
                }
                line.Run();
                Expect(line.Count(1) == (link == Link::Shorter ? 0 : 1),
                       "a node at the sender's range hears it, unless its own counts");
                Expect(line.Count(2) == 0, "a node beyond it hears nothing");
                Expect(line.Count(0) == (link == Link::Longer ? 1 : 0), "the way back");
            }
        }
    }
}

void
FadingFollowsTheGammaDistribution()
{
    constexpr int frames = 2000;
    Line line({Standard::P, 6, Loss::Nakagami, Link::Longer, RadioModel::Exact},
              {{0, 300}, {300, 300}});
    for (int64_t i = 0; i < frames; ++i)
    {
        line.Broadcast(0, MilliSeconds(10 * i));
    }
    line.Run();
    // At the range a frame needs a gain of 1: P(X > 1) = 1 - P(m, m), by the series for P.
    constexpr double m = 0.75;
    double share = 1;
    for (int k = 0; k < 20; ++k)
    {
        share -= std::pow(m, m + k) * std::exp(-m) / std::tgamma(m + k + 1);
    }
    ExpectNear(static_cast<double>(line.Count(1)) / frames, share, 0.035, "the share received");
}

void
QueueHasItsSizeAndLifetime()
{
    for (const auto& [standard, mbps] : {std::pair{Standard::N, 54.0}, {Standard::P, 6.0}})
    {
        Line line({standard, mbps, Loss::Range, Link::Longer, RadioModel::Exact},
                  {{0, 100}, {50, 100}});
        for (int i = 0; i < 600; ++i)
        {
            line.Broadcast(0, Seconds(1));
        }
        line.Broadcast(0, Seconds(2));
        line.Run();
        if (standard == Standard::N)
        {
            Expect(line.Count(1) == 500 + 1, "500 frames of a burst, and the later one");
        }
        else
        {
            ExpectNear(static_cast<double>(line.sentNs.end()[-2]), 1.5e9, 2e6, "the burst's end");
            ExpectNear(static_cast<double>(line.sentNs.back()), 2e9, 1e6, "the later frame");
        }
    }
}

void
UnansweredFramesAreRetriedAndExpire()
{
    Line line({}, {{0, 100}, {50, 100}, {5000, 100}});
    SendAt(Seconds(0.1), line.devices[0], line.devices[2]->GetAddress(), 1000);
    for (int i = 0; i < 600; ++i)
    {
        SendAt(Seconds(1), line.devices[0], line.devices[2]->GetAddress(), 1000);
    }
    SendAt(Seconds(1.6), line.devices[0], line.devices[1]->GetAddress(), 900);
    line.Run();
    const auto tries = std::count_if(line.sentNs.begin(), line.sentNs.end(),
                                     [](int64_t ns) { return ns < 1'000'000'000; });
    Expect(tries == 7, "seven tries, not " + std::to_string(tries));
    Expect(line.trace.back()[2] == 900, "the later frame arrives");
    ExpectNear(static_cast<double>(line.trace.back()[0]), 1.6e9, 2e6, "its arrival");
}

void
IndexFindsWhatAScanFinds()
{
    const auto random = CreateObject<UniformRandomVariable>();
    RngSeedManager::SetRun(1);
    random->SetStream(0);
    const auto draw = [&](double most) {
        return Vector(random->GetValue(-most, most), random->GetValue(-most, most), 0);
    };
    SpatialIndex index(100);
    std::vector<std::function<bool(const Vector&, double, double)>> isNear(200);
    size_t total = 0;
    for (uint32_t step = 0; step < 3000; ++step)
    {
        const double nowS = 0.1 * step;
        const uint32_t id = step % 200;
        const Vector from = draw(1000);
        const Vector velocity = draw(30);
        const double ownM = id % 10 == 0 ? 300 : 0;
        index.Place(id, from, velocity, ownM, nowS);
        isNear[id] = [=](const Vector& at, double radiusM, double timeS) {
            return std::hypot(from.x + velocity.x * (timeS - nowS) - at.x,
                              from.y + velocity.y * (timeS - nowS) - at.y) <=
                   std::max(radiusM, ownM);
        };
        const Vector at = draw(1000);
        const double radiusM = step % 50 == 0 ? HUGE_VAL : random->GetValue(0, 400);
        std::vector<uint32_t> found;
        index.Find(at, radiusM, nowS, found);
        for (uint32_t other = 0; other < 200 && other <= step; ++other)
        {
            Expect(std::count(found.begin(), found.end(), other) ==
                       (isNear[other](at, radiusM, nowS) ? 1 : 0),
                   "point " + std::to_string(other) + " at step " + std::to_string(step));
        }
        total += found.size();
    }
    Expect(total > 3000, "searches find points");
}

void
ExactEqualsStock()
{
    Trace previous;
    uint64_t run = 0;
    for (const Loss loss : {Loss::Range, Loss::Range, Loss::LogDistance, Loss::Nakagami})
    {
        for (const Link link : {Link::Longer, Link::Sender})
        {
            Road::Settings settings{{Standard::P, 6, loss, link, RadioModel::Stock}, ++run, 1.5, 4};
            const Road::Result stock = Road::Run(settings);
            settings.spec.model = RadioModel::Exact;
            const Road::Result exact = Road::Run(settings);
            Expect(stock.replies > 10 && stock.trace != previous, "each run has its own traffic");
            Expect(exact.trace == stock.trace, "the traces of run " + std::to_string(run));
            Expect(exact.events < stock.events, "Exact skips events");
            previous = stock.trace;
        }
    }
}

void
OrderOfInstallationIsImmaterial()
{
    Road::Settings settings{{Standard::P, 6, Loss::Nakagami, Link::Longer, RadioModel::Exact}};
    Trace forwards = Road::Run(settings).trace;
    settings.installBackwards = true;
    Trace backwards = Road::Run(settings).trace;
    std::sort(forwards.begin(), forwards.end());
    std::sort(backwards.begin(), backwards.end());
    Expect(!forwards.empty() && forwards == backwards, "the traces");
}

void
CompareFastWithExact(Loss loss, double requestsPerSecond, double seconds, double tolerance)
{
    const auto run = [&](RadioModel model) {
        return Road::Run(
            {{Standard::P, 6, loss, Link::Longer, model}, 1, seconds, requestsPerSecond});
    };
    const Road::Result exact = run(RadioModel::Exact);
    const auto compare = [tolerance](double value, double expected, const std::string& what) {
        ExpectNear(value / expected, 1, tolerance, "Fast over Exact in " + what);
    };
    double events = exact.events / 2;
    for (const RadioModel model : {RadioModel::Fast, RadioModel::Fastest})
    {
        const Road::Result fast = run(model);
        compare(fast.replies, exact.replies, "replies");
        compare(fast.delayS / fast.replies, exact.delayS / exact.replies, "delay");
        compare(fast.transmissions, exact.transmissions, "transmissions");
        compare(fast.broadcastsHeard, exact.broadcastsHeard, "broadcasts heard");
        Expect(fast.events < std::exchange(events, fast.events), "each model skips more events");
    }
}

void
FastIsCloseToExact()
{
    CompareFastWithExact(Loss::Range, 2, 20, 0.02);
    CompareFastWithExact(Loss::LogDistance, 2, 20, 0.02);
    CompareFastWithExact(Loss::Range, 10, 10, 0.05);
}

void
BystanderHonoursTheDurationField()
{
    std::vector<double> startsNs;
    for (const RadioModel model : MODELS)
    {
        // The third node hears the frame but not its ACK, and has a frame of its own meanwhile.
        Line line({Standard::P, 6, Loss::Range, Link::Longer, model},
                  {{0, 100}, {90, 100}, {-90, 100}});
        SendAt(Seconds(1), line.devices[0], line.devices[1]->GetAddress(), 1000);
        line.Broadcast(2, Seconds(1.001));
        line.Run();
        Expect(line.sentNs.size() == 3, "no retry");
        startsNs.push_back(static_cast<double>(line.sentNs[2]));
    }
    ExpectNear(startsNs[2], startsNs[0], 2, "the bystander's start in Fast");
    ExpectNear(startsNs[3], startsNs[0], 2, "the bystander's start in Fastest");
}

void
BroadcastsCollideAsInStock()
{
    // Two hidden senders. At 24 Mb/s a frame lasts about 0.4 ms, and none survives 0 dB.
    for (const auto& [laterUs, heard] : {std::pair{0, 0U}, {100, 0U}, {2000, 2U}})
    {
        for (const RadioModel model : MODELS)
        {
            Line line({Standard::P, 24, Loss::Range, Link::Longer, model},
                      {{-90, 100}, {0, 100}, {90, 100}});
            line.Broadcast(0, Seconds(1));
            line.Broadcast(2, Seconds(1) + MicroSeconds(laterUs));
            line.Run();
            Expect(line.trace.size() == heard, "frames " + std::to_string(laterUs) + " us apart");
        }
    }
    for (const RadioModel model : MODELS)
    {
        Line line({Standard::P, 6, Loss::Range, Link::Longer, model}, {{0, 100}, {50, 100}});
        line.Broadcast(0, Seconds(1));
        line.Broadcast(1, Seconds(1));
        line.Run();
        Expect(line.sentNs.size() == 2 && line.trace.empty(), "a sender hears nothing");
    }
}

void
OverhearingIsOptIn()
{
    for (const RadioModel model : MODELS)
    {
        Line line({Standard::P, 6, Loss::Range, Link::Longer, model},
                  {{0, 100}, {10, 100}, {20, 100}, {30, 100}});
        RadioNetwork::Overhear(line.devices[3]);
        SendAt(Seconds(1), line.devices[0], line.devices[1]->GetAddress(), 1000);
        line.Run();
        Expect(line.Count(1) == 1 && line.Count(3) == 1, "the addressee and the listener");
        Expect(line.Count(2) == (model >= RadioModel::Fast ? 0 : 1), "the bystander");
    }
}

void
HelperEqualsStockInAnyScript()
{
    for (const Script& script :
         {Script{{"ns3::RangePropagationLossModel"}},
          Script{{"ns3::LogDistancePropagationLossModel"}},
          Script{{"ns3::FriisPropagationLossModel", "ns3::RangePropagationLossModel"}},
          Script{{"ns3::LogDistancePropagationLossModel"}, version::STANDARD_80211N_5GHZ}})
    {
        const Script::Result stock = script.Run(RadioModel::Stock);
        const Script::Result exact = script.Run(RadioModel::Exact);
        Expect(stock.trace.size() > 50 && exact.trace == stock.trace, script.losses[0]);
        Expect(exact.events < stock.events && exact.warnings.empty(), "the index is in use");
        Expect(script.Run(RadioModel::Fast).trace.size() > 50, "Fast delivers");
    }
}

void
FallsBackAndSaysSoOnce()
{
    for (const Script& script :
         {Script{{"ns3::RangePropagationLossModel", "ns3::NakagamiPropagationLossModel"}},
          Script{{"ns3::RangePropagationLossModel"}, WIFI_STANDARD_80211a, true}})
    {
        const Script::Result stock = script.Run(RadioModel::Stock);
        for (const RadioModel model : {RadioModel::Exact, RadioModel::Fast})
        {
            const Script::Result ours = script.Run(model);
            Expect(!ours.trace.empty() && ours.trace == stock.trace, "the traces");
            Expect(std::count(ours.warnings.begin(), ours.warnings.end(), '\n') == 1 &&
                       ours.warnings.find("stock delivery") != std::string::npos,
                   "one warning, not: " + ours.warnings);
        }
    }
}

void
LateRadiosAndChangedGainsAreNoticed()
{
    Recorder recorder;
    RadioNetwork network({});
    const Ptr<NetDevice> sender = network.Install(MakeNode({}), 100);
    const auto broadcast = [&] {
        SendAt(Seconds(1), sender, sender->GetBroadcast(), 100);
        Simulator::Run();
    };
    broadcast();
    const auto late = DynamicCast<WifiNetDevice>(network.Install(MakeNode({50, 0, 0}), 100));
    recorder.Watch(late);
    broadcast();
    Expect(recorder.Count(1) == 1, "a radio installed during the run hears");

    late->GetPhy()->SetRxGain(10);
    const std::ostringstream warnings;
    std::streambuf* const stderrBuffer = std::cerr.rdbuf(warnings.rdbuf());
    broadcast();
    broadcast();
    std::cerr.rdbuf(stderrBuffer);
    Expect(recorder.Count(1) == 3 && !warnings.str().empty(), "a warning of the changed gain");
}

void
BadInputIsRefused()
{
    const auto refused = [](const std::function<void()>& attempt) {
        try
        {
            attempt();
        }
        catch (const std::invalid_argument&)
        {
            return true;
        }
        return false;
    };
    Expect(refused([] { const RadioNetwork network({Standard::P, 54}); }), "54 Mb/s on 802.11p");
    Expect(refused([] { const RadioNetwork network({Standard::N, NAN}); }), "no rate");
    RadioNetwork network({});
    const Ptr<Node> node = MakeNode({});
    for (const double rangeM : {0.0, -1.0, HUGE_VAL, std::nan("")})
    {
        Expect(refused([&] { network.Install(node, rangeM); }), "a bad range");
    }
    Expect(refused([&] { network.Install(CreateObject<Node>(), 100); }), "no mobility");
    network.Install(node, 100);
    Expect(refused([&] { network.Install(node, 100); }), "a second radio");
}

} // namespace

int
main()
{
    const std::vector<std::pair<const char*, void (*)()>> cases{
        {"airtime follows the standard", AirtimeFollowsTheStandard},
        {"range and link decide who hears", RangeAndLinkDecideWhoHears},
        {"fading follows the gamma distribution", FadingFollowsTheGammaDistribution},
        {"the queue has its size and lifetime", QueueHasItsSizeAndLifetime},
        {"unanswered frames are retried and expire", UnansweredFramesAreRetriedAndExpire},
        {"the index finds what a scan finds", IndexFindsWhatAScanFinds},
        {"exact equals stock", ExactEqualsStock},
        {"the order of installation is immaterial", OrderOfInstallationIsImmaterial},
        {"fast is close to exact", FastIsCloseToExact},
        {"a bystander honours the Duration field", BystanderHonoursTheDurationField},
        {"broadcasts collide as in stock", BroadcastsCollideAsInStock},
        {"overhearing is opt-in", OverhearingIsOptIn},
        {"the helper equals stock in any script", HelperEqualsStockInAnyScript},
        {"it falls back and says so once", FallsBackAndSaysSoOnce},
        {"late radios and changed gains are noticed", LateRadiosAndChangedGainsAreNoticed},
        {"bad input is refused", BadInputIsRefused},
    };
    int failures = 0;
    for (const auto& [name, run] : cases)
    {
        try
        {
            run();
            std::cout << "ok      " << name << std::endl;
        }
        catch (const std::exception& error)
        {
            std::cout << "FAILED  " << name << ": " << error.what() << std::endl;
            ++failures;
        }
        Simulator::Destroy();
    }
    return failures == 0 ? 0 : 1;
}
