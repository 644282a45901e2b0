#pragma once

#include <functional>
#include <gnuradio/block.h>
#include <gnuradio/chanlab/channel_spec.h>
#include <gnuradio/chanlab/level_reading.h>
#include <string>

namespace gr::chanlab {

/*!
 * A time-varying multipath channel. Tags move with the signal.
 *
 *     channel_spec spec;
 *     path_spec& path = spec.lines.emplace_back().paths.emplace_back();
 *     path.delay = 2.5;
 *     path.direct = 0.5f;
 *     auto channel = fading_channel::make(spec);
 */
class fading_channel : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<fading_channel>;

    /*!
     * \param spec the channel, with times in samples; it sets the numbers of inputs and outputs
     * \param gains_every if above 0, one more output gives the true path gains at every so many
     *        samples, as vectors laid out as (paths, outputs, inputs)
     * \param buffer_samples enlarges the buffers on both sides, which saves calls; 0 leaves them
     * \param aligned puts each output and tag where its input was; it excludes a clock offset
     * \param length_tag also aligns, and gives each packet of a tagged stream whole once it is in
     * \param threads share the work, the block's own among them; the output is the same for any
     */
    static sptr make(const channel_spec& spec, int gains_every = 0, int buffer_samples = 0,
                     bool aligned = false, const std::string& length_tag = "", int threads = 1);

    //! Whole samples of fixed filter delay, on top of each path's own.
    virtual int latency_samples() const = 0;

    //! It is measured only if the spec's `level` has a use for it.
    virtual level_reading input_level() const = 0;

    //! A function that fades the channel over to a new spec. Any thread may call it.
    virtual std::function<void(const channel_spec&)> updater() = 0;

    /*!
     * Set it before the flowgraph starts. `handler` takes the messages of the port "control", in
     * a thread apart from the stream's. In a burst it may miss some, but not the last of a key.
     */
    virtual void set_control_handler(std::function<void(pmt::pmt_t)> handler) = 0;
};

} // namespace gr::chanlab
