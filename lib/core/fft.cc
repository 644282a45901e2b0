#include "core/fft.h"

namespace gr::chanlab::dsp {

namespace {

int sample_in_lane(int lane, int lanes)
{
    return lane % 2 + lane / 4 * 2 + lane / 2 % 2 * lanes / 2;
}

} // namespace

int fft::size_for(int at_least)
{
    int size = smallest;
    while (size < at_least)
        size *= 2;
    return size;
}

fft::fft(int at_least) : d_size(size_for(at_least))
{
    const int lanes = d_kernels.lanes;
    const auto append = [&](int n, auto exponent_of_sample) {
        const size_t at = d_twiddles.size();
        d_twiddles.resize(at + 2 * lanes);
        for (int lane = 0; lane < lanes; ++lane) {
            const cdouble w =
                std::polar(1.0, -two_pi * exponent_of_sample(sample_in_lane(lane, lanes)) / n);
            d_twiddles[at + lane] = float(w.real());
            d_twiddles[at + lanes + lane] = float(w.imag());
        }
    };

    int n = d_size;
    for (; n >= 8 * lanes; n /= 4)
        for (int first = 0; first < n / 4; first += lanes)
            for (int branch = 1; branch <= 3; ++branch)
                append(n, [&](int at) { return branch * (first + at); });
    if (n == 4 * lanes)
        for (int first = 0; first < n / 2; first += lanes)
            append(n, [&](int at) { return first + at; });
    for (int half = lanes; half > 2; half /= 2)
        append(2 * half, [&](int at) { return at % half; });
}

} // namespace gr::chanlab::dsp
