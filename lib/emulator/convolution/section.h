#pragma once

#include "core/fft.h"
#include "core/fractional_delay.h"
#include "emulator/convolution/knots.h"
#include "emulator/convolution/section_plan.h"

namespace gr::chanlab::dsp {

constexpr int most_ports = 8;

//! The samples in hand. The inputs have their past in front of them.
struct chunk {
    static constexpr int longest = 16384;

    std::array<const cfloat*, most_ports> in;
    std::array<cfloat*, most_ports> out;
    int inputs, outputs;
    int64_t time;
    int count;
    cfloat* scratch;         //!< room for `longest` samples, or two transforms
    bool overwrites = false; //!< the outputs hold nothing yet
    //! The caller's own samples, which have no past, and where `in` stands among them.
    std::array<const cfloat*, most_ports> given = {};
    int given_count = 0, given_at = 0;

    const cfloat* window(int port, int from, int size) const
    {
        const int at = given_at + from;
        return at >= 0 && at + size <= given_count ? given[port] + at : in[port] + from;
    }

    void advance(int samples)
    {
        for (int port = 0; port < inputs; ++port)
            in[port] += samples;
        for (int port = 0; port < outputs; ++port)
            out[port] += samples;
        given_at += samples;
        time += samples;
        count -= samples;
    }

    //! Calls visit(knot, first sample, samples, position between knots, its step).
    template <class Visit>
    void for_each_interval(const knots& grid, Visit visit) const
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
    virtual void add_to(const chunk& work, const knots& grid) = 0;
};

//! One path in direct form: delay the signal, then apply the gain.
class direct_section : public section
{
public:
    direct_section(const line_spec& line, int path);
    void add_to(const chunk& work, const knots& grid) override;

private:
    const cfloat* delayed(const cfloat* in, const fractional_delay& delay, int count,
                          cfloat* scratch) const;
    void add_fixed(const chunk& work, const knots& grid, int input);
    void add_sliding(const chunk& work, const knots& grid, int input);

    const kernel_table& d_kernels = kernels();
    int d_path;
    bool d_slides;
    fractional_delay d_delay;
};

//! Neighbouring paths folded into one response per knot, and convolved by overlap-save.
class fft_section : public section
{
public:
    fft_section(const planned_section& plan, int inputs, int outputs);
    void add_to(const chunk& work, const knots& grid) override;

private:
    struct response {
        int64_t time = INT64_MIN;
        reals spectra; //!< one for each link
    };

    void fold(const chunk& work, const knots& grid, int knot, response& into);

    const kernel_table& d_kernels = kernels();
    planned_section d_plan;
    std::vector<std::pair<double, fractional_delay>> d_delays;
    fft d_fft;
    reals d_input_spectra;
    response d_before, d_after;
};

} // namespace gr::chanlab::dsp
