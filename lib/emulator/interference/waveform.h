#pragma once

#include "core/kernels.h"
#include <gnuradio/chanlab/channel_spec.h>
#include <memory>

namespace gr::chanlab::dsp {

//! What an interferer sends, with a mean power of 1 and about 0 Hz. Any stretch can be made alone.
class waveform
{
public:
    static constexpr int longest_read = 512;
    static constexpr int longest_filter = 513;

    virtual ~waveform() = default;

    //! The samples are valid until the next read.
    virtual const cfloat* read(int64_t first, int count) = 0;
};

//! `key` names its noise, if it has any. The spec must outlive it.
std::unique_ptr<waveform> make_waveform(const interferer_spec& spec, random_key key);

} // namespace gr::chanlab::dsp
