#include "sounder/received_samples.h"
#include <algorithm>

namespace gr::chanlab::dsp {

received_samples::received_samples(int receivers, size_t capacity)
    : d_buffers(receivers, samples(capacity + 2 * margin))
{
}

int received_samples::append(const cfloat* const* in, int count, int64_t keep_from)
{
    keep_from = std::min(keep_from, d_end) - margin;
    if (room() < count && keep_from - d_first > (d_end - d_first) / 4) {
        for (int receiver = 0; receiver < receivers(); ++receiver)
            std::copy(at(receiver, keep_from), at(receiver, d_end), d_buffers[receiver].data());
        d_first = keep_from;
    }
    count = int(std::min<int64_t>(count, room()));
    for (int receiver = 0; receiver < receivers(); ++receiver) {
        cfloat* const tail = d_buffers[receiver].data() + (d_end - d_first);
        std::fill_n(std::copy_n(in[receiver], count, tail), margin, cfloat(0));
    }
    d_end += count;
    return count;
}

void received_samples::mark_gap(int64_t lost)
{
    std::copy_backward(d_losses.begin(), d_losses.end() - 1, d_losses.end());
    d_losses[0] = {d_end, d_losses[1].gaps + 1, d_losses[1].samples + lost};
}

received_samples::losses received_samples::losses_before(double sample) const
{
    return *std::find_if(d_losses.begin(), d_losses.end() - 1,
                         [&](const losses& total) { return double(total.until) <= sample + 0.5; });
}

} // namespace gr::chanlab::dsp
