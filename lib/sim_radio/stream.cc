#include "sim_radio/stream.h"
#include <SoapySDR/Errors.h>
#include <thread>

namespace gr::chanlab::sim {

void sleep_s(double seconds)
{
    std::this_thread::sleep_for(std::chrono::duration<double>(seconds));
}

double buffer_samples(double rate) { return std::min(buffer_s * rate, air::capacity * 0.45); }

void clip(cfloat* samples, int count, float gain)
{
    float* values = reinterpret_cast<float*>(samples);
    for (int i = 0; i < 2 * count; ++i)
        values[i] = std::min(std::max(values[i] * gain, -1.0f), 1.0f);
}

stream::stream(const options& settings, const tuning& tuned, const std::string& air_name,
               int channels)
    : d_options(settings), d_tuning(tuned), d_scratch(longest_transfer + 2 * margin)
{
    for (int channel = 0; channel < channels; ++channel)
        d_airs.push_back(std::make_unique<air>(air_name + "-" + std::to_string(channel)));
}

int stream::simulated_failure(double timeout_s) const
{
    const double age_s = now_s() - d_start_s;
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
