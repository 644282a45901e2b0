// Our transforms beside FFTW's, each as the engine uses it: a forward transform, a product with a
// filter's spectrum, and an inverse transform. FFTW gets timed plans, and our kernel's product.

#include "core/fft.h"
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <fftw3.h>

using namespace gr::chanlab::dsp;

namespace {

constexpr int rounds = 1001;

template <class Step>
double seconds_for(Step step, int times)
{
    const auto start = std::chrono::steady_clock::now();
    for (int i = 0; i < times; ++i)
        step();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() / times;
}

double median(std::vector<double> values)
{
    std::sort(values.begin(), values.end());
    return values[values.size() / 2];
}

fftwf_plan timed_plan(samples& in, samples& out, int sign)
{
    return fftwf_plan_dft_1d(int(in.size()), reinterpret_cast<fftwf_complex*>(in.data()),
                             reinterpret_cast<fftwf_complex*>(out.data()), sign, FFTW_MEASURE);
}

void compare(int size)
{
    samples in(size), spectrum(size), filter(size, 1), out(size);
    fftwf_plan forward, inverse;
    const double planning_s = seconds_for(
        [&] {
            forward = timed_plan(in, spectrum, FFTW_FORWARD);
            inverse = timed_plan(spectrum, out, FFTW_BACKWARD);
        },
        1);
    const auto library = [&] {
        fftwf_execute(forward);
        kernels().multiply(spectrum.data(), filter.data(), 1, spectrum.data(), size);
        fftwf_execute(inverse);
    };

    const fft transform(size);
    reals own_spectrum = transform.make_spectra(), own_filter = own_spectrum;
    const auto ours = [&] {
        transform.forward(in.data(), own_spectrum.data());
        transform.correlate(own_spectrum.data(), own_filter.data(), out.data());
    };

    std::fill(in.begin(), in.end(), cfloat(1, 2));
    const int times = std::max(2, (1 << 16) / size);
    std::vector<double> own_s, ratios;
    for (int round = 0; round < rounds; ++round) {
        own_s.push_back(seconds_for(ours, times));
        ratios.push_back(seconds_for(library, times) / own_s.back());
    }
    std::printf("%7d points: %.2f ns each, %.2f times as fast as FFTW, whose plans took %.2f s\n",
                size, 1e9 * median(own_s) / size, median(ratios), planning_s);
    fftwf_destroy_plan(forward);
    fftwf_destroy_plan(inverse);
}

} // namespace

int main()
{
    std::printf("Instruction set: %s\n", kernels().name);
    for (const int bits : {8, 9, 10, 11, 12, 13, 14, 16, 18})
        compare(1 << bits);
}
