#include "section.h"

namespace gr::chanlab::dsp
{

direct_section::direct_section(const channel_spec& spec, int path)
    : d_path(path), d_delay(spec.paths[path].delay)
{
}

void direct_section::add_to(const chunk& work)
{
    const cfloat* delayed = work.inputs[0].newest() - d_delay.oldest;
    if (d_delay.tap_count > 1) {
        d_kernels.fir(delayed, d_delay.taps.data(), d_delay.tap_count, work.scratch,
                      work.count);
        delayed = work.scratch;
    }
    cfloat* out = work.outputs[0];
    work.for_each_interval([&](int knot, int first, int count, float mix, float step) {
        const cfloat before = *work.grid.gains(knot, d_path);
        const cfloat change = *work.grid.gains(knot + 1, d_path) - before;
        if (count == 1)
            out[first] += (before + mix * change) * delayed[first];
        else
            d_kernels.add_ramped(delayed + first, before + mix * change, step * change,
                                 out + first, count);
    });
}

} // namespace gr::chanlab::dsp
