#include "snapshot_meter.h"
#include "fractional_delay.h"

namespace gr::chanlab::dsp {

namespace {
constexpr int segments = 16;
constexpr double long_code_lags = 100; // enough for the segments to tell paths from floor
} // namespace

snapshot_meter::snapshot_meter(const correlator_spec& spec)
    : d_length(int(spec.period.size())), d_lead(spec.lead),
      d_long_code(d_length / spec.resolution > long_code_lags), d_correlator(d_length),
      d_coverage(spec), d_window(d_length), d_sorted(d_long_code ? 0 : d_length)
{
    // A short code has too few empty taps to show its pedestal, so it needs the inverse.
    for (size_t i = d_long_code ? 0 : spec.filters.size() - 1; i < spec.filters.size(); ++i) {
        d_filters.push_back(d_correlator.make_spectrum());
        d_correlator.prepare(spec.filters[i].data(), d_lead, d_filters.back());
    }
}

void snapshot_meter::read_window(const sample_store& input, double start)
{
    const auto above = int64_t(std::ceil(start));
    const fractional_delay delay(above - start);
    d_kernels.fir(input.at(above + fractional_delay::latency - delay.oldest), delay.taps.data(),
                  delay.tap_count, d_window.data(), d_length);
    if (d_long_code)
        d_kernels.subtract(d_window.data(),
                           d_kernels.sum(d_window.data(), d_length) / float(d_length),
                           d_window.data(), d_length);
}

// The receiver's DC and an m-sequence's -1/N sidelobes both lay one constant under every
// tap. Reading it off the empty taps removes it with none of an inverse filter's noise.
void snapshot_meter::take_floor_from_segments(const cfloat* correlation, snapshot& into)
{
    struct segment {
        cfloat mean;
        float variance;
    };
    std::array<segment, segments> parts;
    cfloat* response = into.response.data();
    for (int i = 0; i < segments; ++i) {
        const int from = int(int64_t(d_length) * i / segments);
        const int count = int(int64_t(d_length) * (i + 1) / segments) - from;
        const cfloat mean = d_kernels.sum(correlation + from, count) / float(count);
        d_kernels.subtract(correlation + from, mean, response, count);
        const float variance = d_kernels.inner(response, response, count).real() / count;
        parts[i] = {mean, std::isnan(variance) ? INFINITY : variance};
    }
    std::sort(parts.begin(), parts.end(),
              [](const segment& a, const segment& b) { return a.variance < b.variance; });

    segment total{0, 0};
    int quiet = 0;
    for (; quiet < segments && parts[quiet].variance <= 2.5f * parts[segments / 3].variance;
         ++quiet) {
        total.mean += parts[quiet].mean;
        total.variance += parts[quiet].variance;
    }
    d_kernels.subtract(correlation, total.mean / float(quiet), response, d_length);
    into.floor = total.variance / quiet;
}

void snapshot_meter::take_floor_from_taps(const cfloat* correlation, snapshot& into)
{
    std::copy_n(correlation, d_length, into.response.data());
    for (int i = 0; i < d_length; ++i)
        d_sorted[i] = std::isnan(std::norm(correlation[i])) ? INFINITY : std::norm(correlation[i]);
    std::nth_element(d_sorted.begin(), d_sorted.begin() + d_length / 2, d_sorted.end());
    into.floor = d_sorted[d_length / 2] / std::log(2.0f);
}

void snapshot_meter::measure(const sample_store& input, double start, int shift, snapshot& into)
{
    read_window(input, start + shift);
    d_correlator.load(d_window.data());
    cfloat* correlation = d_correlator.against(d_filters[d_filter]);
    std::rotate(correlation, correlation + wrap(-shift, d_length), correlation + d_length);
    if (d_long_code)
        take_floor_from_segments(correlation, into);
    else
        take_floor_from_taps(correlation, into);
    into.peak = d_kernels.power(into.response.data(), into.power.data(), d_length);
    into.start = start;
    into.after_gap = false;

    // At the edge of a burst, a path that is early or late is rightly absent for a while.
    const int lag = wrap_signed(into.peak - d_lead, d_length);
    const int excused = shift ? 0 : std::clamp(lag, -d_length / 4, d_length / 4);
    into.whole = d_coverage.is_filled(d_window.data(), lag - shift, std::max(excused, 0),
                                      d_length + std::min(excused, 0));
}

void snapshot_meter::choose_filter(const sample_store& input, double start, snapshot& scratch)
{
    size_t best = 0;
    float lowest = INFINITY;
    for (d_filter = 0; d_filter < d_filters.size(); ++d_filter) {
        measure(input, start, 0, scratch);
        const float floor = scratch.floor / scratch.peak_power();
        if (floor < 0.9f * lowest) {
            lowest = floor;
            best = d_filter;
        }
    }
    d_filter = best;
}

} // namespace gr::chanlab::dsp
