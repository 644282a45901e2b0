#pragma once

// Everything under simd/ is compiled once for each instruction set. It has internal
// linkage and leaves no library function out of line, or the linker could hand an AVX
// copy to a caller on a CPU without AVX.

#include "core/kernels.h"
#include <utility>

#define CHANLAB_INLINE inline __attribute__((always_inline))
#define CHANLAB_INLINE_LAMBDA __attribute__((always_inline))

namespace gr::chanlab::dsp {
namespace {

constexpr int lanes = CHANLAB_LANES;
constexpr int wide = 2 * lanes; // floats in a vcomplex
typedef float vfloat __attribute__((vector_size(4 * lanes)));
typedef int32_t vint __attribute__((vector_size(4 * lanes)));
typedef uint32_t vuint __attribute__((vector_size(4 * lanes)));

CHANLAB_INLINE const float* floats(const cfloat* p) { return reinterpret_cast<const float*>(p); }
CHANLAB_INLINE float* floats(cfloat* p) { return reinterpret_cast<float*>(p); }

CHANLAB_INLINE vfloat load(const float* p)
{
    vfloat v;
    __builtin_memcpy(&v, p, sizeof v);
    return v;
}

CHANLAB_INLINE void store(float* p, vfloat v) { __builtin_memcpy(p, &v, sizeof v); }

//! Keeps the compiler from loading a value afresh for each use.
CHANLAB_INLINE vfloat in_register(vfloat v)
{
#ifdef __SSE__
    asm("" : "+v"(v));
#endif
    return v;
}

//! The same, but it also keeps loads from being moved ahead, where they would run out of registers.
CHANLAB_INLINE vfloat in_turn(vfloat v)
{
#ifdef __SSE__
    asm volatile("" : "+v"(v));
#endif
    return v;
}

using each_lane = std::make_integer_sequence<int, lanes>;

template <int (*source)(int), int... lane>
CHANLAB_INLINE vfloat shuffle(vfloat a, vfloat b, std::integer_sequence<int, lane...>)
{
#ifdef __clang__
    return __builtin_shufflevector(a, b, source(lane)...);
#else
    return __builtin_shuffle(a, b, vint{std::integral_constant<int, source(lane)>::value...});
#endif
}

//! Lane i of the result is element source(i) of a followed by b.
template <int (*source)(int)>
CHANLAB_INLINE vfloat pick(vfloat a, vfloat b)
{
    return shuffle<source>(a, b, each_lane{});
}

constexpr int zip_low(int i) { return i / 2 + (i % 2) * lanes; }
// These keep within each four lanes, which takes AVX one instruction and not three.
constexpr int near_evens(int i) { return i / 4 * 4 + i % 2 * 2 + i / 2 % 2 * lanes; }
constexpr int near_odds(int i) { return near_evens(i) + 1; }
constexpr int near_zip_low(int i) { return i / 4 * 4 + i / 2 % 2 + i % 2 * lanes; }
constexpr int near_zip_high(int i) { return near_zip_low(i) + 2; }
constexpr int partner(int i) { return i ^ 1; }

template <int... lane>
constexpr vint numbered(std::integer_sequence<int, lane...>)
{
    return vint{lane...};
}

constexpr vint lane_number = numbered(each_lane{});

//! `lanes` complex numbers, with real and imaginary parts apart.
struct vcomplex {
    vfloat re, im;
};

CHANLAB_INLINE vcomplex operator+(vcomplex a, vcomplex b) { return {a.re + b.re, a.im + b.im}; }
CHANLAB_INLINE vcomplex operator-(vcomplex a, vcomplex b) { return {a.re - b.re, a.im - b.im}; }

//! Keeps the compiler from computing a product twice, once for each sign that it is added with.
CHANLAB_INLINE vcomplex settled(vcomplex v) { return {in_register(v.re), in_register(v.im)}; }

CHANLAB_INLINE vcomplex operator*(vcomplex a, vcomplex b)
{
    return settled({a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re});
}

CHANLAB_INLINE vcomplex times_conjugate(vcomplex a, vcomplex b)
{
    return settled({a.re * b.re + a.im * b.im, a.im * b.re - a.re * b.im});
}

CHANLAB_INLINE vcomplex plus_times_conjugate(vcomplex total, vcomplex a, vcomplex b)
{
    return settled({total.re + a.re * b.re + a.im * b.im, total.im + a.im * b.re - a.re * b.im});
}

//! For a factor of a complex product, which uses each part twice.
CHANLAB_INLINE vcomplex load_factor(const float* p)
{
    return {in_register(load(p)), in_register(load(p + lanes))};
}

CHANLAB_INLINE void store_split(float* p, vcomplex v)
{
    store(p, v.re);
    store(p + lanes, v.im);
}

//! From interleaved samples. Keeping their order would be slow; fft.cc gives the one they get.
CHANLAB_INLINE vcomplex load_parted(const float* p)
{
    const vfloat low = load(p), high = load(p + lanes);
    return {pick<near_evens>(low, high), pick<near_odds>(low, high)};
}

CHANLAB_INLINE void store_joined(float* p, vcomplex v)
{
    store(p, pick<near_zip_low>(v.re, v.im));
    store(p + lanes, pick<near_zip_high>(v.re, v.im));
}

} // namespace
} // namespace gr::chanlab::dsp
