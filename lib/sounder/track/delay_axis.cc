#include "sounder/track/delay_axis.h"
#include "core/fractional_delay.h"
#include <algorithm>

namespace gr::chanlab::dsp {

namespace {

constexpr int profile_memory = 256; // snapshots

cfloat interpolate(const cfloat* circle, int length, double position)
{
    const auto above = int64_t(std::ceil(position));
    const fractional_delay delay(above - position);
    cfloat value = 0;
    for (int k = 0; k < delay.tap_count; ++k)
        value += delay.taps[k] *
                 circle[wrap(above + fractional_delay::latency - delay.oldest + k, length)];
    return value;
}

} // namespace

delay_axis::delay_axis(const correlator_spec& spec)
    : d_length(spec.length()), d_resolution(spec.resolution), d_profile(d_length),
      d_correlator(d_length), d_spectrum(d_correlator.make_spectrum()), d_old(d_length),
      d_new(d_length)
{
}

void delay_axis::remember(const snapshot& good)
{
    const float weight = 1.0f / float(std::min<int64_t>(++d_count, profile_memory));
    d_kernels.approach(good.power.data(), weight, d_profile.data(), d_length);
    d_floor += weight * (good.floor - d_floor);
    if (d_count < 8 || d_count % 64 == 0)
        find_occupied();
}

void delay_axis::find_occupied()
{
    const float peak = *std::max_element(d_profile.begin(), d_profile.end());
    const float noise = d_floor * (3 + 14 / float(d_count));
    const auto is_path = [least = std::clamp(noise, 1e-3f * peak, 0.5f * peak)](float power) {
        return power >= least;
    };
    const auto first = std::find_if(d_profile.begin(), d_profile.end(), is_path);
    const auto end = std::find_if(d_profile.rbegin(), d_profile.rend(), is_path).base();
    d_occupied = {int(first - d_profile.begin()), std::max(0, int(end - first))};
}

bool delay_axis::has_slipped(const snapshot& last, const snapshot& next, int slack) const
{
    if (std::abs(wrap_signed(next.peak - last.peak, d_length)) <= slack)
        return false;
    const int slip = wrap(next.peak - last.peak, d_length), rest = d_length - slip;
    cfloat moved = 0, unmoved = 0;
    double noise = 0;
    for (int link = 0; link < next.links(); ++link) {
        const cfloat *a = next.link(link), *b = last.link(link);
        moved += d_kernels.inner(a + slip, b, rest) + d_kernels.inner(a, b + rest, slip);
        unmoved += d_kernels.inner(a, b, d_length);
        noise += double(d_kernels.inner(a, a, d_length).real()) * last.floor +
                 double(d_kernels.inner(b, b, d_length).real()) * next.floor;
    }
    return std::abs(moved) - std::abs(unmoved) > 2 * std::sqrt(d_resolution * noise);
}

const cfloat* delay_axis::correlate()
{
    d_correlator.prepare(d_old.data(), 0, d_spectrum);
    d_correlator.load(d_new.data());
    return d_correlator.against(d_spectrum);
}

// On a log scale the pattern of paths counts, and not which is strongest just now.
void delay_axis::compress(const reals& power, float floor, samples& into) const
{
    const float knee = std::max(4 * floor, 3e-3f * *std::max_element(power.begin(), power.end()));
    for (int tap = 0; tap < d_length; ++tap)
        into[tap] = power[tap] > knee ? std::log(power[tap] / knee) : 0;
}

delay_axis::match delay_axis::match_responses(const snapshot& last, const snapshot& next, int near)
{
    const auto keep_paths = [&](const snapshot& from, samples& into) {
        const float scale = 1 / std::sqrt(from.peak_power());
        const float least = std::min(6 * from.floor, 0.1f * from.peak_power());
        for (int tap = 0; tap < d_length; ++tap)
            into[tap] = from.power[tap] > least ? scale * from.link(next.strongest_link)[tap] : 0;
        return d_kernels.inner(into.data(), into.data(), d_length).real();
    };
    const double energies = keep_paths(last, d_old) * keep_paths(next, d_new);
    const cfloat* correlation = correlate();

    match best{double(near), 0};
    for (double step = d_resolution / 4; step > 1e-3; step /= 4) {
        const double centre = best.offset;
        for (int i = -4; i <= 4; ++i) {
            const double offset = centre + i * step;
            const double coherence =
                std::norm(interpolate(correlation, d_length, offset)) / energies;
            if (coherence > best.coherence)
                best = {offset, coherence};
        }
    }
    return best;
}

double delay_axis::offset_of(const snapshot& last, const snapshot& next, double expected)
{
    compress(d_profile, d_floor, d_old);
    compress(next.power, next.floor, d_new);
    const cfloat* fit = correlate();
    const cfloat* best = std::max_element(fit, fit + d_length,
                                          [](cfloat a, cfloat b) { return a.real() < b.real(); });
    const int by_profile = wrap_signed(best - fit, d_length);
    const bool expected_fits =
        fit[wrap(std::llround(expected), d_length)].real() >= 0.85f * best->real();

    // A channel that has hardly changed shows its offset to a fraction of a sample. One
    // path always matches itself, so that says nothing about which path it is.
    const match fine =
        match_responses(last, next, expected_fits ? int(std::lround(expected)) : by_profile);
    if (fine.coherence < 0.9)
        return expected_fits ? expected : by_profile;
    const double tolerance = fine.coherence > 0.98 ? 0.6 : 0.6 * d_resolution;
    return std::abs(fine.offset - expected) < tolerance ? expected : fine.offset;
}

} // namespace gr::chanlab::dsp
