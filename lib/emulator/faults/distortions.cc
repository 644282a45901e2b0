#include "emulator/faults/distortions.h"
#include <algorithm>

namespace gr::chanlab::dsp {

namespace {

// A. Saleh, IEEE Trans. Commun. 29(11), 1981. At an input u the amplitude goes as
// u / (1 + 1.1517 u^2), and the phase is 4.0033 u^2 / (1 + 9.1040 u^2) radians.
constexpr float saleh_amplitude = 1.1517f;
constexpr float saleh_turn = 4.0033f / saleh_amplitude, saleh_turn_knee = 9.1040f / saleh_amplitude;

//! `gain_at` takes the power over that which saturates.
template <class Gain>
void apply_gain(float saturation, const cfloat* in, cfloat* out, int count, Gain gain_at)
{
    const float scale = 1 / saturation;
    for (int i = 0; i < count; ++i) {
        const float real = in[i].real() * scale, imaginary = in[i].imag() * scale;
        out[i] = in[i] * gain_at(real * real + imaginary * imaginary);
    }
}

} // namespace

void amplify(const amplifier_spec& amplifier, double scale, const cfloat* in, cfloat* out,
             int count)
{
    const float saturation = float(amplifier.saturation * scale), p = float(amplifier.smoothness);
    if (amplifier.is_saleh) {
        apply_gain(saturation, in, out, count, [](float power) {
            return std::polar(1 / (1 + power), saleh_turn * power / (1 + saleh_turn_knee * power));
        });
    } else if (p == 2) { // the usual value, and several times as fast
        apply_gain(saturation, in, out, count,
                   [](float power) { return 1 / std::sqrt(std::sqrt(1 + power * power)); });
    } else {
        apply_gain(saturation, in, out, count, [p](float power) {
            const float larger = std::max(power, 1.0f), smaller = std::min(power, 1.0f);
            // In this form no power overflows, however sharp the knee is.
            return std::pow(1 + std::pow(smaller / larger, p), -0.5f / p) / std::sqrt(larger);
        });
    }
}

void unbalance_iq(double gain, double angle, cfloat* values, int count)
{
    const float own = float(gain * std::cos(angle)), leak = float(gain * std::sin(angle));
    for (int i = 0; i < count; ++i)
        values[i] = {values[i].real(), own * values[i].imag() - leak * values[i].real()};
}

void quantize(int bits, double full_scale, cfloat* values, int count)
{
    constexpr float rounds_to_whole = 12582912.0f; // 1.5 * 2^23, good for up to 23 bits
    const float top = std::ldexp(1.0f, bits - 1), step = float(full_scale) / top;
    const float per_step = 1 / step;
    float* parts = reinterpret_cast<float*>(values);
    for (int i = 0; i < 2 * count; ++i)
        parts[i] = std::min(std::max(parts[i] * per_step, -top), top - 1);
    for (int i = 0; i < 2 * count; ++i)
        parts[i] = ((parts[i] + rounds_to_whole) - rounds_to_whole) * step;
}

} // namespace gr::chanlab::dsp
