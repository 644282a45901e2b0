#include "sim_radio/front_end.h"
#include "core/fractional_delay.h"
#include "emulator/faults/distortions.h"
#include "sim_radio/filters.h"

namespace gr::chanlab::sim {

namespace {

constexpr int reach = dsp::fractional_delay::length; // ample for an interpolation
constexpr int longest_unfiltered = longest_piece + receive_filter_taps;
// Two rates this close differ only as synthesizers round, and those further apart as crystals do.
constexpr double same_rate = 1e-5, nearly_same_rate = 2e-3, most_ratio = 64;
// The AGC holds the level 12 dB under full scale, and settles in about a millisecond.
constexpr double agc_level = 1.0 / 16, agc_settling_s = 1e-3, agc_most_gain = 1e3;
constexpr int agc_step = 64;
// A model's converter has noise and DC of its own, which no gain changes.
constexpr float converter_noise_steps = 0.6f;

} // namespace

front_end::front_end(const options& settings, const tuning& tuned, const air& heard, int channel)
    : d_options(settings), d_tuning(tuned), d_air(heard), d_channel(channel),
      d_wander(settings.linewidth_hz / tuned.rate,
               settings.carrier_drift_hz_s / (tuned.rate * tuned.rate), 0),
      d_unfiltered(longest_unfiltered)
{
    d_noise.make_room_for(longest_unfiltered);
}

void front_end::sample_other_rate(int64_t whole, double fraction, double ratio, cfloat* out,
                                  int count)
{
    if (ratio != d_alias_ratio)
        d_against_aliases = ratio > 1 ? filter_against_aliases(ratio) : std::vector<float>{1};
    d_alias_ratio = ratio;
    const int taps = int(d_against_aliases.size()), span = int(count * ratio) + 2 * reach;
    d_heard.resize(span + taps);
    d_narrowed.resize(span);
    d_air.read(whole - reach - taps / 2, d_heard.data(), span + taps);
    dsp::kernels().fir(d_heard.data(), d_against_aliases.data(), taps, d_narrowed.data(), span);
    for (int i = 0; i < count; ++i)
        dsp::interpolate(&d_narrowed[reach], fraction + i * ratio, out + i, 1);
}

void front_end::sample_air(double start_s, int64_t first, cfloat* out, int count)
{
    const double sent_rate = d_air.rate(), set_ratio = sent_rate / d_tuning.rate;
    const bool can_hear = d_options.kind->is_plain()
                              ? std::abs(set_ratio - 1) < same_rate
                              : set_ratio > 1 / most_ratio && set_ratio < most_ratio;
    if (!can_hear || d_tuning.is_turned_round) {
        std::fill_n(out, count, cfloat(0));
        return;
    }
    const double ratio = set_ratio / (1 + 1e-6 * d_options.clock_ppm), slip = ratio - 1;
    const double position = double(first) * ratio, fraction = position - std::floor(position);
    const int64_t whole = int64_t(start_s * sent_rate) + int64_t(std::floor(position));
    if (std::abs(slip) > nearly_same_rate)
        return sample_other_rate(whole, fraction, ratio, out, count);

    d_heard.resize(int(count * ratio) + 2 * reach);
    d_air.read(whole - reach, d_heard.data(), int(d_heard.size()));
    const int piece = 64 * int(std::clamp(1e-4 / std::abs(slip), 1.0, 512.0));
    for (int done = 0; done < count; done += piece) {
        const int n = std::min(piece, count - done);
        dsp::interpolate(&d_heard[reach], fraction + done + slip * (done + n / 2), out + done, n);
    }
}

void front_end::mix_down(int64_t first, cfloat* values, int count)
{
    const double offset =
        (d_air.frequency() - d_tuning.frequency + d_options.cfo_hz) / d_tuning.rate;
    d_oscillator.set_frequency(offset);
    d_oscillator.mix(values, offset * double(first), values, count);
    if (std::abs(offset) > 0.5)
        std::fill_n(values, count, cfloat(0));
    if (d_wander.is_present())
        d_wander.apply(first, &values, 1, count);
}

void front_end::apply_gain(cfloat* values, int count)
{
    if (!d_tuning.agc_is_on)
        return clip(values, count, amplitude_of(d_tuning.gain_db));
    for (int done = 0; done < count; done += agc_step) {
        const int n = std::min(agc_step, count - done);
        const double power = dsp::kernels().inner(values + done, values + done, n).real() / n;
        d_agc_power += (power - d_agc_power) * std::min(1.0, n / (agc_settling_s * d_tuning.rate));
        clip(values + done, n, float(std::min(std::sqrt(agc_level / d_agc_power), agc_most_gain)));
    }
}

void front_end::render(double start_s, int64_t first, cfloat* out, int count)
{
    const int order = d_options.kind->filter_order;
    if (const double width = d_tuning.bandwidth / d_tuning.rate; width != d_filter_width) {
        d_filter = order ? receive_filter(order, width) : std::vector<float>{1};
        d_filter_width = width;
    }
    const int past = int(d_filter.size()) - 1, wide = count + past;
    cfloat* const unfiltered = past ? d_unfiltered.data() : out;
    sample_air(start_s, first - past, unfiltered, wide);
    mix_down(first - past, unfiltered, wide);
    const int64_t noise_at = int64_t(start_s * d_tuning.rate) + first - past;
    dsp::kernels().add_ramped(d_noise.read({0, d_channel}, noise_at, wide),
                              amplitude_of(d_options.noise_db), 0, unfiltered, wide);
    if (past)
        dsp::kernels().fir(unfiltered, d_filter.data(), past + 1, out, count);

    if (d_options.iq_gain_db != 0 || d_options.iq_phase_deg != 0)
        dsp::unbalance_iq(amplitude_of(d_options.iq_gain_db),
                          d_options.iq_phase_deg * dsp::two_pi / 360, out, count);
    dsp::kernels().subtract(out, -amplitude_of(d_options.dc_db), out, count);
    apply_gain(out, count);
    if (const int bits = d_options.kind->bits) {
        dsp::kernels().add_ramped(d_noise.read({1, d_channel}, noise_at + past, count),
                                  std::ldexp(converter_noise_steps, 1 - bits), 0, out, count);
        dsp::kernels().subtract(out, -amplitude_of(d_options.own_dc_db), out, count);
    }
    if (d_options.adc_bits)
        dsp::quantize(d_options.adc_bits, 1, out, count);
}

} // namespace gr::chanlab::sim
