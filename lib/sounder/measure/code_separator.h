#pragma once

#include "sounder/circular_correlator.h"
#include <gnuradio/chanlab/correlator_spec.h>

namespace gr::chanlab::dsp {

/*!
 * Separates the codes of several transmitters in one receiver's period. No filter can, since each
 * code fills the band. But paths fill few of the taps, so one least-squares fit of all codes,
 *
 *     x[n] = sum over codes c and taps k in the support of h[c, k] code[c][n - k] + residual[n],
 *
 * tells each code's part. A code is then measured on the period less the other codes' parts.
 *
 * The support is made of blocks of taps, anywhere in the period. A block joins it when its
 * correlation with the residual stands out of the noise. A path that is too weak for that, or finds
 * the support full, is still measured, but its cross-correlation stays in the other codes' floors.
 */
class code_separator
{
public:
    explicit code_separator(const correlator_spec& spec);

    //! False if one code is another one delayed, so that no fit can tell them apart.
    bool can_separate() const;

    void fit(const cfloat* window);

    //! Writes the period that was fitted, without the other codes.
    void write_alone(int code, cfloat* window) const;

private:
    struct code {
        reals matched_filter, convolver; //!< spectra
        std::vector<samples> crossed;    //!< the matched filter's output for each code
        samples matched, part;           //!< of the period
    };
    struct block {
        int code, first;
        float power = 0; //!< the mean over its taps, of the correlation with the residual
        bool is_in_support = false;
    };
    struct unknown {
        int code, tap;
    };

    float solve(const cfloat* window);
    void measure_blocks();
    bool extend_support();
    void clear_support();
    bool add_to_support(block& joining);
    void add_unknown(unknown added);

    const kernel_table& d_kernels = kernels();
    int d_length, d_block_taps;
    size_t d_most_unknowns;
    double d_resolution;
    float d_threshold; //!< over the median block
    circular_correlator d_correlator;
    std::vector<code> d_codes;
    std::vector<block> d_blocks; //!< the strongest first, once they are measured
    std::vector<unknown> d_support;
    std::vector<cdouble> d_factor; //!< Cholesky's of the normal equations, as a packed triangle
    samples d_conjugate_factor, d_gains, d_residual;
    float d_residual_energy = 0;
    int64_t d_age = 0; //!< fits since the support was empty
};

} // namespace gr::chanlab::dsp
