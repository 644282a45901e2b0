#include "sounder/circular_correlator.h"
#include <algorithm>

namespace gr::chanlab::dsp {

circular_correlator::circular_correlator(int length)
    : d_length(length), d_fft((length & (length - 1)) ? 2 * length - 1 : length),
      d_padded(d_fft.size()), d_result(d_fft.size()), d_window(make_spectrum())
{
}

void circular_correlator::prepare(const cfloat* reference, int lead, reals& spectrum)
{
    const int size = d_fft.size();
    std::fill(d_result.begin(), d_result.end(), cfloat(0));
    for (int i = 1 - d_length; i < d_length; ++i)
        d_result[wrap(i, size)] = reference[wrap(i + lead, d_length)] / float(size);
    d_fft.forward(d_result.data(), spectrum.data());
}

void circular_correlator::load(const cfloat* window)
{
    std::copy_n(window, d_length, d_padded.data());
    load();
}

cfloat* circular_correlator::against(const reals& spectrum)
{
    d_fft.correlate(d_window.data(), spectrum.data(), d_result.data(), 1, d_length);
    return d_result.data();
}

} // namespace gr::chanlab::dsp
