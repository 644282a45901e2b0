#include "probe_search.h"
#include <algorithm>

namespace gr::chanlab::dsp {

namespace {

constexpr double false_alarm_exponent = 21;
// A steady tone or another code scores the same in every window, and would add up.
constexpr float least_score_per_window = 3;

//! The level that a sum of `terms` unit exponentials passes with odds exp(-exponent).
float gamma_threshold(int terms, double exponent)
{
    double level = exponent + terms;
    for (int pass = 0; pass < 40; ++pass) {
        double series = 1, term = 1;
        for (int k = 1; k < terms; ++k)
            series += term *= level / k;
        level = exponent + std::log(series);
    }
    return float(level);
}

} // namespace

probe_search::probe_search(const correlator_spec& spec)
    : d_length(int(spec.period.size())), d_correlator(d_length),
      d_probe(d_correlator.make_spectrum()), d_window(d_length), d_power(d_length)
{
    const cfloat* probe = spec.period.data();
    d_kernels.subtract(probe, d_kernels.sum(probe, d_length) / float(d_length), d_window.data(),
                       d_length);
    d_probe_energy = d_kernels.inner(d_window.data(), d_window.data(), d_length).real();
    d_correlator.prepare(d_window.data(), 0, d_probe);

    d_correlator.load(d_window.data());
    const cfloat* own = d_correlator.against(d_probe);
    d_freedom = d_length * std::norm(own[0]) / d_kernels.inner(own, own, d_length).real();

    const int memory = std::clamp(int(std::ceil(200 / d_freedom)), 1, 32);
    for (int windows = 1; windows <= memory; ++windows)
        d_thresholds.push_back(
            std::max(least_score_per_window * windows,
                     gamma_threshold(windows, false_alarm_exponent + std::log(d_length * memory))));
    if (memory > 1) {
        d_scores.resize(size_t(memory) * d_length);
        d_totals.resize(d_length);
    }
}

// The share of the window's energy is exact for white noise, and the share of the
// correlation's energy holds for noise of any colour. A peak must stand out in both.
float probe_search::scorer::operator()(float power) const
{
    const auto surprise = [](float share) { return -std::log1p(-std::min(share, 0.9999f)); };
    return std::min(white_freedom * surprise(power * white_scale),
                    coloured_freedom * surprise(power * coloured_scale));
}

std::optional<detection> probe_search::look(const cfloat* window)
{
    const cfloat mean = d_kernels.sum(window, d_length) / float(d_length);
    d_kernels.subtract(window, mean, d_window.data(), d_length);
    const float energy = d_kernels.inner(d_window.data(), d_window.data(), d_length).real();
    d_correlator.load(d_window.data());
    const cfloat* correlation = d_correlator.against(d_probe);
    const float total = d_kernels.inner(correlation, correlation, d_length).real();
    if (!(total > 0 && std::isfinite(total))) {
        forget();
        return std::nullopt;
    }

    const scorer score{1 / (energy * d_probe_energy), d_length - 2.0f,
                       d_length / (total * d_freedom), d_freedom - 1};
    const int peak = d_kernels.power(correlation, d_power.data(), d_length);
    if (longest_memory() > 1)
        return add_up(score);
    const float best = score(d_power[peak]);
    if (best > d_thresholds[0])
        return detection{peak, 1, best};
    return std::nullopt;
}

std::optional<detection> probe_search::add_up(const scorer& score)
{
    const auto row = [&](int64_t window) {
        return &d_scores[size_t(window % longest_memory()) * d_length];
    };
    std::transform(d_power.begin(), d_power.end(), row(d_seen++), score);

    std::fill(d_totals.begin(), d_totals.end(), 0.0f);
    for (int windows = 1; windows <= std::min<int64_t>(d_seen, longest_memory()); ++windows) {
        const float* scores = row(d_seen - windows);
        for (int lag = 0; lag < d_length; ++lag)
            d_totals[lag] += scores[lag];
        const auto best = std::max_element(d_totals.begin(), d_totals.end());
        if (*best > d_thresholds[windows - 1])
            return detection{int(best - d_totals.begin()), windows, *best / windows};
    }
    return std::nullopt;
}

} // namespace gr::chanlab::dsp
