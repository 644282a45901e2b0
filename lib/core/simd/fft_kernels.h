#pragma once

// Decimation in frequency going out and its mirror image coming back, so nothing is ever
// sorted. Radix-4 passes shrink the blocks to leaves of four vectors, and those are finished
// by exchanging lanes. fft.cc lays the twiddles out in the order of use.

#include "core/simd/vector.h"

namespace gr::chanlab::dsp {
namespace {

constexpr int leaf_stages = __builtin_ctz(lanes);

template <int bit>
constexpr int with_bit_clear(int i)
{
    return i & bit ? lanes + (i ^ bit) : i;
}

template <int bit>
constexpr int with_bit_set(int i)
{
    return i & bit ? lanes + i : i ^ bit;
}

//! Turns the highest bit of time that is still within the vectors into the choice between them.
template <int stage, bool forward>
CHANLAB_INLINE void exchange(vfloat& a, vfloat& b)
{
    constexpr int bit = stage == 0 ? 2 : lanes >> stage;
    const vfloat first = a, second = b;
    if constexpr (stage < leaf_stages - 1) {
        a = pick<with_bit_clear<bit>>(first, second);
        b = pick<with_bit_set<bit>>(first, second);
    } else if constexpr (forward) {
        a = pick<near_evens>(first, second);
        b = pick<near_odds>(first, second);
    } else {
        a = pick<near_zip_low>(first, second);
        b = pick<near_zip_high>(first, second);
    }
}

CHANLAB_INLINE void sum_and_difference(vcomplex& a, vcomplex& b)
{
    const vcomplex sum = a + b;
    b = settled(a - b);
    a = sum;
}

template <int stage, bool forward>
CHANLAB_INLINE void exchange(vcomplex& a, vcomplex& b)
{
    exchange<stage, forward>(a.re, b.re);
    exchange<stage, forward>(a.im, b.im);
}

template <bool forward>
CHANLAB_INLINE void four_points(vcomplex& a, vcomplex& b, vcomplex& c, vcomplex& d)
{
    sum_and_difference(a, c);
    sum_and_difference(b, d);
    sum_and_difference(a, b);
    const vcomplex even = b, real = c, turned = d;
    (forward ? b : d) = {real.re + turned.im, real.im - turned.re};
    c = even;
    (forward ? d : b) = {real.re - turned.im, real.im + turned.re};
}

//! Two transforms of two vectors each, but for their last two stages.
template <int stage = 0>
CHANLAB_INLINE void forward_leaves(const vcomplex* twiddles, vcomplex (&v)[4])
{
    if constexpr (stage < leaf_stages - 1) {
#pragma GCC unroll 2
        for (int i = 0; i < 4; i += 2) {
            sum_and_difference(v[i], v[i + 1]);
            v[i + 1] = v[i + 1] * twiddles[stage];
            exchange<stage, true>(v[i], v[i + 1]);
        }
        forward_leaves<stage + 1>(twiddles, v);
    }
}

template <int stage = 0>
CHANLAB_INLINE void inverse_leaves(const vcomplex* twiddles, vcomplex (&v)[4])
{
    if constexpr (stage < leaf_stages - 1) {
        inverse_leaves<stage + 1>(twiddles, v);
#pragma GCC unroll 2
        for (int i = 0; i < 4; i += 2) {
            exchange<stage, false>(v[i], v[i + 1]);
            v[i + 1] = times_conjugate(v[i + 1], twiddles[stage]);
            sum_and_difference(v[i], v[i + 1]);
        }
    }
}

//! The last two stages, which need no twiddles.
template <bool forward>
CHANLAB_INLINE void leaf_tips(vcomplex (&v)[4])
{
    if (!forward)
        four_points<false>(v[0], v[2], v[1], v[3]);
    exchange<leaf_stages - 1, forward>(v[0], v[2]);
    exchange<leaf_stages - 1, forward>(v[1], v[3]);
    if (forward)
        four_points<true>(v[0], v[2], v[1], v[3]);
}

//! The stage that radix 4 leaves over, when the number of vectors is an even power of two.
template <bool forward>
CHANLAB_INLINE void radix2_stage(const float* twiddles, vcomplex (&v)[4])
{
#pragma GCC unroll 2
    for (int i = 0; i < 2; ++i) {
        const vcomplex w = load_factor(twiddles + i * wide);
        if (!forward)
            v[i + 2] = times_conjugate(v[i + 2], w);
        sum_and_difference(v[i], v[i + 2]);
        if (forward)
            v[i + 2] = v[i + 2] * w;
    }
}

//! (a + b conj(w), a - b conj(w)) in six operations, where the plain way takes eight.
CHANLAB_INLINE void turn_and_combine(vcomplex& a, vcomplex& b, vcomplex w)
{
    const vfloat two = in_register(vfloat{} + 2);
    const vcomplex sum = plus_times_conjugate(a, b, w);
    b = settled({two * a.re - sum.re, two * a.im - sum.im});
    a = sum;
}

template <bool forward>
CHANLAB_INLINE void radix4_butterfly(const vcomplex (&w)[3], vcomplex (&v)[4])
{
    if constexpr (forward) {
        four_points<true>(v[0], v[1], v[2], v[3]);
#pragma GCC unroll 3
        for (int k = 1; k < 4; ++k)
            v[k] = v[k] * w[k - 1];
    } else {
        turn_and_combine(v[0], v[2], w[1]);
        v[1] = times_conjugate(v[1], w[0]);
        turn_and_combine(v[1], v[3], w[2]);
        const vcomplex real = v[2], turned = v[3];
        v[2] = v[0] - v[1];
        v[0] = v[0] + v[1];
        v[1] = {real.re - turned.im, real.im + turned.re};
        v[3] = {real.re + turned.im, real.im - turned.re};
    }
}

/*!
 * One pass over `blocks` adjacent transforms of n points, which share each load of a twiddle. In
 * time, only the first `live` quarters are read or written. The others count as zero.
 */
template <vcomplex (*get)(const float*), void (*put)(float*, vcomplex), bool forward, int live = 4>
CHANLAB_INLINE void radix4_pass(const float* twiddles, const float* in, float* out, int n,
                                int blocks = 1)
{
    const size_t quarter = n / 2; // in floats
#pragma GCC unroll 1
    for (size_t i = 0; i < quarter; i += wide, twiddles += 3 * wide) {
        const vcomplex w[3] = {load_factor(twiddles), load_factor(twiddles + wide),
                               load_factor(twiddles + 2 * wide)};
#pragma GCC unroll 1
        for (size_t at = i; at < i + blocks * 4 * quarter; at += 4 * quarter) {
            vcomplex v[4] = {};
#pragma GCC unroll 4
            for (int k = 0; k < (forward ? live : 4); ++k)
                v[k] = get(in + at + k * quarter);
            radix4_butterfly<forward>(w, v);
#pragma GCC unroll 4
            for (int k = 0; k < (forward ? 4 : live); ++k)
                put(out + at + k * quarter, v[k]);
        }
    }
}

constexpr int pass_twiddles(int n) { return 3 * (n / 2); }

//! A spectrum as it lies in memory.
struct stored {
    const float* values;

    CHANLAB_INLINE vcomplex at(size_t place) const { return load_factor(values + place); }
};

//! The spectrum that an inverse transform starts from, made as it is needed.
template <int terms>
struct sum_of_products {
    const float* a;
    const float* b;
    size_t stride;

    CHANLAB_INLINE vcomplex at(size_t place) const
    {
        vcomplex total = times_conjugate(load_factor(a + place), load_factor(b + place));
        for (int term = 1; term < terms; ++term) {
            place += stride;
            total = plus_times_conjugate(total, load_factor(a + place), load_factor(b + place));
        }
        return total;
    }
};

/*!
 * Puts step(leaf) in `out` for each leaf of n points. A leaf's stages take two such loops: in one,
 * the chain of dependent operations is too long for a CPU to overlap it with the next leaf's.
 */
template <class Source, class Step>
CHANLAB_INLINE void map_leaves(const Source source, float* out, size_t first, int n, Step step)
{
#pragma GCC unroll 1
    for (size_t leaf = first; leaf < first + 2 * size_t(n); leaf += 4 * wide) {
        vcomplex v[4];
#pragma GCC unroll 4
        for (int i = 0; i < 4; ++i)
            v[i] = source.at(leaf + i * wide);
        step(v);
#pragma GCC unroll 4
        for (int i = 0; i < 4; ++i)
            store_split(out + leaf + i * wide, v[i]);
    }
}

//! Everything between the radix-4 passes and the tips, for transforms of `size` in n points.
template <int size, bool forward>
CHANLAB_INLINE void leaf_pass(const float* twiddles, float* data, int n)
{
    constexpr bool has_radix2 = size == 4 * lanes;
    vcomplex w[leaf_stages - 1];
    for (int stage = 0; stage < leaf_stages - 1; ++stage)
        w[stage] = load_factor(twiddles + (stage + 2 * has_radix2) * wide);
    map_leaves(stored{data}, data, 0, n, [&](vcomplex(&v)[4]) CHANLAB_INLINE_LAMBDA {
        if (forward && has_radix2)
            radix2_stage<true>(twiddles, v);
        forward ? forward_leaves(w, v) : inverse_leaves(w, v);
        if (!forward && has_radix2)
            radix2_stage<false>(twiddles, v);
    });
}

//! All but the tips of transforms of `size` points, n points in all.
template <int size, bool forward>
CHANLAB_INLINE void inner_passes(const float* twiddles, float* data, int n)
{
    if constexpr (size <= 4 * lanes) {
        leaf_pass<size, forward>(twiddles, data, n);
    } else {
        if (forward)
            radix4_pass<load_factor, store_split, true>(twiddles, data, data, size, n / size);
        inner_passes<size / 4, forward>(twiddles + pass_twiddles(size), data, n);
        if (!forward)
            radix4_pass<load_factor, store_split, false>(twiddles, data, data, size, n / size);
    }
}

constexpr int smallest_quarter = 64;
constexpr int cached_points = 1024; // with their twiddles, they fit the first-level cache

template <bool forward, int size = cached_points / 4>
void cached_quarters(const float* twiddles, float* data, int n)
{
    if (n == 4 * size)
        inner_passes<size, forward>(twiddles, data, 4 * size);
    else if constexpr (size > smallest_quarter)
        cached_quarters<forward, size / 2>(twiddles, data, n);
}

//! The pass that starts or ends a transform of n points within a larger one.
template <bool forward>
void outer_pass(const float* twiddles, float* data, int n)
{
    // With the size known, its addresses cost nothing.
    if (n == cached_points)
        radix4_pass<load_factor, store_split, forward>(twiddles, data, data, cached_points);
    else if (n == cached_points / 2)
        radix4_pass<load_factor, store_split, forward>(twiddles, data, data, cached_points / 2);
    else
        radix4_pass<load_factor, store_split, forward>(twiddles, data, data, n);
}

//! The four quarters of a transform, whose first pass is done.
void forward_quarters(const float* twiddles, float* data, int n)
{
    twiddles += pass_twiddles(n);
    if (n <= cached_points) {
        cached_quarters<true>(twiddles, data, n);
        map_leaves(stored{data}, data, 0, n, leaf_tips<true>);
        return;
    }
    for (int i = 0; i < 4; ++i, data += n / 2) {
        outer_pass<true>(twiddles, data, n / 4);
        forward_quarters(twiddles, data, n / 4);
    }
}

void fft_forward(const float* twiddles, const cfloat* in, int live, float* spectrum, int n)
{
    if (live == n / 4)
        radix4_pass<load_parted, store_split, true, 1>(twiddles, floats(in), spectrum, n);
    else if (live == n / 2)
        radix4_pass<load_parted, store_split, true, 2>(twiddles, floats(in), spectrum, n);
    else
        radix4_pass<load_parted, store_split, true>(twiddles, floats(in), spectrum, n);
    forward_quarters(twiddles, spectrum, n);
}

template <class Source>
void inverse_quarters(const float* twiddles, const Source source, float* out, size_t at, int n)
{
    twiddles += pass_twiddles(n);
    if (n <= cached_points) {
        map_leaves(source, out, at, n, leaf_tips<false>);
        cached_quarters<false>(twiddles, out + at, n);
        return;
    }
    for (int i = 0; i < 4; ++i, at += n / 2) {
        inverse_quarters(twiddles, source, out, at, n / 4);
        outer_pass<false>(twiddles, out + at, n / 4);
    }
}

void last_inverse_pass(const float* twiddles, float* data, int live, int n)
{
    if (live == 0)
        return;
    if (live <= n / 2)
        radix4_pass<load_factor, store_joined, false, 2>(twiddles, data, data, n);
    else
        radix4_pass<load_factor, store_joined, false>(twiddles, data, data, n);
}

void fft_correlate(const float* twiddles, const float* a, const float* b, int terms, cfloat* out,
                   int live, int n)
{
    const size_t stride = spectrum_stride(n);
    if (terms == 1)
        inverse_quarters(twiddles, sum_of_products<1>{a, b, stride}, floats(out), 0, n);
    else
        inverse_quarters(twiddles, sum_of_products<2>{a, b, stride}, floats(out), 0, n);
    last_inverse_pass(twiddles, floats(out), live, n);
}

void fft_inverse(const float* twiddles, const float* spectrum, cfloat* out, int live, int n)
{
    inverse_quarters(twiddles, stored{spectrum}, floats(out), 0, n);
    last_inverse_pass(twiddles, floats(out), live, n);
}

//! Calls visit(place, twiddles, a ramp's values in each quarter) for each butterfly of an outer
//! pass.
template <class Visit>
CHANLAB_INLINE void for_each_ramped_butterfly(const float* twiddles, float gain, float step, int n,
                                              Visit visit)
{
    const vint sample = lane_number % 2 + lane_number / 4 * 2 + lane_number / 2 % 2 * (lanes / 2);
    vfloat time = __builtin_convertvector(sample, vfloat);
    const float quarter_step = step * float(n / 4);
#pragma GCC unroll 1
    for (size_t at = 0; at < size_t(n / 2);
         at += wide, twiddles += 3 * wide, time += float(lanes)) {
        const vcomplex w[3] = {load_factor(twiddles), load_factor(twiddles + wide),
                               load_factor(twiddles + 2 * wide)};
        vfloat ramp[4] = {gain + time * step};
        for (int k = 1; k < 4; ++k)
            ramp[k] = ramp[k - 1] + quarter_step;
        visit(at, w, ramp);
    }
}

void fft_forward_ramped(const float* twiddles, const cfloat* in, float gain, float step,
                        float* spectrum, int n)
{
    const size_t quarter = n / 2;
    const auto butterfly = [=](size_t at, const auto& w, const auto& ramp) CHANLAB_INLINE_LAMBDA {
        vcomplex v[4];
#pragma GCC unroll 4
        for (int k = 0; k < 4; ++k) {
            const vcomplex plain = load_parted(floats(in) + at + k * quarter);
            v[k] = {plain.re * ramp[k], plain.im * ramp[k]};
        }
        radix4_butterfly<true>(w, v);
#pragma GCC unroll 4
        for (int k = 0; k < 4; ++k)
            store_split(spectrum + at + k * quarter, v[k]);
    };
    for_each_ramped_butterfly(twiddles, gain, step, n, butterfly);
    forward_quarters(twiddles, spectrum, n);
}

void fft_finish_blended(const float* twiddles, const cfloat* a, const cfloat* b, float mix,
                        float step, cfloat* out, int n)
{
    const size_t quarter = n / 2;
    const auto butterfly = [=](size_t at, const auto& w, const auto& ramp) CHANLAB_INLINE_LAMBDA {
        vcomplex from[4], to[4];
#pragma GCC unroll 4
        for (int k = 0; k < 4; ++k)
            from[k] = load_factor(floats(a) + at + k * quarter);
        radix4_butterfly<false>(w, from);
#pragma GCC unroll 4
        for (int k = 0; k < 4; ++k)
            to[k] = load_factor(floats(b) + at + k * quarter);
        radix4_butterfly<false>(w, to);
#pragma GCC unroll 4
        for (int k = 0; k < 4; ++k) {
            const vcomplex change = to[k] - from[k];
            store_joined(floats(out) + at + k * quarter,
                         {from[k].re + ramp[k] * change.re, from[k].im + ramp[k] * change.im});
        }
    };
    for_each_ramped_butterfly(twiddles, mix, step, n, butterfly);
}

} // namespace
} // namespace gr::chanlab::dsp
