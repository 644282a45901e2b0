#include "sounder/acquire/deep_search.h"
#include <algorithm>

namespace gr::chanlab::dsp {

namespace {

// These bound the memory, and the work of step 2, which grows as the square of the periods.
constexpr int most_samples = 1 << 21, most_periods = 4096;
// Slopes lie so many chips of drift over the block apart, out to two crystals' 100 ppm.
constexpr double chips_between_slopes = 0.75, widest_clock_offset = 1e-4;
constexpr int most_slopes_per_side = 24, most_groups = 32;
// The smallest slopes come first. Noise alone must not make a steeper one win.
constexpr double deviations_to_win = 1;
// Step 2 tries this many offsets for each that the block can tell apart.
constexpr int points_per_bin = 4;

} // namespace

int longest_integration(const correlator_spec& spec)
{
    const int most = std::clamp(most_samples / spec.length(), 1, most_periods);
    const int integrations = (spec.averages + most - 1) / most;
    return (spec.averages + integrations - 1) / integrations;
}

deep_search::deep_search(const correlator_spec& spec)
    : d_length(spec.length()), d_periods(longest_integration(spec)), d_tracks(spec.tracks),
      d_near_trials(near_trials(spec)), d_frequencies(trial_frequencies(spec))
{
    if (d_periods == 1)
        return;
    const double step = chips_between_slopes * spec.resolution / (double(d_periods) * d_length);
    for (int i = 1; d_tracks && i <= most_slopes_per_side && (i - 0.5) * step < widest_clock_offset;
         ++i)
        d_clock_offsets.insert(d_clock_offsets.end(), {i * step, -i * step});
    d_groups = std::min({int(d_clock_offsets.size()), most_groups, d_periods});
    d_block.resize(size_t(d_periods) * d_length);
    d_window.resize(d_length);
    d_integrated_period.resize(d_length);
    d_values.resize(d_periods);
    d_turned.resize(d_periods);
    d_group_powers.resize(size_t(d_groups) * d_length);
    d_total.resize(d_length);
}

//! How many taps later than in the block's middle a path lies in that period.
int deep_search::drift_at(double index, double clock_offset) const
{
    return int(std::lround((index - (d_periods - 1) / 2.0) * d_length * clock_offset));
}

// Each period is scaled to one energy, so that a burst of interference counts no more than noise.
void deep_search::load(const received_samples& input, tone_canceller& tones, int receiver,
                       int64_t first)
{
    for (int index = 0; index < d_periods; ++index) {
        const cfloat* in =
            tones.cleaned(input, receiver, first + int64_t(index) * d_length, d_length);
        d_kernels.subtract(in, d_kernels.sum(in, d_length) / float(d_length), d_window.data(),
                           d_length);
        const float energy = d_kernels.inner(d_window.data(), d_window.data(), d_length).real();
        std::fill_n(period(index), d_length, cfloat(0));
        if (std::isnormal(energy))
            d_kernels.add_ramped(d_window.data(), 1 / std::sqrt(energy), 0, period(index),
                                 d_length);
    }
}

void deep_search::try_frequency(double frequency, probe_search& search, candidate& best)
{
    const auto first_of = [&](int group) { return group * d_periods / d_groups; };
    std::fill(d_group_powers.begin(), d_group_powers.end(), 0.0f);
    for (int group = 0; group < d_groups; ++group)
        for (int index = first_of(group); index < first_of(group + 1); ++index)
            d_kernels.approach(search.powers(period(index), frequency).data(),
                               1.0f / float(index - first_of(group) + 1),
                               &d_group_powers[size_t(group) * d_length], d_length);

    candidate own;
    const float winning = 1 + float(deviations_to_win / std::sqrt(d_periods));
    for (const double clock_offset : d_clock_offsets) {
        for (int group = 0; group < d_groups; ++group) {
            const double middle = (first_of(group) + first_of(group + 1) - 1) / 2.0;
            const int shift = wrap(drift_at(middle, clock_offset), d_length),
                      rest = d_length - shift;
            const float* powers = &d_group_powers[size_t(group) * d_length];
            const float weight = 1.0f / float(group + 1);
            d_kernels.approach(powers + shift, weight, d_total.data(), rest);
            d_kernels.approach(powers, weight, d_total.data() + rest, shift);
        }
        const auto top = std::max_element(d_total.begin(), d_total.end());
        if (*top > winning * own.power)
            own = {int(top - d_total.begin()), frequency, clock_offset, *top};
    }
    // A chirp matches at many offsets, of which the smallest comes first.
    if (own.power > winning * best.power)
        best = own;
}

//! That period without the carrier offset, and turned round so that the path is at lag 0.
const cfloat* deep_search::aligned(int index, const candidate& how)
{
    d_oscillator.set_frequency(-how.frequency);
    d_oscillator.mix(period(index), -how.frequency * index * d_length, d_window.data(), d_length);
    const int lag = wrap(how.lag + drift_at(index, how.clock_offset), d_length);
    std::rotate(d_window.begin(), d_window.begin() + lag, d_window.end());
    return d_window.data();
}

void deep_search::refine_frequency(candidate& best, const samples& code)
{
    for (int index = 0; index < d_periods; ++index)
        d_values[index] = d_kernels.inner(aligned(index, best), code.data(), d_length);
    const auto size_at = [&](double period_rates) {
        d_oscillator.set_frequency(-period_rates);
        d_oscillator.mix(d_values.data(), 0, d_turned.data(), d_periods);
        return std::abs(d_kernels.sum(d_turned.data(), d_periods));
    };
    const double step = 1.0 / (points_per_bin * d_periods);
    double top = 0, top_size = 0;
    for (double offset = -0.5; offset < 0.5; offset += step) {
        if (const double size = size_at(offset); size > top_size) {
            top = offset;
            top_size = size;
        }
    }
    const double below = size_at(top - step), above = size_at(top + step);
    if (const double bend = 2 * top_size - below - above; bend > 0)
        top += step * (above - below) / (2 * bend);
    best.frequency += top / d_length;
}

std::optional<deep_search::find> deep_search::look(const received_samples& input,
                                                   tone_canceller& tones, int64_t first,
                                                   probe_search& search, bool is_far)
{
    const double fine_offsets = d_tracks ? points_per_bin * d_periods : 1;
    const double trials =
        double(d_frequencies.size() * d_clock_offsets.size()) * fine_offsets * input.receivers();
    for (int receiver = 0; receiver < input.receivers(); ++receiver) {
        load(input, tones, receiver, first);
        candidate best;
        if (d_tracks) {
            for (size_t i = 0; i < (is_far ? d_frequencies.size() : d_near_trials); ++i)
                try_frequency(d_frequencies[i], search, best);
            refine_frequency(best, search.code());
        }
        std::fill(d_integrated_period.begin(), d_integrated_period.end(), cfloat(0));
        for (int index = 0; index < d_periods; ++index)
            d_kernels.add_ramped(aligned(index, best), 1, 0, d_integrated_period.data(), d_length);
        if (const auto found = search.judge(d_integrated_period.data(), trials)) {
            const double lag = best.lag + found->lag - best.clock_offset * d_periods * d_length / 2;
            const double start =
                double(first) + lag - d_length * std::floor((lag + 0.5) / d_length);
            return find{start, best.frequency, best.clock_offset, found->snr};
        }
    }
    return std::nullopt;
}

} // namespace gr::chanlab::dsp
