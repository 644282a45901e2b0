#pragma once

#include "core/kernels.h"
#include <cerrno>
#include <system_error>
#include <unistd.h>

namespace gr::chanlab {

//! Reads cf32 from a file, in pieces that are still in the cache when they are used.
class plain_file_reader
{
public:
    //! A sample with a part that is NaN, or `largest_value` or more, is read as zero.
    explicit plain_file_reader(float largest_value) : d_largest_value(largest_value) {}

    //! Reads up to `most` samples, and returns how many. That is 0 at the end of the file.
    int read(int descriptor, int64_t first_byte, int64_t most)
    {
        const size_t bytes = size_t(std::min<int64_t>(most, piece)) * sizeof(dsp::cfloat);
        ssize_t got;
        do
            got = pread(descriptor, d_samples.data(), bytes, first_byte);
        while (got < 0 && errno == EINTR);
        if (got < 0)
            throw std::system_error(errno, std::generic_category());
        const int count = int(size_t(got) / sizeof(dsp::cfloat));
        repair(count);
        return count;
    }

    const dsp::cfloat* samples() const { return d_samples.data(); }
    int64_t invalid_samples() const { return d_invalid; }

private:
    static constexpr int piece = 1 << 13;

    void repair(int count)
    {
        const float energy = dsp::kernels().inner(samples(), samples(), count).real();
        if (energy < d_largest_value * d_largest_value / 2) // one quick pass, which NaN fails too
            return;
        for (int i = 0; i < count; ++i) {
            dsp::cfloat& sample = d_samples[i];
            if (std::abs(sample.real()) < d_largest_value &&
                std::abs(sample.imag()) < d_largest_value)
                continue;
            sample = 0;
            ++d_invalid;
        }
    }

    float d_largest_value;
    dsp::samples d_samples = dsp::samples(piece);
    int64_t d_invalid = 0;
};

} // namespace gr::chanlab
