#include "core/simd/fft_kernels.h"
#include "core/simd/gaussian_kernel.h"
#include "core/simd/matrix_kernels.h"
#include "core/simd/stream_kernels.h"

namespace gr::chanlab::dsp {

extern const kernel_table CHANLAB_TABLE = {CHANLAB_TABLE_NAME,
                                           lanes,
                                           fir,
                                           add_ramped,
                                           blend<true>,
                                           blend<false>,
                                           blend_three<true>,
                                           blend_three<false>,
                                           weigh_three,
                                           multiply,
                                           inner,
                                           sum,
                                           subtract,
                                           moments_of,
                                           levels_of,
                                           approach,
                                           count_above,
                                           copy_and_add_squares,
                                           power,
                                           gaussian_pairs,
                                           add_gaussian_pairs,
                                           apply_matrix,
                                           add_taps,
                                           fft_forward,
                                           fft_correlate,
                                           fft_inverse,
                                           fft_forward_ramped,
                                           fft_finish_blended,
                                           multiply_spectra,
                                           interleave_spectrum,
                                           add_products};

} // namespace gr::chanlab::dsp
