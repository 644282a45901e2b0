#pragma once

#include "core/kernels.h"
#include <array>

namespace gr::chanlab::dsp {

//! Fits a few vectors to another by least squares, through the normal equations.
class least_squares
{
public:
    static constexpr int most_terms = 13;
    using weights = std::array<cdouble, most_terms>;

    //! Makes room for `terms` vectors. It allocates only when they are more or longer than ever.
    void resize(int terms, int length);
    cfloat* term(int index) { return &d_terms[size_t(index) * d_length]; }

    //! Over elements [first, first + count). If there is a `mask`, only where that is 1.
    weights fit(const cfloat* data, int first, int count, const cfloat* mask = nullptr);

    //! Subtracts terms [from, to) with their weights, over elements [first, first + count).
    void subtract(const weights& fitted, int from, int to, cfloat* data, int first, int count);

private:
    const kernel_table& d_kernels = kernels();
    int d_count = 0, d_length = 0;
    samples d_terms, d_masked;
};

} // namespace gr::chanlab::dsp
