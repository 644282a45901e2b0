#pragma once

#include <cmath>
#include <complex>
#include <cstddef>
#include <cstdint>
#include <new>
#include <vector>

namespace gr::chanlab::dsp {

using cfloat = std::complex<float>;
using cdouble = std::complex<double>;

constexpr double two_pi = 6.283185307179586476925;

//! Cache-line alignment, so that no SIMD load straddles two lines.
template <class T>
struct aligned_allocator {
    using value_type = T;
    static constexpr std::align_val_t alignment{64};

    aligned_allocator() = default;
    template <class U>
    aligned_allocator(const aligned_allocator<U>&)
    {
    }
    T* allocate(size_t n) { return static_cast<T*>(::operator new(n * sizeof(T), alignment)); }
    void deallocate(T* p, size_t) { ::operator delete(p, alignment); }
    bool operator==(const aligned_allocator&) const { return true; }
    bool operator!=(const aligned_allocator&) const { return false; }
};

using samples = std::vector<cfloat, aligned_allocator<cfloat>>;
using reals = std::vector<float, aligned_allocator<float>>;

//! Starts to bring samples into the cache.
inline void prefetch(const cfloat* first, int count)
{
    for (int i = 0; i < count; i += 64 / sizeof(cfloat))
        __builtin_prefetch(first + i, 0, 2);
}

//! Rounds toward minus infinity: sample times before the stream's start are negative.
constexpr int64_t floor_to_multiple(int64_t value, int64_t step)
{
    const int64_t rest = value % step;
    return value - (rest < 0 ? rest + step : rest);
}

//! exp(2 pi j cycles), accurate however many whole cycles have passed.
inline cfloat phasor(double cycles)
{
    return std::polar(1.0f, float(two_pi * (cycles - std::nearbyint(cycles))));
}

} // namespace gr::chanlab::dsp
