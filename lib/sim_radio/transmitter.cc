#include "sim_radio/transmitter.h"
#include "core/kernels.h"
#include "emulator/faults/distortions.h"
#include <SoapySDR/Errors.h>
#include <algorithm>

namespace gr::chanlab::sim {

namespace {
// From a model's queue to its antenna. A transfer is on the air before anyone listens for it.
constexpr double transport_s = 1e-3;
} // namespace

transmitter::transmitter(const options& settings, const tuning& tuned, int channels)
    : stream(settings, tuned, settings.tx_air, channels),
      d_transfers(channels, dsp::samples(std::max(longest_piece, d_model.transmit_transfer)))
{
    for (const auto& each : d_airs)
        each->begin_sending(!d_model.is_plain());
}

int64_t transmitter::transport_samples() const
{
    return d_model.is_plain() ? 0 : int64_t(transport_s * d_tuning.rate);
}

void transmitter::restart_if_dry()
{
    const int64_t time = now();
    const bool has_sent = d_next > 0;
    if (d_next >= time || (has_sent && d_options.has_virtual_clock))
        return;
    d_next = time + int64_t(std::min(d_options.tx_lead_s * d_tuning.rate,
                                     queue_samples(d_model.transmit_transfer)));
    underflows += has_sent;
    d_has_run_dry = d_has_run_dry || has_sent;
}

void transmitter::wait_for_room(int count) const
{
    const double excess = double(d_next + count - now()) - queue_samples(d_model.transmit_transfer);
    if (excess > 0)
        sleep_s(excess / d_tuning.rate);
}

void transmitter::wait_for_listeners() const
{
    const double sent_s = double(d_next + transport_samples()) / d_tuning.rate;
    // The air holds so much without overwriting what has not been heard.
    const double most_lead_s =
        (queue_samples(d_model.transmit_transfer) + air::usual_capacity / 4.0) / d_tuning.rate;
    for (bool is_ahead = true; is_ahead;) {
        is_ahead = false;
        for (const auto& each : d_airs) {
            each->sender().tell(sent_s);
            is_ahead = is_ahead || sent_s - each->listener().limit_s() > most_lead_s;
        }
        if (is_ahead)
            sleep_s(1e-3);
    }
}

void transmitter::send_transfer()
{
    for (int channel = 0; channel < channels() && !d_tuning.is_turned_round; ++channel) {
        cfloat* samples = d_transfers[channel].data();
        clip(samples, d_filled, 1);
        if (d_model.bits)
            dsp::quantize(d_model.bits, 1, samples, d_filled);
        if (std::isfinite(d_options.saturation_db))
            dsp::amplify({amplitude_of(d_options.saturation_db)}, 1, samples, samples, d_filled);
        dsp::kernels().add_ramped(samples, amplitude_of(d_tuning.gain_db) - 1, 0, samples,
                                  d_filled);
        d_airs[channel]->write(d_next + transport_samples(), samples, d_filled, d_tuning.rate,
                               d_tuning.frequency);
    }
    d_next += d_filled;
    d_filled = 0;
    if (d_options.has_virtual_clock)
        wait_for_listeners();
}

int transmitter::write(const void* const* buffers, int count, double timeout_s)
{
    if (const int failure = simulated_failure(timeout_s))
        return failure;
    // It is told by the write after it, so that the samples which end it are not held up.
    if (d_model.underflows == underflow_report::by_write && take_underflow())
        return SOAPY_SDR_UNDERFLOW;
    const int transfer = d_model.transmit_transfer
                             ? d_model.transmit_transfer
                             : std::min({count, longest_piece, int(queue_samples(0) / 4) + 1});
    count = std::min(count, transfer - d_filled);
    const bool completes = d_filled + count == transfer;
    if (completes)
        restart_if_dry();
    if (d_filled == 0)
        wait_for_room(transfer);

    for (int channel = 0; channel < channels(); ++channel)
        std::copy_n(static_cast<const cfloat*>(buffers[channel]), count,
                    &d_transfers[channel][d_filled]);
    d_filled += count;
    d_count += count;
    if (completes)
        send_transfer();
    return count;
}

void transmitter::close()
{
    for (const auto& each : d_airs)
        if (!d_model.is_plain())
            each->cut_off_at(now() + transport_samples());
}

} // namespace gr::chanlab::sim
