#include "sounder/rate_converter.h"
#include "core/fractional_delay.h"
#include <algorithm>

namespace gr::chanlab::dsp {

namespace {
constexpr int taps_at_lower_rate = 40;
constexpr double kaiser_beta = 8.2;
constexpr int phases = 256; // linear interpolation between them is good to -95 dB
} // namespace

rate_converter::rate_converter(int receivers, double ratio)
    : d_ratio(ratio), d_taps(taps_at_lower_rate * int(std::ceil(ratio))),
      d_table(size_t(phases + 1) * d_taps), d_inputs(receivers, samples(most_at_once + 3 * d_taps)),
      d_outputs(receivers, samples(size_t((most_at_once + 3 * d_taps) / ratio) + 2)),
      d_rows(receivers), d_held(d_taps), d_dropped(-d_taps)
{
    const double half = d_taps / 2, narrowing = std::max(ratio, 1.0);
    for (int phase = 0; phase <= phases; ++phase) {
        for (int k = 0; k < d_taps; ++k) {
            const double time = k - (half - 1) - double(phase) / phases;
            const double angle = two_pi / 2 * time / narrowing;
            const double window =
                bessel_i0(kaiser_beta * std::sqrt(1 - time * time / (half * half)));
            d_table[size_t(phase) * d_taps + k] =
                float((time == 0 ? 1 : std::sin(angle) / angle) * window / bessel_i0(kaiser_beta) /
                      narrowing);
        }
    }
}

void rate_converter::push(const cfloat* const* in, int count)
{
    for (size_t receiver = 0; receiver < d_inputs.size(); ++receiver)
        std::copy_n(in[receiver], count, &d_inputs[receiver][d_held]);
    d_held += count;
    convert();
}

void rate_converter::flush()
{
    for (samples& held : d_inputs)
        std::fill_n(&held[d_held], d_taps / 2, cfloat(0));
    d_held += d_taps / 2;
    convert();
}

int64_t rate_converter::skip(int64_t lost)
{
    const int64_t outputs = std::llround((double(lost) - d_shift) / d_ratio);
    d_shift += double(outputs) * d_ratio - double(lost);
    return outputs;
}

void rate_converter::convert()
{
    for (d_made = d_used = 0;; ++d_made, ++d_count) {
        const double time = double(d_count) * d_ratio + d_shift - double(d_dropped);
        const int first = int(time) - (d_taps / 2 - 1);
        if (first + d_taps > d_held)
            break;
        const double place = (time - std::floor(time)) * phases;
        const cfloat* below = &d_table[size_t(place) * d_taps];
        const float mix = float(place - std::floor(place));
        for (size_t receiver = 0; receiver < d_inputs.size(); ++receiver) {
            const cfloat* in = &d_inputs[receiver][first];
            d_outputs[receiver][d_made] = (1 - mix) * kernels().inner(in, below, d_taps) +
                                          mix * kernels().inner(in, below + d_taps, d_taps);
        }
    }
    // Twice the taps are kept, since a loss may set the timing back a little.
    const int dropped = std::max(0, d_held - 2 * d_taps);
    for (samples& held : d_inputs)
        std::copy(held.begin() + dropped, held.begin() + d_held, held.begin());
    d_held -= dropped;
    d_dropped += dropped;
}

const cfloat* const* rate_converter::output()
{
    for (size_t receiver = 0; receiver < d_rows.size(); ++receiver)
        d_rows[receiver] = &d_outputs[receiver][d_used];
    return d_rows.data();
}

} // namespace gr::chanlab::dsp
