// Holds each kernel of the instruction set in use against plain loops in double precision.

#include "core/fft.h"
#include <algorithm>
#include <array>
#include <cstdio>
#include <random>

using namespace gr::chanlab::dsp;

namespace {

const kernel_table& kernel = kernels();
int failures = 0;

samples noise(int count)
{
    static std::mt19937 generator(1);
    std::normal_distribution<float> normal;
    samples values(count);
    for (cfloat& value : values)
        value = {normal(generator), normal(generator)};
    return values;
}

template <class Actual, class Expected>
void compare(const char* name, int n, Actual actual, Expected expected, double scale = 1)
{
    for (int i = 0; i < n; ++i) {
        if (!(std::abs(cdouble(actual(i)) - cdouble(expected(i))) < 2e-5 * scale)) {
            std::printf("%s differs at %d of %d\n", name, i, n);
            ++failures;
            return;
        }
    }
}

void check_maps(int n)
{
    // Starting at 1 leaves them unaligned, and the sample past the end must stay as it is.
    const samples first = noise(n + 40), second = noise(n + 1), old = noise(n + 2);
    const cfloat *a = &first[1], *b = &second[1], gain(0.3f, -1.1f), step(1e-3f, 2e-3f);
    const auto check = [&](const char* name, auto run, auto expected) {
        samples out = old;
        run(&out[1]);
        compare(
            name, n + 1, [&](int i) { return out[i + 1]; },
            [&](int i) { return i < n ? expected(i, cdouble(a[i]), cdouble(b[i])) : old[i + 1]; });
    };
    const auto mixed = [](int i, cdouble x, cdouble y) { return x + (0.2 + i * 1e-3) * (y - x); };
    check(
        "add_ramped", [&](cfloat* out) { kernel.add_ramped(a, gain, step, out, n); },
        [&](int i, cdouble x, cdouble) {
            return cdouble(old[i + 1]) + (cdouble(gain) + cdouble(step) * double(i)) * x;
        });
    check("blend", [&](cfloat* out) { kernel.blend(a, b, 0.2f, 1e-3f, out, n); }, mixed);
    check(
        "add_blend", [&](cfloat* out) { kernel.add_blend(a, b, 0.2f, 1e-3f, out, n); },
        [&](int i, cdouble x, cdouble y) { return cdouble(old[i + 1]) + mixed(i, x, y); });
    const cfloat* const three[] = {a, b, a + 7};
    const auto spline = [&](int i, cdouble x, cdouble y) {
        const double u = 0.2 + i * 5e-4;
        return x * ((1 - u) * (1 - u) / 2) + y * (0.5 + u - u * u) +
               cdouble(a[i + 7]) * (u * u / 2);
    };
    check(
        "blend_three", [&](cfloat* out) { kernel.blend_three(three, 0.2f, 5e-4f, out, n); },
        spline);
    check(
        "add_blend_three", [&](cfloat* out) { kernel.add_blend_three(three, 0.2f, 5e-4f, out, n); },
        [&](int i, cdouble x, cdouble y) { return cdouble(old[i + 1]) + spline(i, x, y); });
    check(
        "multiply", [&](cfloat* out) { kernel.multiply(a, b, gain, out, n); },
        [&](int, cdouble x, cdouble y) { return x * y * cdouble(gain); });
    check(
        "subtract", [&](cfloat* out) { kernel.subtract(a, gain, out, n); },
        [&](int, cdouble x, cdouble) { return x - cdouble(gain); });
    check(
        "approach",
        [&](cfloat* out) { kernel.approach((const float*)a, 0.25f, (float*)out, 2 * n); },
        [&](int i, cdouble x, cdouble) { return 0.25 * x + 0.75 * cdouble(old[i + 1]); });
    samples copy(n + 1);
    check(
        "copy_and_add_squares",
        [&](cfloat* out) {
            kernel.copy_and_add_squares((const float*)a, (float*)copy.data(), (float*)out, 2 * n);
        },
        [&](int i, cdouble x, cdouble) {
            return cdouble(old[i + 1]) + cdouble(x.real() * x.real(), x.imag() * x.imag());
        });
    compare(
        "its copy", n + 1, [&](int i) { return copy[i]; }, [&](int i) { return i < n ? a[i] : 0; });
    const samples taps = noise(12);
    for (const int count : {5, 16, 24}) {
        const float* weights = reinterpret_cast<const float*>(taps.data());
        check(
            "fir", [&](cfloat* out) { kernel.fir(a, weights, count, out, n); },
            [&](int i, cdouble, cdouble) {
                cdouble total = 0;
                for (int k = 0; k < count; ++k)
                    total += double(weights[k]) * cdouble(a[i + k]);
                return total;
            });
    }
}

void check_sums(int n)
{
    samples a = noise(n), b = noise(n), spare(n);
    cdouble sum = 0, inner = 0;
    double energy = 0;
    for (int i = 0; i < n; ++i) {
        sum += a[i];
        inner += cdouble(a[i]) * std::conj(cdouble(b[i]));
        energy += std::norm(cdouble(a[i]));
    }
    const auto same = [&](const char* name, cdouble actual, cdouble expected) {
        compare(name, 1, [&](int) { return actual; }, [&](int) { return expected; }, std::sqrt(n));
    };
    const moments found = kernel.moments_of(a.data(), n);
    same("sum", kernel.sum(a.data(), n), sum);
    same("subtract's sum", kernel.subtract(a.data(), 1, spare.data(), n), sum);
    same("inner", kernel.inner(a.data(), b.data(), n), inner);
    same("mean", {found.mean_real, found.mean_imaginary}, sum / double(n));
    same("variance", found.variance, energy / n - std::norm(sum / double(n)));
    sample_levels plain = {0, 0, 0};
    for (const cfloat value : a) {
        for (const float size : {std::abs(value.real()), std::abs(value.imag())}) {
            plain.peak = std::max(plain.peak, size);
            plain.count_over += size > 0.5f;
        }
    }
    same("mean power", kernel.levels_of(a.data(), 0.5f, n).energy / n, energy / n);
    same("largest size", kernel.levels_of(a.data(), 0.5f, n).peak, plain.peak);
    same("count over", kernel.levels_of(a.data(), 0.5f, n).count_over, plain.count_over);
    reals powers(n);
    const int peak = kernel.power(a.data(), powers.data(), n);
    same("peak", peak, double(std::max_element(powers.begin(), powers.end()) - powers.begin()));
    compare("power", n, [&](int i) { return powers[i]; }, [&](int i) { return std::norm(a[i]); });
    const reals usual(powers.rbegin(), powers.rend());
    int above = 0;
    for (int i = 0; i < n; ++i)
        above += powers[i] > 2 * (usual[i] + 0.25f);
    same("count_above", kernel.count_above(powers.data(), usual.data(), 0.25f, 2, n), above);
}

cdouble correlation(const cfloat* a, const cfloat* b, int n, int lag)
{
    cdouble total = 0;
    for (int k = 0; k < n; ++k)
        total += cdouble(a[(k + lag) % n]) * std::conj(cdouble(b[k]));
    return total;
}

void check_correlation(int n, int terms, int filled)
{
    const fft transform(n);
    samples a = noise(n * terms), b = noise(n * terms), out(n);
    reals first = transform.make_spectra(terms), second = first;
    for (int term = 0; term < terms; ++term) {
        std::fill_n(b.begin() + term * n + filled, n - filled, cfloat(0));
        transform.forward(&a[term * n], &first[term * transform.stride()]);
        transform.forward(&b[term * n], &second[term * transform.stride()], filled);
    }
    transform.correlate(first.data(), second.data(), out.data(), terms, filled);
    const auto lag = [&](int i) { return i * 37 % filled; };
    compare(
        "correlation", 64, [&](int i) { return out[lag(i)] / float(n); },
        [&](int i) {
            cdouble total = 0;
            for (int term = 0; term < terms; ++term)
                total += correlation(&a[term * n], &b[term * n], n, lag(i));
            return total;
        },
        std::sqrt(n));
}

void check_ramps(int n)
{
    const fft transform(n);
    const float gain = 0.1f, step = 0.8f / float(n);
    samples x = noise(n), ramped = x, first = noise(n), second = noise(n), a(n), b(n);
    for (int i = 0; i < n; ++i)
        ramped[i] *= gain + float(i) * step;
    reals input = transform.make_spectra(), one = input, other = input;
    transform.forward(first.data(), one.data());
    transform.forward(second.data(), other.data());
    transform.forward_ramped(x.data(), gain, step, input.data());
    transform.correlate(input.data(), one.data(), a.data(), 1, fft::unfinished);
    transform.correlate(input.data(), other.data(), b.data(), 1, fft::unfinished);
    transform.finish_blended(a.data(), b.data(), gain, step, a.data());
    const auto lag = [&](int i) { return i * 37 % n; };
    compare(
        "ramps", 128, [&](int i) { return a[lag(i)] / float(n); },
        [&](int i) {
            const double mix = gain + lag(i) * step;
            return (1 - mix) * correlation(ramped.data(), first.data(), n, lag(i)) +
                   mix * correlation(ramped.data(), second.data(), n, lag(i));
        },
        std::sqrt(n));
}

void check_matrix_of_spectra(int rows, int columns)
{
    constexpr int n = fft::smallest, blocks = 2;
    const fft transform(n);
    const samples x = noise(blocks * columns * n), taps = noise(rows * columns * n);
    reals in = transform.make_spectra(blocks * columns), one = transform.make_spectra();
    reals matrices = transform.make_spectra(rows * columns);
    reals products = transform.make_spectra(blocks * rows);
    for (int i = 0; i < blocks * columns; ++i)
        transform.forward(&x[i * n], &in[i * transform.stride()]);
    for (int entry = 0; entry < rows * columns; ++entry) {
        transform.forward(&taps[entry * n], one.data());
        kernel.interleave_spectrum(one.data(), entry, rows * columns, matrices.data(), n);
    }
    kernel.multiply_spectra(in.data(), matrices.data(), rows, columns, blocks, products.data(), n);
    samples out(n);
    for (int i = 0; i < blocks * rows; ++i) {
        transform.inverse(&products[i * transform.stride()], out.data());
        compare(
            "matrix of spectra", 16, [&](int lag) { return out[lag] / float(n); },
            [&](int lag) {
                cdouble total = 0;
                for (int column = 0; column < columns; ++column)
                    total += correlation(&x[(i / rows * columns + column) * n],
                                         &taps[(i % rows * columns + column) * n], n, lag);
                return total;
            },
            std::sqrt(n));
    }
}

void check_sums_of_products(int count, int blocks)
{
    constexpr int n = fft::smallest, each = 4; // two blocks of input, and two responses
    const fft transform(n);
    const samples x = noise(each * count * n);
    reals spectra = transform.make_spectra(each * count), totals = transform.make_spectra(4);
    const auto spectrum = [&](int i) { return &spectra[i * transform.stride()]; };
    std::vector<product_term> terms;
    for (int i = 0; i < each * count; ++i)
        transform.forward(&x[i * n], spectrum(i));
    for (int i = 0; i < each * count; i += each)
        terms.push_back({spectrum(i), spectrum(i + 2), spectrum(i + 3)});
    const product_sums sums{totals.data(), blocks, {0.25f, 0.625f, 0.75f}};
    for (const bool overwrites : {false, true, false})
        kernel.add_products(terms.data(), count, sums, overwrites, n);
    samples out(n);
    for (int end = 0; end < 2 * blocks; ++end) {
        transform.inverse(&totals[end * transform.stride()], out.data());
        const double mix = sums.mixes[(end + 1) / 2];
        compare(
            "sums of products", 16, [&](int lag) { return out[lag] / float(2 * n); },
            [&](int lag) {
                cdouble total = 0;
                for (const cfloat* term = x.data(); term < x.data() + x.size(); term += each * n)
                    total += (1 - mix) * correlation(term + end / 2 * n, term + 2 * n, n, lag) +
                             mix * correlation(term + end / 2 * n, term + 3 * n, n, lag);
                return total;
            },
            std::sqrt(n));
    }
}

void check_small_matrices(int n)
{
    const int padded = padded_rows(n);
    samples columns = noise(3 * n * padded), x = noise(n), out(padded);
    kernel.apply_matrix(columns.data(), x.data(), out.data(), n);
    compare(
        "apply_matrix", n, [&](int i) { return out[i]; },
        [&](int i) {
            cdouble total = 0;
            for (int k = 0; k < n; ++k)
                total += cdouble(columns[k * padded + i]) * cdouble(x[k]);
            return total;
        });

    const float* values = reinterpret_cast<const float*>(columns.data());
    const float* const in[] = {values, values + padded, values + 2 * padded};
    const float weights[] = {0.5f, -1, 2};
    reals sum(padded);
    kernel.weigh_three(in, weights, sum.data(), padded);
    compare(
        "weigh_three", padded, [&](int i) { return sum[i]; },
        [&](int i) { return 0.5 * in[0][i] - in[1][i] + 2 * in[2][i]; });
}

void check_taps()
{
    const samples gains = noise(2), taps = noise(2 * placed_taps::length);
    std::vector<placed_taps> paths = {{{}, 0}, {{}, 8}};
    samples out(48), expected(48);
    for (int path = 0; path < 2; ++path) {
        for (int k = 0; k < placed_taps::length; ++k) {
            const float tap = taps[2 * k + path].real();
            paths[path].doubled[2 * k] = paths[path].doubled[2 * k + 1] = tap;
            expected[paths[path].first + k] += gains[path] * tap;
        }
    }
    kernel.add_taps(paths.data(), gains.data(), 2, out.data());
    compare("add_taps", 48, [&](int i) { return out[i]; }, [&](int i) { return expected[i]; });
}

std::array<uint32_t, 4> threefry(random_key name, uint64_t counter)
{
    constexpr int turns[] = {10, 26, 11, 21, 13, 27, 23, 5, 6, 20, 17, 11, 25, 10, 18, 20};
    uint32_t key[] = {uint32_t(name.seed), uint32_t(name.seed >> 32), uint32_t(name.stream),
                      uint32_t(name.stream >> 32), 0};
    key[4] = 0x1bd11bda ^ key[0] ^ key[1] ^ key[2] ^ key[3];
    std::array<uint32_t, 4> x = {uint32_t(counter), uint32_t(counter >> 32), 0, 0};
    for (int step = 0; step < 26; ++step) {
        for (int i = 0; i < 4 && step % 8 == 0; ++i)
            x[i] += key[(step / 8 + i) % 5] + (i == 3) * step / 8;
        uint32_t &a = x[step % 2 * 2], &b = x[step % 2 == step / 2 % 2 ? 1 : 3];
        a += b;
        b = (b << turns[step % 16] | b >> (32 - turns[step % 16])) ^ a;
    }
    return x;
}

void check_gaussian(int pairs, uint64_t first)
{
    const random_key name{0x123456789abcdef, 0xfedcba987654321};
    samples out(2 * pairs);
    kernel.gaussian_pairs(name, first, out.data(), pairs);
    const samples old = noise(2 * pairs + 1);
    samples sum = old;
    kernel.add_gaussian_pairs(name, first, 0.5f, sum.data(), pairs);
    compare(
        "add_gaussian", 2 * pairs + 1, [&](int i) { return sum[i]; },
        [&](int i) { return i < 2 * pairs ? old[i] + 0.5f * out[i] : old[i]; });
    compare(
        "gaussian", 2 * pairs, [&](int i) { return out[i]; },
        [&](int i) {
            const auto bits = threefry(name, first + i / 2);
            const uint32_t size = bits[i % 2 * 2], angle = bits[i % 2 * 2 + 1];
            const double radius = std::sqrt(-std::log(((size >> 1) + 0.5) / 0x1p31));
            return std::polar(radius, int32_t(angle << 1) * two_pi / 0x1p33) *
                   (angle >> 31 ? -1. : 1.);
        },
        2);
}

} // namespace

int main()
{
    for (const int n : {1, 2, 3, 7, 8, 15, 16, 33, 63, 64, 65, 127, 300, 1023}) {
        check_maps(n);
        check_sums(n);
        check_gaussian(n, (uint64_t(1) << 32) - 5);
    }
    for (int n = fft::smallest; n <= 1 << 15; n *= 2) {
        for (const int filled : {n, n / 2, n / 4})
            for (const int terms : {1, 2})
                check_correlation(n, terms, filled);
        check_ramps(n);
    }
    for (const int rows : {1, 4, 7, 8})
        for (const int columns : {3, 4, 8})
            check_matrix_of_spectra(rows, columns);
    for (const int n : {1, 4, 16, 17, 64})
        check_small_matrices(n);
    for (const int count : {1, 2, 3, 4, 5, 11})
        for (const int blocks : {1, 2})
            check_sums_of_products(count, blocks);
    check_taps();
    std::printf("%s: %d failures\n", kernel.name, failures);
    return failures != 0;
}
