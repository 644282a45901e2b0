#include "core/fractional_delay.h"
#include "core/kernels.h"

namespace gr::chanlab::dsp {

namespace {

constexpr int phases = 512; // linear interpolation between them is good to -110 dB
constexpr double kaiser_beta = 7.4;
using tap_row = std::array<float, fractional_delay::length>;

const std::array<tap_row, phases + 1> phase_table = [] {
    constexpr int half = fractional_delay::length / 2;
    std::array<tap_row, phases + 1> table;
    for (int phase = 0; phase <= phases; ++phase) {
        for (int k = 0; k < 2 * half; ++k) {
            const double t = half - k - double(phase) / phases, angle = t * two_pi / 2;
            const double window = bessel_i0(kaiser_beta * std::sqrt(1 - t * t / (half * half)));
            table[phase][k] =
                float((t == 0 ? 1 : std::sin(angle) / angle) * window / bessel_i0(kaiser_beta));
        }
    }
    return table;
}();

} // namespace

double bessel_i0(double x)
{
    double total = 1, term = 1;
    for (int k = 1; k < 30; ++k) {
        term *= x * x / (4.0 * k * k);
        total += term;
    }
    return total;
}

fractional_delay::fractional_delay(double delay)
{
    const double nearest = double(int64_t(delay + 0.5));
    if (std::abs(delay - nearest) < 1e-7) {
        taps = {1};
        oldest = int(nearest) + latency;
        tap_count = 1;
        return;
    }
    const double whole = double(int64_t(delay)), position = (delay - whole) * phases;
    const int phase = int(position);
    const float mix = float(position - phase);
    const tap_row &below = phase_table[phase], &above = phase_table[phase + 1];
    for (int k = 0; k < length; ++k)
        taps[k] = below[k] + mix * (above[k] - below[k]);
    oldest = int(whole) + length - 1;
    tap_count = length;
}

void interpolate(const cfloat* in, double position, cfloat* out, int count)
{
    const double above = std::ceil(position);
    const fractional_delay delay(above - position);
    kernels().fir(in + int64_t(above) + fractional_delay::latency - delay.oldest, delay.taps.data(),
                  delay.tap_count, out, count);
}

} // namespace gr::chanlab::dsp
