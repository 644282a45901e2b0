#include "fft_kernels.h"
#include "gaussian_kernel.h"
#include "stream_kernels.h"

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
