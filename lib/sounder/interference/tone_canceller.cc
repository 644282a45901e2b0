#include "sounder/interference/tone_canceller.h"

namespace gr::chanlab::dsp {

namespace {

constexpr int reach = 16; // the interpolator's, with room for a period's length being rounded
// The fit is repeated until no frequency moves by this many bins, which leaves -80 dB of a tone.
constexpr double settled_bins = 0.005, longest_step_bins = 0.5;
constexpr int most_rounds = 5;
// A strong tone is told from the probe's lines while it is 13 dB above one.
constexpr float lines_in_a_strong_tone = 20;
// A weak one counts from a quarter of the noise on, where it costs 1 dB. It must also be 15 dB over
// the noise in its bin, and within 40 dB of the input, under which lie the sounder's own errors.
constexpr float least_share_of_noise = 0.25f, least_bins_of_noise = 30,
                least_share_of_input = 1e-4f;
// One that claims most of the input would have shown as strong. Its terms mimic another's.
constexpr float most_share_of_input = 0.6f;
constexpr float least_rest = 1e-9f; // it keeps the ratio finite for a tone alone
// A tone that has not shown for so many periods counts as weak, and after as many more as gone.
constexpr int patience = 8;
// A tap 10 dB over the median holds a path. Each pass lowers the median, and shows more of them.
constexpr float path_over_median = 10;
constexpr int mask_passes = 3;

} // namespace

tone_canceller::tone_canceller(const correlator_spec& spec)
    : d_length(spec.length()), d_resolution(spec.resolution)
{
    d_tones.reserve(most_tones);
}

bool tone_canceller::add(double frequency, bool is_strong)
{
    for (tone& known : d_tones) {
        if (std::abs(std::remainder(known.frequency - frequency, 1.0)) * d_length < 1) {
            const bool has_grown = is_strong && !known.is_strong;
            known = has_grown ? tone{frequency, true} : known;
            return has_grown;
        }
    }
    if (d_tones.size() == most_tones) {
        const auto idlest = std::max_element(d_tones.begin(), d_tones.end(),
                                             [](auto& a, auto& b) { return a.idle < b.idle; });
        if (idlest->idle == 0)
            return false;
        d_tones.erase(idlest);
    }
    d_tones.push_back({frequency, is_strong});
    return true;
}

void tone_canceller::write_terms(double frequency, int middle, int half, cfloat* level,
                                 cfloat* slope, int count)
{
    std::fill_n(slope, count, cfloat(1));
    d_oscillator.set_frequency(frequency);
    d_oscillator.mix(slope, 0, level, count);
    std::fill_n(slope, count, cfloat(0));
    d_kernels.add_ramped(level, -float(middle) / float(half), 1 / float(half), slope, count);
}

//! Moves the frequency by what a fit over `count` samples tells. Returns whether it has settled.
bool tone_canceller::follow(tone& each, cdouble level, cdouble slope, int count)
{
    const double bins = (slope / level).imag() / (two_pi / 2);
    each.frequency += std::clamp(bins, -longest_step_bins, longest_step_bins) / count;
    each.power = std::max(each.power, float(std::norm(level)));
    return std::abs(bins) < settled_bins;
}

//! Leaves the rest in d_cleaned. Returns whether the frequencies have settled.
bool tone_canceller::fit_samples(const cfloat* in, int count)
{
    const int total = int(d_cleaned.size());
    int terms = 0;
    for (const tone& each : d_tones)
        terms += 2 * each.is_strong;
    d_in_samples.resize(terms, total);
    int index = 0;
    for (const tone& each : d_tones) {
        if (each.is_strong) {
            write_terms(each.frequency, reach + count / 2, count / 2, d_in_samples.term(index),
                        d_in_samples.term(index + 1), total);
            index += 2;
        }
    }
    const auto fitted = d_in_samples.fit(in, reach, count);
    std::copy_n(in, total, d_cleaned.data());
    d_in_samples.subtract(fitted, 0, terms, d_cleaned.data(), 0, total);
    d_input_power = d_kernels.moments_of(in + reach, count).variance;
    d_rest_power = d_kernels.moments_of(&d_cleaned[reach], count).variance;

    const double line_power = d_rest_power * d_resolution / count;
    bool has_settled = true;
    index = 0;
    for (tone& each : d_tones) {
        if (each.is_strong && std::norm(fitted[index]) > lines_in_a_strong_tone * line_power)
            has_settled &= follow(each, fitted[index], fitted[index + 1], count);
        index += 2 * each.is_strong;
    }
    return has_settled;
}

const cfloat* tone_canceller::cleaned(const received_samples& input, int receiver, int64_t start,
                                      int count)
{
    if (!is_active())
        return input.at(receiver, start);
    count = int(std::min<int64_t>(count, input.end() - start));
    d_cleaned.resize(count + 2 * reach);
    for (int round = 0; round < most_rounds; ++round)
        if (fit_samples(input.at(receiver, start - reach), count))
            break;
    // The zeros beyond the input's ends held no tone.
    for (int i = 0; i < reach; ++i) {
        if (start - reach + i < 0)
            d_cleaned[i] = 0;
        if (start + count + i >= input.end())
            d_cleaned[reach + count + i] = 0;
    }
    return &d_cleaned[reach];
}

//! Clears d_mask within a chip of each path. Returns the mean power of noise at a tap.
float tone_canceller::mask_paths(const cfloat* taps)
{
    d_kernels.power(taps, d_power.data(), d_length);
    std::nth_element(d_power.begin(), d_power.begin() + d_length / 2, d_power.end());
    const float median = d_power[d_length / 2];
    const int chip = int(std::ceil(d_resolution));
    std::fill(d_mask.begin(), d_mask.end(), cfloat(1));
    for (int tap = 0; tap < d_length; ++tap)
        if (std::norm(taps[tap]) > path_over_median * median)
            for (int near = tap - chip; near <= tap + chip; ++near)
                d_mask[wrap(near, d_length)] = 0;
    return median / std::log(2.0f);
}

void tone_canceller::clear_taps(cfloat* taps, const correlation& how)
{
    if (!is_active() || !std::isfinite(d_rest_power))
        return;
    if (!d_correlator)
        d_correlator.emplace(d_length);
    d_left.resize(d_length);
    d_power.resize(d_length);
    d_mask.assign(d_length, 1);

    // The last term is the level under all taps, which is not for this class to remove.
    const int terms = 2 * int(d_tones.size());
    d_in_taps.resize(terms + 1, d_length);
    std::fill_n(d_in_taps.term(terms), d_length, cfloat(1));
    for (int index = 0; index < terms; index += 2)
        write_terms((d_tones[index / 2].frequency - how.carrier) * (1 + how.clock_offset),
                    d_length / 2, d_length / 2, d_in_taps.term(index), d_in_taps.term(index + 1),
                    d_length);
    for (int index = 0; index < terms; ++index) {
        d_correlator->load(d_in_taps.term(index));
        std::copy_n(d_correlator->against(how.filter), d_length, d_in_taps.term(index));
    }

    least_squares::weights fitted;
    float floor = 0;
    for (int pass = 0; pass < mask_passes; ++pass) {
        fitted = d_in_taps.fit(taps, 0, d_length, d_mask.data());
        std::copy_n(taps, d_length, d_left.data());
        d_in_taps.subtract(fitted, 0, terms + 1, d_left.data(), 0, d_length);
        floor = mask_paths(d_left.data());
    }
    fitted = d_in_taps.fit(taps, 0, d_length, d_mask.data());
    d_in_taps.subtract(fitted, 0, terms, taps, 0, d_length);

    const float noise_share = std::max(least_share_of_noise, least_bins_of_noise / float(d_length));
    const float least =
        std::max(noise_share * floor / how.noise_gain, least_share_of_input * d_rest_power);
    for (int index = 0; index < terms; index += 2) {
        tone& each = d_tones[index / 2];
        const double power = std::norm(fitted[index]);
        if (!each.is_strong && power > least && power < most_share_of_input * d_rest_power)
            follow(each, fitted[index], fitted[index + 1], d_length);
    }
}

void tone_canceller::review(snapshot& period)
{
    period.tone_frequency = 0;
    float strongest = 0, weak = 0;
    for (tone& each : d_tones) {
        weak += each.is_strong ? 0 : each.power;
        if (each.power > strongest) {
            strongest = each.power;
            period.tone_frequency = std::remainder(each.frequency, 1.0);
        }
        each.idle = each.power > 0 ? 0 : each.idle + 1;
        each.is_strong &= each.idle < patience;
        each.power = 0;
    }
    // Close tones may cancel. So the strong ones count by what they took away, and the weak ones
    // together can claim no more than one could.
    weak = std::min(weak, most_share_of_input * d_rest_power);
    const float total = std::max(d_input_power - d_rest_power, 0.0f) + weak,
                rest = d_rest_power - weak;
    period.tone_ratio = strongest > 0 && total > 0 ? total / std::max(rest, least_rest * total) : 0;
    const auto has_left = [](const tone& each) { return each.idle >= 2 * patience; };
    d_tones.erase(std::remove_if(d_tones.begin(), d_tones.end(), has_left), d_tones.end());
}

} // namespace gr::chanlab::dsp
