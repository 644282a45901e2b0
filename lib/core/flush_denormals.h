#pragma once

#ifdef __SSE__
#include <xmmintrin.h>
#endif

namespace gr::chanlab::dsp {

//! Treats denormal floats as zero for a scope: x86 is many times slower on them.
class flush_denormals
{
#ifdef __SSE__
public:
    flush_denormals() { _mm_setcsr(d_saved | 0x8040); }
    ~flush_denormals() { _mm_setcsr(d_saved); }

private:
    unsigned d_saved = _mm_getcsr();
#endif
};

} // namespace gr::chanlab::dsp
