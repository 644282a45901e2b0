// The SoapySDR device "chanlab_sim": a radio that paces samples in real time.

#include "sim_radio/receiver.h"
#include "sim_radio/transmitter.h"
#include <SoapySDR/Device.hpp>
#include <SoapySDR/Formats.h>
#include <SoapySDR/Registry.hpp>
#include <array>

namespace gr::chanlab::sim {

namespace {

using names = std::vector<std::string>;

class device : public SoapySDR::Device
{
public:
    explicit device(const SoapySDR::Kwargs& arguments) : d_options(arguments) {}

    std::string getDriverKey() const override { return "chanlab_sim"; }
    size_t getNumChannels(int) const override { return 2; }
    bool getFullDuplex(int, size_t) const override { return true; }
    bool hasHardwareTime(const std::string&) const override { return true; }
    names getStreamFormats(int, size_t) const override { return {SOAPY_SDR_CF32}; }

    names listAntennas(int, size_t) const override { return {"A", "B"}; }
    void setAntenna(int way, size_t, const std::string& name) override { d_antennas[way] = name; }
    std::string getAntenna(int way, size_t) const override { return d_antennas[way]; }
    names listClockSources() const override { return {"internal", "external"}; }
    void setClockSource(const std::string& source) override { d_clock_source = source; }
    std::string getClockSource() const override { return d_clock_source; }

    SoapySDR::Range getGainRange(int, size_t) const override { return {-60, 60}; }
    void setGain(int way, size_t, double gain_db) override { d_tunings[way].gain_db = gain_db; }
    double getGain(int way, size_t) const override { return d_tunings[way].gain_db; }

    SoapySDR::RangeList getFrequencyRange(int, size_t) const override { return {{1e3, 1e11}}; }
    double getFrequency(int way, size_t) const override { return d_tunings[way].frequency; }
    void setFrequency(int way, size_t, double frequency, const SoapySDR::Kwargs&) override
    {
        d_tunings[way].frequency = frequency;
    }

    SoapySDR::RangeList getSampleRateRange(int, size_t) const override { return {{1e3, 61.44e6}}; }
    double getSampleRate(int way, size_t) const override { return d_tunings[way].rate; }
    void setSampleRate(int way, size_t, double rate) override
    {
        const double step = d_options.rate_step_hz;
        d_tunings[way].rate = step * std::max(1.0, std::round(rate / step));
    }

    SoapySDR::Stream* setupStream(int way, const std::string&, const std::vector<size_t>& channels,
                                  const SoapySDR::Kwargs&) override
    {
        const int count = std::max(1, int(channels.size()));
        // An exception here would hang GNU Radio's start(), so the stream fails later instead.
        try {
            if (way == SOAPY_SDR_RX)
                d_receiver = std::make_unique<receiver>(d_options, d_tunings[way], count);
            else
                d_transmitter = std::make_unique<transmitter>(d_options, d_tunings[way], count);
        } catch (const std::runtime_error& error) {
            fprintf(stderr, "chanlab_sim: %s\n", error.what());
        }
        return reinterpret_cast<SoapySDR::Stream*>(&d_tunings[way]);
    }

    int activateStream(SoapySDR::Stream* handle, int, long long, size_t) override
    {
        const bool receives = reinterpret_cast<tuning*>(handle) == &d_tunings[SOAPY_SDR_RX];
        if (stream* chosen =
                receives ? static_cast<stream*>(d_receiver.get()) : d_transmitter.get())
            chosen->activate();
        return 0;
    }

    int readStream(SoapySDR::Stream*, void* const* buffers, size_t room, int& flags,
                   long long& time_ns, long timeout_us) override
    {
        flags = SOAPY_SDR_HAS_TIME;
        return d_receiver ? d_receiver->read(buffers, int(room), time_ns, 1e-6 * timeout_us)
                          : SOAPY_SDR_STREAM_ERROR;
    }

    int writeStream(SoapySDR::Stream*, const void* const* buffers, size_t count, int&, long long,
                    long timeout_us) override
    {
        if (!d_transmitter)
            return SOAPY_SDR_STREAM_ERROR;
        const double sent_s = double(d_transmitter->written()) / d_tunings[SOAPY_SDR_TX].rate;
        const int taken = d_transmitter->write(buffers, int(count), 1e-6 * timeout_us);
        if (d_receiver && taken > 0 && d_receiver->overflows == 0)
            count_delay(now_s() - d_receiver->start_s() - sent_s, taken);
        return taken;
    }

    // The truth, for tests and benchmarks to compare with.
    SoapySDR::ArgInfoList getSettingInfo() const override
    {
        SoapySDR::ArgInfoList settings;
        for (const auto& entry : facts()) {
            settings.emplace_back().key = entry.first;
            settings.back().type = SoapySDR::ArgInfo::FLOAT;
            settings.back().value = std::to_string(entry.second); // GNU Radio reads this one
        }
        return settings;
    }

    std::string readSetting(const std::string& key) const override
    {
        return std::to_string(facts().at(key));
    }

private:
    static constexpr double delay_bin_s = 1e-5;

    //! From the moment a sample was received until the same count is handed back to send.
    void count_delay(double delay_s, int samples)
    {
        d_delays[size_t(std::clamp(delay_s / delay_bin_s, 0.0, d_delays.size() - 1.0))] += samples;
    }

    double delay_quantile_s(double share) const
    {
        double total = 0, below = 0;
        for (const auto& count : d_delays)
            total += double(count);
        size_t bin = 0;
        while (bin + 1 < d_delays.size() && (below += double(d_delays[bin])) < share * total)
            ++bin;
        return double(bin + 1) * delay_bin_s;
    }

    std::map<std::string, double> facts() const
    {
        return {{"overflows", d_receiver ? double(d_receiver->overflows) : 0},
                {"lost_samples", d_receiver ? double(d_receiver->lost_samples) : 0},
                {"underflows", d_transmitter ? double(d_transmitter->underflows) : 0},
                {"median_delay_s", delay_quantile_s(0.5)},
                {"p99_delay_s", delay_quantile_s(0.99)}};
    }

    options d_options;
    std::array<tuning, 2> d_tunings;
    std::array<std::string, 2> d_antennas{"A", "A"};
    std::string d_clock_source = "internal";
    std::unique_ptr<receiver> d_receiver;
    std::unique_ptr<transmitter> d_transmitter;
    std::array<std::atomic<int64_t>, 50000> d_delays{};
};

// It answers only to its name, so that it never passes for a user's real radio.
SoapySDR::KwargsList find(const SoapySDR::Kwargs& arguments)
{
    const auto driver = arguments.find("driver");
    if (driver == arguments.end() || driver->second != "chanlab_sim")
        return {};
    return {arguments};
}

SoapySDR::Device* make(const SoapySDR::Kwargs& arguments) { return new device(arguments); }

const SoapySDR::Registry registration("chanlab_sim", &find, &make, SOAPY_SDR_ABI_VERSION);

} // namespace

} // namespace gr::chanlab::sim
