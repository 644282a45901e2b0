#include "sim_radio/receiver.h"
#include <SoapySDR/Constants.h>
#include <SoapySDR/Errors.h>
#include <cstdio>

namespace gr::chanlab::sim {

namespace {

// A radio with no transfer size of its own gathers samples for so long.
constexpr double packet_s = 0.5e-3;
// The front end looks ahead on the air by less than this.
constexpr int lag_samples = 96;

} // namespace

receiver::receiver(const options& settings, const tuning& tuned, int channels)
    : stream(settings, tuned, settings.rx_air, channels)
{
    for (int channel = 0; channel < channels; ++channel)
        d_front_ends.emplace_back(settings, tuned, *d_airs[channel], channel);
}

int receiver::transfer() const
{
    return std::max({1, d_model.receive_transfer, int(d_model.receive_transfer_s * d_tuning.rate)});
}

int64_t receiver::converted() const
{
    const double rate = d_tuning.rate * (1 + 1e-6 * d_options.clock_ppm);
    const auto count_at = [&](double time_s) {
        return std::max<int64_t>(0, int64_t((time_s - d_start_s) * rate) - lag_samples);
    };
    double now_s = host_clock_s();
    if (!d_options.has_virtual_clock)
        return count_at(now_s);

    // The virtual clock stands still while the sender is late or the queue is full.
    for (const auto& each : d_airs)
        now_s = std::min(now_s, each->sender().limit_s());
    return std::min(count_at(now_s), d_count + int64_t(queue_samples(transfer())));
}

long long receiver::stamp_of(int64_t sample) const
{
    const int ticks_per_sample = d_model.times == time_stamps::counting_bytes ? 2 : 1;
    return std::llround(double(ticks_per_sample * sample) / d_tuning.rate * 1e9);
}

int64_t receiver::samples_to_drop()
{
    const double injection = double(d_injected + 1) * d_options.overflow_every_s * d_tuning.rate;
    if (injection > 0 && double(d_count) >= injection) {
        ++d_injected;
        return int64_t(d_options.overflow_samples);
    }
    const int64_t queued = waiting();
    return double(queued) > queue_samples(transfer()) ? queued : 0;
}

void receiver::wait_for_samples(int room, double timeout_s)
{
    int64_t until = d_count + std::min<int64_t>(room, int64_t(packet_s * d_tuning.rate) + 1);
    if (transfer() > 1) {
        if (waiting() > 0)
            return;
        const int64_t transfers = 1 + (5 * ++d_waits) % d_model.most_transfers_at_once;
        until = (d_count / transfer() + transfers) * transfer();
    }
    const double give_up_s = host_clock_s() + timeout_s;
    for (int64_t missing; (missing = until - converted()) > 0 && host_clock_s() < give_up_s;)
        sleep_s(std::min(double(missing) / d_tuning.rate, give_up_s - host_clock_s()));
}

int receiver::read(void* const* buffers, int room, int& flags, long long& time_ns, double timeout_s)
{
    if (const int failure = simulated_failure(timeout_s))
        return failure;
    if (d_options.has_virtual_clock)
        for (const auto& each : d_airs)
            each->listener().tell(d_start_s + double(d_count) / d_tuning.rate);
    if (const int64_t lost = samples_to_drop()) {
        d_count += lost;
        lost_samples += lost;
        ++overflows;
        if (d_model.overflows == overflow_report::error_after_a_letter)
            std::fputs("O", stderr);
        if (d_model.overflows != overflow_report::silent)
            return SOAPY_SDR_OVERFLOW;
    }

    wait_for_samples(room, timeout_s);
    const int count = int(std::min<int64_t>({room, longest_piece, waiting()}));
    if (count <= 0)
        return SOAPY_SDR_TIMEOUT;
    for (int channel = 0; channel < channels(); ++channel)
        d_front_ends[channel].render(d_start_s, d_count, static_cast<cfloat*>(buffers[channel]),
                                     count);
    const bool has_time = d_model.times != time_stamps::none &&
                          (d_model.times != time_stamps::with_one_channel || channels() == 1);
    flags = has_time ? SOAPY_SDR_HAS_TIME : 0;
    time_ns = has_time ? stamp_of(d_count) : 0;
    d_count += count;
    return count;
}

} // namespace gr::chanlab::sim
