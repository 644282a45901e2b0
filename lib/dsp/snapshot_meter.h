#pragma once

#include "circular_correlator.h"
#include "coverage_test.h"
#include "sample_store.h"
#include "snapshot.h"

namespace gr::chanlab::dsp {

//! Turns one period of the input into a snapshot.
class snapshot_meter
{
public:
    explicit snapshot_meter(const correlator_spec& spec);

    /*!
     * Measures the period at `start` through a window `shift` samples later. The probe
     * repeats, so any window inside a burst gives the same response.
     */
    void measure(const sample_store& input, double start, int shift, snapshot& into);

    //! Picks the filter with the lowest floor on that period; `scratch` is overwritten.
    void choose_filter(const sample_store& input, double start, snapshot& scratch);

private:
    void read_window(const sample_store& input, double start);
    void take_floor_from_segments(const cfloat* correlation, snapshot& into);
    void take_floor_from_taps(const cfloat* correlation, snapshot& into);

    const kernel_table& d_kernels = kernels();
    int d_length, d_lead;
    bool d_long_code;
    circular_correlator d_correlator;
    coverage_test d_coverage;
    std::vector<reals> d_filters;
    size_t d_filter = 0;
    samples d_window;
    reals d_sorted;
};

} // namespace gr::chanlab::dsp
