#include "sim_radio/streams.h"
#include "core/fractional_delay.h"
#include <SoapySDR/Errors.h>
#include <thread>

namespace gr::chanlab::sim {

namespace {

constexpr int longest_transfer = 1 << 15, margin = 96;
constexpr double packet_s = 0.5e-3, buffer_s = 0.1;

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

} // namespace

options::options(const SoapySDR::Kwargs& arguments)
{
    std::string known;
    auto unread = arguments;
    const auto text = [&](const std::string& key, const std::string& otherwise) {
        known += " " + key;
        return unread.erase(key) ? arguments.at(key) : otherwise;
    };
    const auto number = [&](const std::string& key, double otherwise, double lowest,
                            double highest) {
        const std::string given = text(key, "");
        char* end = nullptr;
        const double value = std::strtod(given.c_str(), &end);
        if (!given.empty() && (*end || !(value >= lowest && value <= highest)))
            throw std::runtime_error(key + " is " + given + "; give a number from " +
                                     std::to_string(lowest) + " to " + std::to_string(highest));
        return given.empty() ? otherwise : value;
    };
    const std::string both = text("air", "default");
    rx_air = text("rx_air", both);
    tx_air = text("tx_air", both);
    cfo_hz = number("cfo_hz", 0, -1e8, 1e8);
    clock_ppm = number("clock_ppm", 0, -1000, 1000);
    noise_db = number("noise_db", -60, -300, 20);
    dc_db = number("dc_db", -300, -300, 20);
    overflow_every_s = number("overflow_every_s", 0, 0, 1e9);
    overflow_samples = number("overflow_samples", 1000, 1, 1e9);
    silent_after_s = number("silent_after_s", INFINITY, 0, 1e9);
    vanish_after_s = number("vanish_after_s", INFINITY, 0, 1e9);
    tx_lead_s = number("tx_lead_s", 0.05, 0, buffer_s);
    rate_step_hz = number("rate_step_hz", 1, 1e-6, 1e9);
    unread.erase("driver");
    if (!unread.empty())
        throw std::runtime_error("unknown argument " + unread.begin()->first +
                                 "; use one of:" + known);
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
