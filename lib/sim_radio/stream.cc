#include "sim_radio/stream.h"
#include <SoapySDR/Errors.h>
#include <thread>

namespace gr::chanlab::sim {

void sleep_s(double seconds)
{
    std::this_thread::sleep_for(std::chrono::duration<double>(seconds));
}

float amplitude_of(double level_db) { return float(std::pow(10, level_db / 20)); }

void clip(cfloat* samples, int count, float gain)
{
    float* values = reinterpret_cast<float*>(samples);
    for (int i = 0; i < 2 * count; ++i)
        values[i] = std::min(std::max(values[i] * gain, -1.0f), 1.0f);
}

stream::stream(const options& settings, const tuning& tuned, const std::string& air_name,
               int channels)
    : d_options(settings), d_model(*settings.kind), d_tuning(tuned)
{
    for (int channel = 0; channel < channels; ++channel)
        d_airs.push_back(std::make_unique<air>(air_name + "-" + std::to_string(channel)));
}

double stream::queue_samples(int transfer) const
{
    if (d_model.queued_transfers)
        return double(d_model.queued_transfers) * transfer;
    const double usual = std::min(usual_queue_s * d_tuning.rate, air::usual_capacity * 0.45);
    return std::max(usual, 2.0 * transfer * d_model.most_transfers_at_once);
}

int stream::simulated_failure(double timeout_s) const
{
    const double age_s = host_clock_s() - d_start_s;
    if (age_s >= d_options.vanish_after_s) {
        sleep_s(1e-3);
        return SOAPY_SDR_STREAM_ERROR;
    }
    if (age_s < d_options.silent_after_s)
        return 0;
    sleep_s(timeout_s);
    return SOAPY_SDR_TIMEOUT;
}

} // namespace gr::chanlab::sim
