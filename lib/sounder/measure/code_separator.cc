#include "sounder/measure/code_separator.h"
#include "sounder/acquire/probe_search.h"
#include <algorithm>

namespace gr::chanlab::dsp {

namespace {

constexpr int block_chips = 4; // about the width of a pulse
// The work for each period grows as the square of this.
constexpr int most_unknowns = 512;
// A block of noise costs only time, so one may join in every hundredth review.
constexpr double false_block_odds = 0.01;
// A review costs about half a fit. It is made this often, and when the residual has grown by 1 dB.
constexpr int fits_per_review = 16;
constexpr float grown_residual = 1.25f;
// A full support is found anew after so many fits, in case its paths have left.
constexpr int fits_per_renewal = 1024;
// Taps closer than a chip are not independent. This load on the diagonal errs by about -55 dB.
constexpr double ridge = 1e-5;

size_t row_start(size_t row) { return row * (row + 1) / 2; }

} // namespace

code_separator::code_separator(const correlator_spec& spec)
    : d_length(spec.length()), d_block_taps(int(std::ceil(block_chips * spec.resolution))),
      d_most_unknowns(std::min(most_unknowns, d_length / 2)), // the rest must show the noise
      d_resolution(spec.resolution), d_correlator(d_length), d_factor(row_start(d_most_unknowns)),
      d_conjugate_factor(d_factor.size()), d_gains(d_most_unknowns), d_residual(d_length)
{
    for (const auto& period : spec.codes) {
        for (int first = 0; first < d_length; first += d_block_taps)
            d_blocks.push_back({int(d_codes.size()), first});
        code& each = d_codes.emplace_back(code{d_correlator.make_spectrum(),
                                               d_correlator.make_spectrum(),
                                               {},
                                               samples(d_length),
                                               samples(d_length)});
        d_correlator.prepare(period.data(), 0, each.matched_filter);
        for (int n = 0; n < d_length; ++n)
            each.part[n] = std::conj(period[wrap(-n, d_length)]);
        d_correlator.prepare(each.part.data(), 0, each.convolver);
        for (const auto& other : spec.codes) {
            d_correlator.load(other.data());
            const cfloat* crossed = d_correlator.against(each.matched_filter);
            each.crossed.emplace_back(crossed, crossed + d_length);
        }
    }
    d_support.reserve(d_most_unknowns);
    const double exponent = std::log(double(d_blocks.size()) / false_block_odds);
    d_threshold = gamma_threshold(block_chips, exponent) / block_chips;
}

bool code_separator::can_separate() const
{
    for (size_t first = 0; first < d_codes.size(); ++first)
        for (size_t second = 0; second < first; ++second) {
            const float energies =
                d_codes[first].crossed[first][0].real() * d_codes[second].crossed[second][0].real();
            for (const cfloat match : d_codes[first].crossed[second])
                if (std::norm(match) > energies / 2)
                    return false;
        }
    return true;
}

// A new row of the factor needs only the rows before it.
void code_separator::add_unknown(unknown added)
{
    const size_t row = d_support.size();
    d_support.push_back(added);
    const std::vector<samples>& crossed = d_codes[added.code].crossed;
    cdouble* own = &d_factor[row_start(row)];
    for (size_t column = 0; column <= row; ++column) {
        const unknown other = d_support[column];
        const cdouble* above = &d_factor[row_start(column)];
        cdouble left = crossed[other.code][wrap(added.tap - other.tap, d_length)];
        const double load = ridge * left.real();
        for (size_t k = 0; k < column; ++k)
            left -= own[k] * std::conj(above[k]);
        own[column] = column < row ? left / above[column].real()
                                   : std::sqrt(std::max(left.real(), 0.0) + load);
        d_conjugate_factor[row_start(row) + column] = cfloat(std::conj(own[column]));
    }
}

//! False if there is no room.
bool code_separator::add_to_support(block& joining)
{
    const int end = std::min(joining.first + d_block_taps, d_length);
    if (d_support.size() + (end - joining.first) > d_most_unknowns)
        return false;
    for (int tap = joining.first; tap < end; ++tap)
        add_unknown({joining.code, tap});
    joining.is_in_support = true;
    return true;
}

void code_separator::clear_support()
{
    d_support.clear();
    for (block& each : d_blocks)
        each.is_in_support = false;
    d_age = 0;
}

//! Finds each code's part and the residual, and returns the residual's energy.
float code_separator::solve(const cfloat* window)
{
    const int count = int(d_support.size());
    for (int row = 0; row < count; ++row) {
        const cfloat* factors = &d_conjugate_factor[row_start(row)];
        const cfloat matched = d_codes[d_support[row].code].matched[d_support[row].tap];
        d_gains[row] =
            (matched - d_kernels.inner(d_gains.data(), factors, row)) / factors[row].real();
    }
    for (int row = count - 1; row >= 0; --row) {
        const cfloat* factors = &d_conjugate_factor[row_start(row)];
        d_gains[row] /= factors[row].real();
        d_kernels.add_ramped(factors, -d_gains[row], 0, d_gains.data(), row);
    }

    std::copy_n(window, d_length, d_residual.data());
    for (size_t index = 0; index < d_codes.size(); ++index) {
        cfloat* taps = d_correlator.window();
        std::fill_n(taps, d_length, cfloat(0));
        for (int row = 0; row < count; ++row)
            if (d_support[row].code == int(index))
                taps[d_support[row].tap] = d_gains[row];
        d_correlator.load();
        code& each = d_codes[index];
        std::copy_n(d_correlator.against(each.convolver), d_length, each.part.data());
        d_kernels.add_ramped(each.part.data(), -1, 0, d_residual.data(), d_length);
    }
    return d_kernels.inner(d_residual.data(), d_residual.data(), d_length).real();
}

//! A block's power is the energy of the residual that each of its taps explains.
void code_separator::measure_blocks()
{
    d_correlator.load(d_residual.data());
    for (size_t index = 0; index < d_codes.size(); ++index) {
        const code& own = d_codes[index];
        const cfloat* taps = d_correlator.against(own.matched_filter);
        const float scale = 1 / std::sqrt(own.crossed[index][0].real());
        for (block& each : d_blocks) {
            if (each.code != int(index))
                continue;
            const int count = std::min(d_block_taps, d_length - each.first);
            const float sum = d_kernels.inner(taps + each.first, taps + each.first, count).real();
            each.power = std::isfinite(sum) ? sum * scale * scale / float(d_block_taps) : 0;
        }
    }
    std::sort(d_blocks.begin(), d_blocks.end(),
              [](const block& a, const block& b) { return a.power > b.power; });
}

//! Returns whether a block has joined. The first always does, since no block of a short code may
//! stand out until it has.
bool code_separator::extend_support()
{
    const size_t before = d_support.size(), outside = d_blocks.size() - before / d_block_taps;
    const float least = d_threshold * d_blocks[outside / 2].power;
    for (block& each : d_blocks) {
        if (each.is_in_support)
            continue;
        if ((each.power <= least && !d_support.empty()) || !add_to_support(each))
            break;
    }
    return d_support.size() > before;
}

void code_separator::fit(const cfloat* window)
{
    d_correlator.load(window);
    for (code& each : d_codes)
        std::copy_n(d_correlator.against(each.matched_filter), d_length, each.matched.data());
    const bool is_full = d_support.size() + d_block_taps > d_most_unknowns;
    if (is_full && d_age >= fits_per_renewal)
        clear_support();

    const float energy = d_kernels.inner(window, window, d_length).real(),
                usual = d_residual_energy;
    d_residual_energy = solve(window);
    const bool is_due = d_age++ % fits_per_review == 0;
    if (!is_due && d_residual_energy <= std::min(grown_residual * usual, energy / 2))
        return;
    measure_blocks();
    // If one block outside holds more than the whole support, the period's timing has moved.
    if (d_blocks.front().power * float(d_block_taps / d_resolution) > energy - d_residual_energy &&
        !d_support.empty()) {
        clear_support();
        d_residual_energy = solve(window);
        measure_blocks();
    }
    while (extend_support()) {
        d_residual_energy = solve(window);
        measure_blocks();
    }
}

void code_separator::write_alone(int code, cfloat* window) const
{
    std::copy_n(d_residual.data(), d_length, window);
    d_kernels.add_ramped(d_codes[code].part.data(), 1, 0, window, d_length);
}

} // namespace gr::chanlab::dsp
