#include "sounder/acquire/probe_search.h"
#include <algorithm>

namespace gr::chanlab::dsp {

namespace {

constexpr double false_alarm_exponent = 21; // exp(-21) is under one in 1e9
// One window's score is bounded by its degrees of freedom. So short codes add up windows until
// they have about this many, which leaves room above the threshold at a low SNR.
constexpr float freedom_wanted = 200;
constexpr int most_windows = 32;
// A noiseless probe explains everything, and its score must stay finite.
constexpr float largest_share = 0.9999f;
// A steady tone or another code scores the same in every window, and would add up.
constexpr float least_score_per_window = 3;
// A find may be a sidelobe in frequency, but then a stronger one lies within so many trials.
constexpr size_t trials_past_a_find = 128;
// A channel that can be sounded hardly ever fades by 20 dB from one period to the next.
constexpr float least_share_of_found_power = 0.01f;

} // namespace

float gamma_threshold(int terms, double exponent)
{
    // It solves exp(-x) (1 + x + ... + x^(terms-1) / (terms-1)!) = exp(-exponent) by iteration.
    constexpr int passes = 40;
    double level = exponent + terms;
    for (int pass = 0; pass < passes; ++pass) {
        double series = 1, term = 1;
        for (int k = 1; k < terms; ++k) {
            term *= level / k;
            series += term;
        }
        level = exponent + std::log(series);
    }
    return float(level);
}

std::vector<double> trial_frequencies(const correlator_spec& spec)
{
    const double step = 0.5 / spec.length();
    std::vector<double> frequencies{0};
    for (int i = 1; spec.tracks && (i - 0.5) * step < spec.max_carrier_offset; ++i)
        frequencies.insert(frequencies.end(), {i * step, -i * step});
    return frequencies;
}

size_t near_trials(const correlator_spec& spec)
{
    const std::vector<double> all = trial_frequencies(spec);
    const double edge = spec.near_carrier_offset + 0.25 / spec.length();
    const auto is_near = [&](double frequency) { return std::abs(frequency) < edge; };
    return spec.near_carrier_offset > 0 ? std::count_if(all.begin(), all.end(), is_near)
                                        : all.size();
}

probe_search::probe_search(const correlator_spec& spec)
    : d_length(spec.length()), d_frequencies(trial_frequencies(spec)),
      d_near_trials(near_trials(spec)), d_correlator(d_length),
      d_probe(d_correlator.make_spectrum()), d_window(d_length), d_power(d_length)
{
    load_without_mean(spec.codes.front().data());
    d_code = d_window;
    d_probe_energy = d_kernels.inner(d_window.data(), d_window.data(), d_length).real();
    d_correlator.prepare(d_window.data(), 0, d_probe);

    d_correlator.load(d_window.data());
    const cfloat* own = d_correlator.against(d_probe);
    d_freedom = d_length * std::norm(own[0]) / d_kernels.inner(own, own, d_length).real();

    const int memory = std::clamp(int(std::ceil(freedom_wanted / d_freedom)), 1, most_windows);
    const size_t cells = d_frequencies.size() * spec.receivers * memory * d_length;
    for (int windows = 1; windows <= memory; ++windows)
        d_thresholds.push_back(
            std::max(least_score_per_window * windows,
                     gamma_threshold(windows, false_alarm_exponent + std::log(cells))));
    d_highest_powers.resize(memory);
    if (memory > 1) {
        d_scores.resize(cells);
        d_totals.resize(d_length);
    }
}

// The share of the window's energy is exact for white noise, and the share of the
// correlation's energy holds for noise of any colour. A peak must stand out in both.
float probe_search::scorer::operator()(float power) const
{
    const auto surprise = [](float share) { return -std::log1p(-std::min(share, largest_share)); };
    return std::min(white_freedom * surprise(power * white_scale),
                    coloured_freedom * surprise(power * coloured_scale));
}

std::optional<detection> probe_search::look(const received_samples& input, tone_canceller& tones,
                                            int64_t start, std::optional<double> only_frequency)
{
    const bool tries_one = only_frequency && longest_memory() == 1;
    std::optional<detection> best;
    size_t end_of_find = 0;
    d_energy = 0;
    d_highest_powers[++d_seen % longest_memory()] = 0;
    for (int receiver = 0; receiver < input.receivers(); ++receiver) {
        load_without_mean(tones.cleaned(input, receiver, start, d_length));
        const float energy = d_kernels.inner(d_window.data(), d_window.data(), d_length).real();
        d_energy += energy;
        const bool tries_all = (d_is_far && !best) || longest_memory() > 1;
        size_t end = tries_all ? d_frequencies.size() : std::max(d_near_trials, end_of_find);
        for (size_t i = 0; i < (tries_one ? 1 : end); ++i) {
            const auto found = try_frequency(tries_one ? *only_frequency : d_frequencies[i], energy,
                                             receiver * d_frequencies.size() + i);
            // The smallest offsets come first, and win a tie.
            if (!found || (best && found->power <= plainly_stronger * best->power))
                continue;
            best = found;
            end_of_find = std::min(i + trials_past_a_find, d_frequencies.size());
            if (longest_memory() == 1)
                end = std::max(d_near_trials, end_of_find);
        }
    }
    for (int back = 0; best && back < best->windows; ++back)
        best->highest_power =
            std::max(best->highest_power, d_highest_powers[(d_seen - back) % longest_memory()]);
    return best;
}

// A find may rest on the last samples of a probe that stops. The silence after them must not pass
// for a period, and its own floor cannot tell: the DC that was learnt earlier leaves a smooth
// response there, which stands out of its quietest taps.
bool probe_search::confirms(const detection& found, const received_samples& input, int64_t start)
{
    start = std::min(start, input.end() - d_length); // a fast clock's period is shorter than this
    for (int receiver = 0; receiver < input.receivers(); ++receiver) {
        load_without_mean(input.at(receiver, start));
        const cfloat* correlation = correlate(d_window.data(), found.frequency);
        const int peak = d_kernels.power(correlation, d_power.data(), d_length);
        if (d_power[peak] > least_share_of_found_power * found.highest_power)
            return true;
    }
    return false;
}

void probe_search::load_without_mean(const cfloat* window)
{
    const cfloat mean = d_kernels.sum(window, d_length) / float(d_length);
    d_kernels.subtract(window, mean, d_window.data(), d_length);
}

const cfloat* probe_search::correlate(const cfloat* window, double frequency)
{
    d_oscillator.set_frequency(-frequency);
    d_oscillator.mix(window, 0, d_correlator.window(), d_length);
    d_correlator.load();
    return d_correlator.against(d_probe);
}

probe_search::scorer probe_search::scorer_for(float energy, float correlation_energy) const
{
    return {1 / (energy * d_probe_energy), d_length - 2.0f,
            d_length / (correlation_energy * d_freedom), d_freedom - 1};
}

const reals& probe_search::powers(const cfloat* window, double frequency)
{
    d_kernels.power(correlate(window, frequency), d_power.data(), d_length);
    return d_power;
}

std::optional<detection> probe_search::judge(const cfloat* window, double trials)
{
    const cfloat* correlation = correlate(window, 0);
    const float total = d_kernels.inner(correlation, correlation, d_length).real();
    if (!std::isnormal(total))
        return std::nullopt;
    const int peak = d_kernels.power(correlation, d_power.data(), d_length);
    const float score =
        scorer_for(d_kernels.inner(window, window, d_length).real(), total)(d_power[peak]);
    if (score < false_alarm_exponent + std::log(trials * d_length))
        return std::nullopt;
    return detection{peak, 0, 1, score, d_power[peak]};
}

std::optional<detection> probe_search::try_frequency(double frequency, float energy, size_t trial)
{
    const cfloat* correlation = correlate(d_window.data(), frequency);
    const float total = d_kernels.inner(correlation, correlation, d_length).real();
    const bool has_signal = total > 0 && std::isfinite(total);
    const scorer score = scorer_for(energy, total);
    const int peak = d_kernels.power(correlation, d_power.data(), d_length);
    float& highest = d_highest_powers[d_seen % longest_memory()];
    highest = std::max(highest, has_signal ? d_power[peak] : 0);

    std::optional<detection> found;
    if (longest_memory() > 1) {
        float* row = &d_scores[(trial * longest_memory() + d_seen % longest_memory()) * d_length];
        for (int lag = 0; lag < d_length; ++lag)
            row[lag] = has_signal ? score(d_power[lag]) : 0;
        found = add_up(trial);
    } else if (has_signal && score(d_power[peak]) > d_thresholds[0]) {
        found = detection{peak, 0, 1, score(d_power[peak]), 0};
    }
    if (found) {
        found->frequency = frequency;
        found->power = d_power[found->lag];
    }
    return found;
}

std::optional<detection> probe_search::add_up(size_t trial)
{
    std::fill(d_totals.begin(), d_totals.end(), 0.0f);
    for (int windows = 1; windows <= std::min<int64_t>(d_seen, longest_memory()); ++windows) {
        const size_t row = trial * longest_memory() + (d_seen + 1 - windows) % longest_memory();
        for (int lag = 0; lag < d_length; ++lag)
            d_totals[lag] += d_scores[row * d_length + lag];
        const auto best = std::max_element(d_totals.begin(), d_totals.end());
        if (*best > d_thresholds[windows - 1])
            return detection{int(best - d_totals.begin()), 0, windows, *best / windows, 0};
    }
    return std::nullopt;
}

} // namespace gr::chanlab::dsp
