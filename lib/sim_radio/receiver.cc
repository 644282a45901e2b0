#include "sim_radio/receiver.h"
#include "core/fractional_delay.h"
#include <SoapySDR/Errors.h>

namespace gr::chanlab::sim {

namespace {
constexpr double packet_s = 0.5e-3;
} // namespace

receiver::receiver(const options& settings, const tuning& tuned, int channels)
    : stream(settings, tuned, settings.rx_air, channels)
{
    d_noise.make_room_for(longest_transfer);
}

int64_t receiver::due() const
{
    const double rate = d_tuning.rate * (1 + 1e-6 * d_options.clock_ppm);
    return int64_t((now_s() - d_start_s) * rate) - margin - d_count;
}

int receiver::overflow(int64_t lost)
{
    d_count += lost;
    lost_samples += lost;
    ++overflows;
    return SOAPY_SDR_OVERFLOW;
}

void receiver::render(int channel, cfloat* out, int count)
{
    const double rate = d_tuning.rate, slip = 1 / (1 + 1e-6 * d_options.clock_ppm) - 1;
    const double position = double(d_count) * (1 + slip), whole = std::floor(position);
    const int64_t first = int64_t(d_start_s * rate) + int64_t(whole) - margin;
    const double sent_hz = d_airs[channel]->read(first, d_scratch.data(), count + 2 * margin, rate);
    const int piece = 64 * int(std::clamp(1e-4 / std::abs(slip), 1.0, 512.0));
    for (int done = 0; done < count; done += piece) {
        const int n = std::min(piece, count - done);
        dsp::interpolate(&d_scratch[margin], position - whole + done + slip * (done + n / 2),
                         out + done, n);
    }

    const double offset = (sent_hz - d_tuning.frequency + d_options.cfo_hz) / rate;
    d_oscillator.set_frequency(offset);
    d_oscillator.mix(out, offset * double(d_count), out, count);
    if (std::abs(offset) > 0.5)
        std::fill_n(out, count, cfloat(0));
    const auto amplitude = [](double level_db) { return float(std::pow(10, level_db / 20)); };
    dsp::kernels().add_ramped(d_noise.read({0, uint64_t(channel)}, first + d_count, count),
                              amplitude(d_options.noise_db), 0, out, count);
    dsp::kernels().subtract(out, -amplitude(d_options.dc_db), out, count);
    clip(out, count, gain());
}

int receiver::read(void* const* buffers, int room, long long& time_ns, double timeout_s)
{
    if (const int failure = simulated_failure(timeout_s))
        return failure;
    const double rate = d_tuning.rate;
    const double injection = double(d_injected + 1) * d_options.overflow_every_s * rate;
    if (injection > 0 && double(d_count) >= injection) {
        ++d_injected;
        return overflow(int64_t(d_options.overflow_samples));
    }
    if (const int64_t waiting = due(); double(waiting) > buffer_samples(rate))
        return overflow(waiting);

    const int64_t packet = std::min<int64_t>(room, int64_t(packet_s * rate) + 1);
    if (const int64_t missing = packet - due(); missing > 0)
        sleep_s(std::min(double(missing) / rate, timeout_s));
    const int count = int(std::min<int64_t>({room, longest_transfer, due()}));
    if (count <= 0)
        return SOAPY_SDR_TIMEOUT;
    for (int channel = 0; channel < int(d_airs.size()); ++channel)
        render(channel, static_cast<cfloat*>(buffers[channel]), count);
    time_ns = std::llround(double(d_count) / rate * 1e9);
    d_count += count;
    return count;
}

} // namespace gr::chanlab::sim
