#include "sounder/measure/coverage_test.h"
#include "sounder/circular_correlator.h"
#include <algorithm>
#include <array>

namespace gr::chanlab::dsp {

namespace {

// The window is judged in parts, so a start or a stop is placed to a thirty-second of it.
constexpr int most_parts = 32;
// In units of the noise power. Noise alone gains this much at one cut with odds exp(-14).
constexpr double evidence_needed = 14;
constexpr double least_share_of_chirp = 0.3;
// Parts of two vectors or more are cut at whole vectors, which is faster.
constexpr int vector_size = 8;

} // namespace

coverage_test::coverage_test(const correlator_spec::period& code, double resolution, bool is_chirp)
    : d_length(int(code.size())), d_resolution(resolution), d_is_chirp(is_chirp),
      d_two_periods(2 * d_length), d_energy_before(2 * d_length + 1)
{
    for (int i = 0; i < 2 * d_length; ++i) {
        d_two_periods[i] = code[i % d_length];
        d_energy_before[i + 1] = d_energy_before[i] + std::norm(d_two_periods[i]);
    }
}

// Three accounts of the path's gain compete to explain the window's energy: constant,
// sloping as through a fade, and constant on one segment but zero outside it. A
// least-squares gain on samples x and code c explains |sum of x conj(c)|^2 / sum of |c|^2.
bool coverage_test::is_filled(const cfloat* window, int lag, int first, int end) const
{
    const int count = end - first, parts = std::min(most_parts, count);
    const int phase = wrap(first - lag, d_length);
    window += first;

    std::array<cdouble, most_parts + 1> match_before{};
    std::array<double, most_parts + 1> energy_before{};
    cdouble moment = 0;
    double energy_moment = 0, energy_second_moment = 0;
    const int whole_vectors = count >= 2 * vector_size * parts ? ~(vector_size - 1) : ~0;
    // A loop of their own lets the inner products overlap.
    std::array<int, most_parts + 1> cuts;
    std::array<cfloat, most_parts> matches;
    for (int cut = 0; cut <= parts; ++cut)
        cuts[cut] = cut < parts ? int(int64_t(count) * cut / parts) & whole_vectors : count;
    for (int part = 0; part < parts; ++part) {
        const int from = cuts[part], to = cuts[part + 1];
        matches[part] = d_kernels.inner(window + from, &d_two_periods[phase + from], to - from);
    }
    for (int part = 0; part < parts; ++part) {
        const int from = cuts[part], to = cuts[part + 1];
        const cdouble match = matches[part];
        const double energy = d_energy_before[phase + to] - d_energy_before[phase + from];
        match_before[part + 1] = match_before[part] + match;
        energy_before[part + 1] = energy_before[part] + energy;
        moment += double(part) * match;
        energy_moment += part * energy;
        energy_second_moment += part * part * energy;
    }

    const auto explained = [&](int from, int to) {
        const double energy = energy_before[to] - energy_before[from];
        return energy > 0 ? std::norm(match_before[to] - match_before[from]) / energy : 0;
    };
    const double constant = explained(0, parts), centre = energy_moment / energy_before[parts];
    const double sloping = constant + std::norm(moment - centre * match_before[parts]) /
                                          (energy_second_moment - centre * energy_moment);
    double segment = 0;
    for (int cut = 1; cut < parts; ++cut)
        segment = std::max({segment, explained(0, cut), explained(cut, parts)});
    if (!(segment > sloping))
        return true;

    // A chirp also leaves the part of a period empty in which the channel has a notch. That spares
    // at least some of it.
    if (d_is_chirp && constant > least_share_of_chirp * segment)
        return true;

    // Other paths count as noise here, and they lie within the probe's band.
    const double unexplained = d_kernels.inner(window, window, count).real() - segment;
    return segment - constant < evidence_needed * unexplained * d_resolution / count;
}

} // namespace gr::chanlab::dsp
