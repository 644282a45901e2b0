#pragma once

#include "fft.h"
#include "fractional_delay.h"
#include "history.h"
#include "knots.h"

namespace gr::chanlab::dsp
{

//! The samples in hand, which the knots cover.
struct chunk {
    static constexpr int longest = 8192;

    const knots& grid;
    const std::vector<history>& inputs;
    cfloat* const* outputs;
    int64_t time;
    int count;
    cfloat* scratch; //!< room for two chunks or two transforms

    //! Calls visit(knot, first sample, samples, position between knots, its step).
    template <class Visit>
    void for_each_interval(Visit visit) const
    {
        for (int knot = 0; knot < grid.intervals(); ++knot) {
            const int64_t from = grid.time(knot) - time, to = grid.time(knot + 1) - time;
            const int first = int(std::max<int64_t>(from, 0));
            const int end = int(std::min<int64_t>(to, count));
            const float step = 1.0f / float(to - from);
            if (first < end)
                visit(knot, first, end - first, float(first - from) * step, step);
        }
    }
};

//! Some paths of a delay line, which add their share to the outputs.
class section
{
public:
    virtual ~section() = default;
    virtual void add_to(const chunk& work) = 0;
};

//! One path in direct form: delay the signal, then apply the gain.
class direct_section : public section
{
public:
    direct_section(const channel_spec& spec, int path);
    void add_to(const chunk& work) override;

private:
    const kernel_table& d_kernels = kernels();
    int d_path;
    fractional_delay d_delay;
};

//! Neighbouring paths folded into one response per knot, and convolved by overlap-save.
class fft_section : public section
{
public:
    fft_section(const channel_spec& spec, std::vector<int> paths, int oldest, int span,
                int fft_size);
    void add_to(const chunk& work) override;

private:
    struct response {
        int64_t time = INT64_MIN;
        reals spectra;
    };

    void fold(const chunk& work, int knot, response& into);

    const kernel_table& d_kernels = kernels();
    std::vector<int> d_paths;
    std::vector<fractional_delay> d_delays;
    int d_oldest, d_span;
    bool d_constant = true;
    fft d_fft;
    reals d_input_spectra;
    response d_before, d_after;
};

} // namespace gr::chanlab::dsp
