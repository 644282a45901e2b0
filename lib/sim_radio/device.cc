// The SoapySDR device "chanlab_sim": a radio that paces samples in real time.

#include "sim_radio/receiver.h"
#include "sim_radio/transmitter.h"
#include <SoapySDR/Device.hpp>
#include <SoapySDR/Formats.h>
#include <SoapySDR/Registry.hpp>
#include <array>
#include <mutex>

namespace gr::chanlab::sim {

namespace {

using names = std::vector<std::string>;

//! A driver with one static context gives its first radio, whichever is asked for.
std::shared_ptr<const options> options_for(const SoapySDR::Kwargs& arguments)
{
    static std::weak_ptr<const options> first;
    auto asked = std::make_shared<const options>(arguments);
    if (!asked->kind->is_one_per_process)
        return asked;
    if (auto open = first.lock())
        return open;
    first = asked;
    return asked;
}

double nearest_in(const SoapySDR::RangeList& ranges, double wanted)
{
    double nearest = INFINITY;
    for (const auto& range : ranges) {
        const double value = std::clamp(wanted, range.minimum(), range.maximum());
        nearest = std::abs(value - wanted) < std::abs(nearest - wanted) ? value : nearest;
    }
    return nearest;
}

double rate_taken(const options& settings, double asked)
{
    const model& kind = *settings.kind;
    asked = nearest_in(kind.rates, asked);
    if (kind.synthesizer_step_hz > 0) {
        const double divider = std::exp2(std::ceil(std::log2(kind.lowest_synthesizer_hz / asked)));
        const double step = kind.synthesizer_step_hz / divider;
        return step * std::round(asked / step);
    }
    const double steps = asked / settings.rate_step_hz;
    return settings.rate_step_hz *
           std::max(1.0, kind.cuts_rate_to_whole_hz ? std::floor(steps) : std::round(steps));
}

class device : public SoapySDR::Device
{
public:
    explicit device(const SoapySDR::Kwargs& arguments)
        : d_shared_options(options_for(arguments)), d_options(*d_shared_options),
          d_model(*d_options.kind)
    {
        d_tunings[SOAPY_SDR_RX].agc_is_on = d_options.agc_is_stuck ||
                                            d_model.gain_control == agc::on_until_a_gain_is_set ||
                                            d_model.gain_control == agc::on_until_turned_off;
        for (const int way : {SOAPY_SDR_TX, SOAPY_SDR_RX}) {
            d_tunings[way].bandwidth = d_model.first_bandwidth_hz;
            device::setSampleRate(way, 0, d_tunings[way].rate);
        }
    }

    std::string getDriverKey() const override { return "chanlab_sim"; }
    size_t getNumChannels(int way) const override
    {
        return way == SOAPY_SDR_RX ? d_model.receive_channels : d_model.transmit_channels;
    }
    bool getFullDuplex(int, size_t) const override { return !d_model.is_half_duplex; }
    bool hasHardwareTime(const std::string&) const override
    {
        return d_model.times != time_stamps::none;
    }
    long long getHardwareTime(const std::string&) const override
    {
        const std::lock_guard<std::mutex> guard(d_streams_mutex);
        return d_receiver ? d_receiver->time_ns() : 0;
    }
    names getStreamFormats(int, size_t) const override { return {SOAPY_SDR_CF32}; }

    names listAntennas(int, size_t) const override { return {"A", "B"}; }
    void setAntenna(int way, size_t, const std::string& name) override { d_antennas[way] = name; }
    std::string getAntenna(int way, size_t) const override { return d_antennas[way]; }

    names listClockSources() const override
    {
        return d_model.takes_a_reference ? names{"internal", "external"} : names{};
    }
    void setClockSource(const std::string& source) override { d_clock_source = source; }
    std::string getClockSource() const override { return d_clock_source; }
    names listSensors() const override
    {
        return d_model.takes_a_reference ? names{"ref_locked"} : names{};
    }
    SoapySDR::ArgInfo getSensorInfo(const std::string& key) const override
    {
        SoapySDR::ArgInfo sensor;
        sensor.key = key;
        sensor.type = SoapySDR::ArgInfo::BOOL;
        sensor.value = readSensor(key);
        return sensor;
    }
    std::string readSensor(const std::string&) const override
    {
        return d_clock_source == "internal" || d_options.has_reference ? "true" : "false";
    }

    bool hasGainMode(int way, size_t) const override
    {
        return way == SOAPY_SDR_RX && (d_model.gain_control != agc::none || d_options.agc_is_stuck);
    }
    bool getGainMode(int way, size_t) const override { return d_tunings[way].agc_is_on; }
    void setGainMode(int way, size_t channel, bool is_automatic) override
    {
        if (hasGainMode(way, channel) && !d_options.agc_is_stuck)
            d_tunings[way].agc_is_on = is_automatic;
    }

    SoapySDR::Range getGainRange(int, size_t) const override { return {-60, 60}; }
    void setGain(int way, size_t channel, double gain_db) override
    {
        if (d_model.gain_control == agc::on_until_a_gain_is_set)
            setGainMode(way, channel, false);
        if (!d_tunings[way].agc_is_on)
            d_tunings[way].gain_db = gain_db;
    }
    double getGain(int way, size_t) const override { return d_tunings[way].gain_db; }

    SoapySDR::RangeList getFrequencyRange(int, size_t) const override { return {{1e3, 1e11}}; }
    double getFrequency(int way, size_t) const override { return d_tunings[way].frequency; }
    void setFrequency(int way, size_t, double frequency, const SoapySDR::Kwargs&) override
    {
        d_tunings[way].frequency = frequency;
    }

    SoapySDR::RangeList getSampleRateRange(int, size_t) const override { return d_model.rates; }
    double getSampleRate(int way, size_t) const override { return d_tunings[way].rate; }
    void setSampleRate(int way, size_t, double rate) override
    {
        d_tunings[way].rate = rate_taken(d_options, rate);
        if (d_model.first_bandwidth_hz == 0 && !d_bandwidth_is_set[way] && !d_model.is_plain())
            d_tunings[way].bandwidth = d_model.bandwidth_over_rate * rate;
    }

    SoapySDR::RangeList getBandwidthRange(int, size_t) const override { return d_model.bandwidths; }
    double getBandwidth(int way, size_t) const override { return d_tunings[way].bandwidth; }
    void setBandwidth(int way, size_t, double bandwidth) override
    {
        if (d_model.bandwidths.empty() || bandwidth <= 0)
            return;
        d_tunings[way].bandwidth = nearest_in(d_model.bandwidths, bandwidth);
        d_bandwidth_is_set[way] = true;
    }

    SoapySDR::Stream* setupStream(int way, const std::string&, const std::vector<size_t>& channels,
                                  const SoapySDR::Kwargs&) override
    {
        const int count = std::max(1, int(channels.size()));
        const std::lock_guard<std::mutex> guard(d_streams_mutex);
        // An exception here would hang GNU Radio's start(), so the stream fails later instead.
        try {
            open_direction(way, count);
            if (way == SOAPY_SDR_RX)
                d_receiver = std::make_unique<receiver>(d_options, d_tunings[way], count);
            else
                d_transmitter = std::make_unique<transmitter>(d_options, d_tunings[way], count);
        } catch (const std::runtime_error& error) {
            fprintf(stderr, "chanlab_sim: %s\n", error.what());
            way == SOAPY_SDR_RX ? d_receiver.reset() : d_transmitter.reset();
        }
        return reinterpret_cast<SoapySDR::Stream*>(&d_tunings[way]);
    }

    void closeStream(SoapySDR::Stream* handle) override
    {
        const std::lock_guard<std::mutex> guard(d_streams_mutex);
        const int way = direction_of(handle);
        if (way == SOAPY_SDR_TX && d_transmitter)
            d_transmitter->close();
        d_open_channels[way] = 0;
        for (tuning& each : d_tunings)
            each.is_turned_round = false;
    }

    int activateStream(SoapySDR::Stream* handle, int, long long, size_t) override
    {
        const bool receives = direction_of(handle) == SOAPY_SDR_RX;
        if (stream* chosen =
                receives ? static_cast<stream*>(d_receiver.get()) : d_transmitter.get())
            chosen->activate();
        return 0;
    }

    int readStream(SoapySDR::Stream*, void* const* buffers, size_t room, int& flags,
                   long long& time_ns, long timeout_us) override
    {
        return d_receiver ? d_receiver->read(buffers, int(room), flags, time_ns, 1e-6 * timeout_us)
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
            count_delay(host_clock_s() - d_receiver->start_s() - sent_s, taken);
        return taken;
    }

    int readStreamStatus(SoapySDR::Stream*, size_t&, int&, long long&, long) override
    {
        if (d_model.underflows != underflow_report::by_status || !d_transmitter)
            return SOAPY_SDR_NOT_SUPPORTED;
        return d_transmitter->take_underflow() ? SOAPY_SDR_UNDERFLOW : SOAPY_SDR_TIMEOUT;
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

    int direction_of(SoapySDR::Stream* handle) const
    {
        return int(reinterpret_cast<const tuning*>(handle) - d_tunings.data());
    }

    void open_direction(int way, int channels)
    {
        const int others = d_open_channels[1 - way];
        if (d_model.needs_equal_channels && others && others != channels)
            throw std::runtime_error("2 channels one way and 1 the other cannot stream");
        if (channels > 1 && d_tunings[way].rate > d_model.most_rate_for_two * (1 + 1e-6))
            throw std::runtime_error("the rate is too high for two channels");
        d_open_channels[way] = channels;
        for (tuning& each : d_tunings)
            each.is_turned_round = d_model.is_half_duplex && others;
    }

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
                {"start_s", d_receiver ? d_receiver->start_s() : 0},
                {"median_delay_s", delay_quantile_s(0.5)},
                {"p99_delay_s", delay_quantile_s(0.99)}};
    }

    const std::shared_ptr<const options> d_shared_options;
    const options& d_options;
    const model& d_model;
    std::array<bool, 2> d_bandwidth_is_set{};
    std::array<int, 2> d_open_channels{};
    mutable std::mutex d_streams_mutex;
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
