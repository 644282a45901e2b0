#pragma once

// Loops over interleaved samples. Indices count floats, two to a sample.

#include "vector.h"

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

void fir(const cfloat* in, const float* taps, int tap_count, cfloat* out, int n)
{
    const float* x = floats(in);
    float* y = floats(out);
    int i = fir_vectors<8>(x, taps, tap_count, y, 0, 2 * n);
    i = fir_vectors<1>(x, taps, tap_count, y, i, 2 * n);
    for (; i < 2 * n; ++i) {
        float total = 0;
        for (int k = 0; k < tap_count; ++k)
            total += taps[k] * x[i + 2 * k];
        y[i] = total;
    }
}

void add_ramped(const cfloat* in, cfloat gain, cfloat step, cfloat* out, int n)
{
    const float *x = floats(in), *g = floats(&gain), *dg = floats(&step);
    float* y = floats(out);
    const vfloat cross = repeat(-g[1], g[1]), cross_step = repeat(-dg[1], dg[1]);
    vfloat time = sample_number();
    int i = 0;
    for (; i + lanes <= 2 * n; i += lanes, time += lanes / 2.0f) {
        const vfloat v = load(x + i);
        store(y + i, load(y + i) + v * (g[0] + time * dg[0]) +
                         pick<partner>(v, v) * (cross + time * cross_step));
    }
    for (; i < 2 * n; i += 2) {
        const float re = g[0] + float(i / 2) * dg[0], im = g[1] + float(i / 2) * dg[1];
        y[i] += x[i] * re - x[i + 1] * im;
        y[i + 1] += x[i] * im + x[i + 1] * re;
    }
}

void add_blend(const cfloat* from, const cfloat* to, float mix, float step, cfloat* out, int n)
{
    const float *a = floats(from), *b = floats(to);
    float* y = floats(out);
    vfloat time = sample_number();
    int i = 0;
    for (; i + lanes <= 2 * n; i += lanes, time += lanes / 2.0f) {
        const vfloat v = load(a + i);
        store(y + i, load(y + i) + v + (mix + time * step) * (load(b + i) - v));
    }
    for (; i < 2 * n; ++i)
        y[i] += a[i] + (mix + float(i / 2) * step) * (b[i] - a[i]);
}

void multiply(const cfloat* first, const cfloat* second, cfloat gain, cfloat* out, int n)
{
    const float *a = floats(first), *b = floats(second), *g = floats(&gain);
    float* y = floats(out);
    const vcomplex gains{vfloat{} + g[0], vfloat{} + g[1]};
    int i = 0;
    for (; i + 2 * lanes <= 2 * n; i += 2 * lanes)
        store_interleaved(y + i, load_interleaved(a + i) * load_interleaved(b + i) * gains);
    for (; i < 2 * n; i += 2) {
        const float re = a[i] * b[i] - a[i + 1] * b[i + 1], im = a[i] * b[i + 1] + a[i + 1] * b[i];
        y[i] = re * g[0] - im * g[1];
        y[i + 1] = re * g[1] + im * g[0];
    }
}

cfloat inner(const cfloat* first, const cfloat* second, int n)
{
    const float *a = floats(first), *b = floats(second);
    vfloat straight = {}, crossed = {};
    int i = 0;
    for (; i + lanes <= 2 * n; i += lanes) {
        const vfloat u = load(a + i), v = load(b + i);
        straight += u * v;
        crossed += pick<partner>(u, u) * v;
    }
    float re = 0, im = 0;
    for (int lane = 0; lane < lanes; lane += 2) {
        re += straight[lane] + straight[lane + 1];
        im += crossed[lane] - crossed[lane + 1];
    }
    for (; i < 2 * n; i += 2) {
        re += a[i] * b[i] + a[i + 1] * b[i + 1];
        im += a[i + 1] * b[i] - a[i] * b[i + 1];
    }
    return {re, im};
}

cfloat sum(const cfloat* in, int n)
{
    const float* x = floats(in);
    vfloat totals = {};
    int i = 0;
    for (; i + lanes <= 2 * n; i += lanes)
        totals += load(x + i);
    float re = 0, im = 0;
    for (int lane = 0; lane < lanes; lane += 2) {
        re += totals[lane];
        im += totals[lane + 1];
    }
    for (; i < 2 * n; i += 2) {
        re += x[i];
        im += x[i + 1];
    }
    return {re, im};
}

void subtract(const cfloat* in, cfloat offset, cfloat* out, int n)
{
    const float *x = floats(in), *parts = floats(&offset);
    float* y = floats(out);
    const vfloat offsets = repeat(parts[0], parts[1]);
    int i = 0;
    for (; i + lanes <= 2 * n; i += lanes)
        store(y + i, load(x + i) - offsets);
    for (; i < 2 * n; ++i)
        y[i] = x[i] - parts[i % 2];
}

int power(const cfloat* in, float* out, int n)
{
    const float* x = floats(in);
    vfloat peaks = {};
    vint peak_starts = {};
    int i = 0;
    for (; i + lanes <= n; i += lanes) {
        const vcomplex v = load_interleaved(x + 2 * i);
        const vfloat p = v.re * v.re + v.im * v.im;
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
