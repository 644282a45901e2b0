#include "core/simd/fft_kernels.h"
#include "core/simd/gaussian_kernel.h"
#include "core/simd/stream_kernels.h"

namespace gr::chanlab::dsp {

extern const kernel_table CHANLAB_TABLE = {CHANLAB_TABLE_NAME,
                                           lanes,
                                           fir,
                                           add_ramped,
                                           blend<true>,
                                           blend<false>,
                                           multiply,
                                           inner,
                                           sum,
                                           subtract,
                                           moments_of,
                                           approach,
                                           power,
                                           gaussian_pairs,
                                           fft_forward,
                                           fft_correlate};

} // namespace gr::chanlab::dsp
