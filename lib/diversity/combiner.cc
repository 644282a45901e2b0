#include "diversity/combiner.h"
#include "core/flush_denormals.h"
#include <algorithm>
#include <stdexcept>

namespace gr::chanlab::dsp {

namespace {

cfloat unit(cfloat value)
{
    const float power = std::norm(value);
    return power > 0 ? value / std::sqrt(power) : cfloat(1);
}

//! A NaN would otherwise stay in the average for good.
template <class T>
void average_in(T& mean, T value, float rate)
{
    if (std::isfinite(std::norm(value)))
        mean += rate * (value - mean);
}

} // namespace

combiner::combiner(combining method, int branches, double window)
    : d_method(method), d_branches(branches), d_rate(float(1 / window))
{
    if (branches < 1 || !(window >= 1))
        throw std::invalid_argument("give one branch or more, and a window of one sample or more");
    d_estimates.resize(branches);
    d_levels.resize(branches);
}

void combiner::forget()
{
    std::fill(d_estimates.begin(), d_estimates.end(), cfloat(0));
    std::fill(d_levels.begin(), d_levels.end(), 0.0f);
}

// Each branch is compared with the best sum so far, which finds the gains but for one phase.
void combiner::estimate(const cfloat* const* in, int sample)
{
    cfloat sum = 0;
    float norm = 0;
    for (int branch = 0; branch < d_branches; ++branch) {
        sum += std::conj(d_estimates[branch]) * in[branch][sample];
        norm += std::norm(d_estimates[branch]);
    }
    for (int branch = 0; branch < d_branches && !(norm > 0); ++branch)
        sum += in[branch][sample];
    const cfloat reference = std::conj(sum) / (norm > 0 ? std::sqrt(norm) : 1);
    for (int branch = 0; branch < d_branches; ++branch)
        average_in(d_estimates[branch], in[branch][sample] * reference, d_rate);
}

cfloat combiner::combine(const cfloat* const* in, int sample, const cfloat* gains) const
{
    if (d_method == combining::selection) {
        const auto best = std::max_element(d_levels.begin(), d_levels.end()) - d_levels.begin();
        return std::conj(unit(gains[best])) * in[best][sample];
    }
    cfloat sum = 0;
    float norm = 0;
    for (int branch = 0; branch < d_branches; ++branch) {
        const cfloat weight =
            d_method == combining::equal_gain ? unit(gains[branch]) : gains[branch];
        sum += std::conj(weight) * in[branch][sample];
        norm += std::norm(weight);
    }
    return norm > 0 ? sum / std::sqrt(norm) : in[0][sample];
}

void combiner::process(const cfloat* const* in, const cfloat* gains, cfloat* out, int count)
{
    [[maybe_unused]] const flush_denormals scope;
    for (int sample = 0; sample < count; ++sample) {
        const cfloat* known = gains ? gains + size_t(sample) * d_branches : nullptr;
        for (int branch = 0; branch < d_branches; ++branch)
            average_in(d_levels[branch], std::norm(known ? known[branch] : in[branch][sample]),
                       d_rate);
        out[sample] = combine(in, sample, known ? known : d_estimates.data());
        if (!known)
            estimate(in, sample);
    }
}

} // namespace gr::chanlab::dsp
