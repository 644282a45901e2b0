#pragma once

// Loops over interleaved samples. Indices count floats, two to a sample.

#include "core/simd/vector.h"

namespace gr::chanlab::dsp {
namespace {

CHANLAB_INLINE vfloat sample_number() { return __builtin_convertvector(lane_number / 2, vfloat); }

CHANLAB_INLINE vfloat repeat(float re, float im)
{
    return pick<zip_low>(vfloat{} + re, vfloat{} + im);
}

template <int vectors>
CHANLAB_INLINE int fir_vectors(const float* x, const float* taps, int tap_count, float* y, int i,
                               int end)
{
    for (; i + vectors * lanes <= end; i += vectors * lanes) {
        vfloat total[vectors] = {};
        for (int k = 0; k < tap_count; ++k) {
#pragma GCC unroll 8
            for (int v = 0; v < vectors; ++v)
                total[v] += taps[k] * load(x + i + v * lanes + 2 * k);
        }
#pragma GCC unroll 8
        for (int v = 0; v < vectors; ++v)
            store(y + i + v * lanes, total[v]);
    }
    return i;
}

//! Taps one vector apart meet the same loads, which straddle cache lines and so cost most.
template <int tap_count, int vectors>
CHANLAB_INLINE int fir_sharing_loads(const float* x, const float* taps, float* y, int end)
{
    constexpr int stride = lanes / 2, shared = tap_count == 24 ? 3 : lanes > 8 ? 2 : 4;
    static_assert(tap_count % (shared * stride) == 0);
    int i = 0;
    for (; i + vectors * lanes <= end; i += vectors * lanes) {
        vfloat total[vectors] = {};
        for (int group = 0; group < tap_count; group += shared * stride) {
#pragma GCC unroll 1
            for (int k = group; k < group + stride; ++k) {
#pragma GCC unroll 16
                for (int v = 0; v < vectors + shared - 1; ++v) {
                    const vfloat in = in_turn(load(x + i + v * lanes + 2 * k));
#pragma GCC unroll 4
                    for (int tap = 0; tap < shared; ++tap)
                        if (v >= tap && v - tap < vectors)
                            total[v - tap] += taps[k + tap * stride] * in;
                }
            }
        }
#pragma GCC unroll 10
        for (int v = 0; v < vectors; ++v)
            store(y + i + v * lanes, total[v]);
    }
    return i;
}

constexpr int fir_block = 8 * lanes;

//! For a block of floats or more.
template <int tap_count>
CHANLAB_INLINE void long_fir(const float* x, const float* taps, float* y, int end)
{
    // Eight sums at once only just hide the latency, so most go in tens.
    const int done = end > 2 * fir_block ? fir_sharing_loads<tap_count, 10>(x, taps, y, end) : 0;
    const int rest = end - done, last = end - fir_block;
    // A last block that overlaps the one before is quicker than a scalar tail.
    if (fir_sharing_loads<tap_count, 8>(x + done, taps, y + done, rest) < rest)
        fir_sharing_loads<tap_count, 8>(x + last, taps, y + last, fir_block);
}

void fir(const cfloat* in, const float* taps, int tap_count, cfloat* out, int n)
{
    const float* x = floats(in);
    float* y = floats(out);
    if (tap_count == 24 && 2 * n >= fir_block)
        return long_fir<24>(x, taps, y, 2 * n);
    if (tap_count == 16 && 2 * n >= fir_block)
        return long_fir<16>(x, taps, y, 2 * n);
    int i = fir_vectors<4>(x, taps, tap_count, y, 0, 2 * n);
    i = fir_vectors<1>(x, taps, tap_count, y, i, 2 * n);
    for (; i < 2 * n; ++i) {
        float total = 0;
        for (int k = 0; k < tap_count; ++k)
            total += taps[k] * x[i + 2 * k];
        y[i] = total;
    }
}

/*!
 * Calls visit(index of a float, sample numbers) for each whole vector, and returns where they end.
 * The count moves on once in four vectors, since one addition for each would bound the speed.
 */
template <class Visit>
CHANLAB_INLINE int for_each_vector(int n, Visit visit)
{
    vfloat time = sample_number();
    int i = 0;
    for (; i + 4 * lanes <= 2 * n; i += 4 * lanes, time += 2.0f * lanes) {
        visit(i, time);
#pragma GCC unroll 3
        for (int v = 1; v < 4; ++v)
            visit(i + v * lanes, time + float(v * lanes / 2));
    }
    for (; i + lanes <= 2 * n; i += lanes, time += lanes / 2.0f)
        visit(i, time);
    return i;
}

void add_ramped(const cfloat* in, cfloat gain, cfloat step, cfloat* out, int n)
{
    const float *x = floats(in), *g = floats(&gain), *dg = floats(&step);
    float* y = floats(out);
    const float real = g[0], real_step = dg[0];
    const vfloat cross = repeat(-g[1], g[1]), cross_step = repeat(-dg[1], dg[1]);
    int i = for_each_vector(n, [=](int at, vfloat time) CHANLAB_INLINE_LAMBDA {
        const vfloat v = load(x + at);
        store(y + at, load(y + at) + v * (real + time * real_step) +
                          pick<partner>(v, v) * (cross + time * cross_step));
    });
    for (; i < 2 * n; i += 2) {
        const float re = g[0] + float(i / 2) * dg[0], im = g[1] + float(i / 2) * dg[1];
        y[i] += x[i] * re - x[i + 1] * im;
        y[i + 1] += x[i] * im + x[i + 1] * re;
    }
}

template <bool adds>
void blend(const cfloat* from, const cfloat* to, float mix, float step, cfloat* out, int n)
{
    const float *a = floats(from), *b = floats(to);
    float* y = floats(out);
    int i = for_each_vector(n, [=](int at, vfloat time) CHANLAB_INLINE_LAMBDA {
        const vfloat v = in_register(load(a + at));
        store(y + at, (adds ? load(y + at) + v : v) + (mix + time * step) * (load(b + at) - v));
    });
    for (; i < 2 * n; ++i)
        y[i] = (adds ? y[i] + a[i] : a[i]) + (mix + float(i / 2) * step) * (b[i] - a[i]);
}

template <class Value>
CHANLAB_INLINE Value quadratic_spline(Value first, Value middle, Value last, Value x)
{
    return middle + 0.5f * ((1 - x) * (1 - x) * (first - middle) + x * x * (last - middle));
}

template <bool adds>
void blend_three(const cfloat* const* in, float mix, float step, cfloat* out, int n)
{
    const float *a = floats(in[0]), *b = floats(in[1]), *c = floats(in[2]);
    float* y = floats(out);
    int i = for_each_vector(n, [=](int at, vfloat time) CHANLAB_INLINE_LAMBDA {
        const vfloat v =
            quadratic_spline(load(a + at), load(b + at), load(c + at), mix + time * step);
        store(y + at, adds ? load(y + at) + v : v);
    });
    for (; i < 2 * n; ++i)
        y[i] = (adds ? y[i] : 0) + quadratic_spline(a[i], b[i], c[i], mix + float(i / 2) * step);
}

void weigh_three(const float* const* in, const float* weights, float* out, int n)
{
    const float *a = in[0], *b = in[1], *c = in[2];
    const float first = weights[0], middle = weights[1], last = weights[2];
#pragma GCC unroll 4
    for (int i = 0; i < n; i += lanes)
        store(out + i, first * load(a + i) + middle * load(b + i) + last * load(c + i));
}

void multiply(const cfloat* first, const cfloat* second, cfloat gain, cfloat* out, int n)
{
    const float *a = floats(first), *b = floats(second), *g = floats(&gain);
    float* y = floats(out);
    const vcomplex gains{vfloat{} + g[0], vfloat{} + g[1]};
    int i = 0;
    for (; i + 2 * lanes <= 2 * n; i += 2 * lanes)
        store_joined(y + i, load_parted(a + i) * load_parted(b + i) * gains);
    for (; i < 2 * n; i += 2) {
        const float re = a[i] * b[i] - a[i + 1] * b[i + 1], im = a[i] * b[i + 1] + a[i + 1] * b[i];
        y[i] = re * g[0] - im * g[1];
        y[i + 1] = re * g[1] + im * g[0];
    }
}

template <int distance>
constexpr int across(int i)
{
    return i ^ distance;
}

//! Leaves the sum of the even lanes in lane 0, and that of the odd ones in lane 1.
template <int distance = lanes / 2>
CHANLAB_INLINE vfloat fold_pairs(vfloat v)
{
    if constexpr (distance < 2)
        return v;
    else
        return fold_pairs<distance / 2>(v + pick<across<distance>>(v, v));
}

//! Adds up term(i) for whole vectors, in four chains so that no addition waits for the last.
template <class Term>
CHANLAB_INLINE auto add_up(int& i, int end, Term term)
{
    decltype(term(0)) totals[4] = {};
    for (; i + 4 * lanes <= end; i += 4 * lanes) {
#pragma GCC unroll 4
        for (int chain = 0; chain < 4; ++chain)
            totals[chain] = totals[chain] + term(i + chain * lanes);
    }
    for (; i + lanes <= end; i += lanes)
        totals[0] = totals[0] + term(i);
    return (totals[0] + totals[1]) + (totals[2] + totals[3]);
}

cfloat inner(const cfloat* first, const cfloat* second, int n)
{
    const float *a = floats(first), *b = floats(second);
    int i = 0;
    const vcomplex total = add_up(i, 2 * n, [=](int at) {
        const vfloat u = load(a + at), v = load(b + at);
        return vcomplex{u * v, pick<partner>(u, u) * v};
    });
    const vfloat straight = fold_pairs(total.re), crossed = fold_pairs(total.im);
    float re = straight[0] + straight[1], im = crossed[0] - crossed[1];
    for (; i < 2 * n; i += 2) {
        re += a[i] * b[i] + a[i + 1] * b[i + 1];
        im += a[i + 1] * b[i] - a[i] * b[i + 1];
    }
    return {re, im};
}

sample_levels levels_of(const cfloat* in, float limit, int n)
{
    const float* x = floats(in);
    vfloat energies = {}, peaks = {};
    vint counts = {};
    int i = 0;
    for (; i + lanes <= 2 * n; i += lanes) {
        const vfloat sizes = vfloat(vint(load(x + i)) & INT32_MAX);
        energies += sizes * sizes;
        peaks = sizes > peaks ? sizes : peaks;
        counts -= sizes > limit; // a true lane is -1
    }
    sample_levels found = {0, 0, 0};
    for (int lane = 0; lane < lanes; ++lane) {
        found.energy += energies[lane];
        found.peak = peaks[lane] > found.peak ? peaks[lane] : found.peak;
        found.count_over += counts[lane];
    }
    for (; i < 2 * n; ++i) {
        const float size = __builtin_fabsf(x[i]);
        found.energy += size * size;
        found.peak = size > found.peak ? size : found.peak;
        found.count_over += size > limit;
    }
    return found;
}

cfloat sum(const cfloat* in, int n)
{
    const float* x = floats(in);
    int i = 0;
    const vfloat total = fold_pairs(add_up(i, 2 * n, [=](int at) { return load(x + at); }));
    float re = total[0], im = total[1];
    for (; i < 2 * n; i += 2) {
        re += x[i];
        im += x[i + 1];
    }
    return {re, im};
}

cfloat subtract(const cfloat* in, cfloat offset, cfloat* out, int n)
{
    const float *x = floats(in), *parts = floats(&offset);
    float* y = floats(out);
    const vfloat offsets = repeat(parts[0], parts[1]);
    int i = 0;
    const vfloat total = fold_pairs(add_up(i, 2 * n, [=](int at) {
        const vfloat v = load(x + at);
        store(y + at, v - offsets);
        return v;
    }));
    float sums[2] = {total[0], total[1]};
    for (; i < 2 * n; ++i) {
        sums[i % 2] += x[i];
        y[i] = x[i] - parts[i % 2];
    }
    return {sums[0], sums[1]};
}

// About the first sample, so that a large mean costs no precision.
moments moments_of(const cfloat* in, int n)
{
    const float* x = floats(in);
    const vfloat first = repeat(x[0], x[1]);
    int i = 0;
    const vcomplex total = add_up(i, 2 * n, [=](int at) {
        const vfloat v = load(x + at) - first;
        return vcomplex{v, v * v};
    });
    const vfloat sums = fold_pairs(total.re), squares = fold_pairs(total.im);
    float re = sums[0], im = sums[1], energy = squares[0] + squares[1];
    for (; i < 2 * n; i += 2) {
        const float a = x[i] - x[0], b = x[i + 1] - x[1];
        re += a;
        im += b;
        energy += a * a + b * b;
    }
    const float share = 1.0f / float(n);
    re *= share;
    im *= share;
    return {x[0] + re, x[1] + im, energy * share - re * re - im * im};
}

void approach(const float* target, float weight, float* mean, int n)
{
    for (int i = 0; i < n; ++i)
        mean[i] += weight * (target[i] - mean[i]);
}

int count_above(const float* in, const float* usual, float floor, float factor, int n)
{
    int count = 0;
    for (int i = 0; i < n; ++i)
        count += in[i] > factor * (usual[i] + floor);
    return count;
}

void copy_and_add_squares(const float* in, float* out, float* sums, int n)
{
    int i = 0;
#pragma GCC unroll 2
    for (; i + lanes <= n; i += lanes) {
        // The output is seldom in the cache, and the processor's own prefetch stops at each page.
        __builtin_prefetch(out + i + 512, 1);
        const vfloat v = in_register(load(in + i));
        store(out + i, v);
        store(sums + i, load(sums + i) + v * v);
    }
    for (; i < n; ++i) {
        out[i] = in[i];
        sums[i] += in[i] * in[i];
    }
}

constexpr int lane_of_sample(int i)
{
    return i % 2 + i % (lanes / 2) / 2 * 4 + i / (lanes / 2) * 2;
}

int power(const cfloat* in, float* out, int n)
{
    const float* x = floats(in);
    vfloat peaks = {};
    vint peak_starts = {};
    int i = 0;
    for (; i + lanes <= n; i += lanes) {
        const vcomplex v = load_parted(x + 2 * i);
        const vfloat mixed = v.re * v.re + v.im * v.im, p = pick<lane_of_sample>(mixed, mixed);
        store(out + i, p);
        peak_starts = p > peaks ? vint{} + i : peak_starts;
        peaks = p > peaks ? p : peaks;
    }
    float peak = 0;
    int peak_index = 0;
    for (int lane = 0; lane < lanes; ++lane) {
        if (peaks[lane] > peak) {
            peak = peaks[lane];
            peak_index = peak_starts[lane] + lane;
        }
    }
    for (; i < n; ++i) {
        out[i] = x[2 * i] * x[2 * i] + x[2 * i + 1] * x[2 * i + 1];
        if (out[i] > peak) {
            peak = out[i];
            peak_index = i;
        }
    }
    return peak_index;
}

} // namespace
} // namespace gr::chanlab::dsp
