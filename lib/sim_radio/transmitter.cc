#include "sim_radio/transmitter.h"
#include "core/kernels.h"
#include <SoapySDR/Errors.h>
#include <algorithm>

namespace gr::chanlab::sim {

transmitter::transmitter(const options& settings, const tuning& tuned, int channels)
    : stream(settings, tuned, settings.tx_air, channels)
{
}

int transmitter::write(const void* const* buffers, int count, double timeout_s)
{
    if (const int failure = simulated_failure(timeout_s))
        return failure;
    const double rate = d_tuning.rate, deepest = buffer_samples(rate);
    if (const auto now = int64_t(now_s() * rate); d_next < now) {
        const bool ran_dry = d_count > 0;
        d_next = now + int64_t(std::min(d_options.tx_lead_s * rate, deepest));
        if (ran_dry) {
            ++underflows;
            return SOAPY_SDR_UNDERFLOW;
        }
    }
    count = std::min({count, longest_transfer, int(deepest / 4) + 1});
    if (const double excess = double(d_next + count) - now_s() * rate - deepest; excess > 0)
        sleep_s(excess / rate);
    for (size_t channel = 0; channel < d_airs.size(); ++channel) {
        std::copy_n(static_cast<const cfloat*>(buffers[channel]), count, d_scratch.data());
        clip(d_scratch.data(), count, 1);
        dsp::kernels().add_ramped(d_scratch.data(), gain() - 1, 0, d_scratch.data(), count);
        d_airs[channel]->write(d_next, d_scratch.data(), count, rate, d_tuning.frequency);
    }
    d_next += count;
    d_count += count;
    return count;
}

} // namespace gr::chanlab::sim
