#pragma once

#include "core/worker_threads.h"
#include "emulator/fading/true_paths.h"
#include "emulator/renderer.h"
#include <deque>

namespace gr::chanlab::dsp {

/*!
 * One spec at work. It amplifies and keeps the input, and cuts each chunk into tiles for its
 * renderers. The cuts take no notice of the number of threads, so that cannot change the output.
 */
class realization
{
public:
    realization(channel_spec spec, worker_threads& threads);
    realization(const realization&) = delete;

    const channel_spec& spec() const { return d_spec; }

    //! How far its paths have moved at `time`, in samples.
    int64_t played_at(int64_t time) const
    {
        return d_renderers.front().clock().at(time - d_origin);
    }

    //! Each call carries on from the last. `input_power` is as measured so far.
    void process(chunk work, double input_power);

    //! `count` samples from `time`, less any that start a tile and do not finish it.
    int whole_tiles(int64_t time, int count) const;

    //! Takes back the newest inputs, so that their times can be processed again.
    void retract(int count);

    //! Fills `count` values with the gains of the paths of every line, then zeros.
    void true_gains(int64_t time, cfloat* gains, int count);
    void true_delays(int64_t time, double* delays);

    //! Any thread may call it, once this has carried on. A channel is link 0.
    std::unique_ptr<true_paths> copy_paths(size_t link = 0) const;

    //! How much of the input's past it needs that the one before it may not have kept.
    int lead() const;

    /*!
     * Takes over the input's past as it is now, and every phase and fading position at `time`.
     * Returns how many more samples it needs to see before its longest echo is right.
     */
    int carry_on(realization& old, int64_t time, bool restarts_time);

    //! Takes over only the fading of a line that ran elsewhere. It returns the same.
    int carry_on(const path_gains& old, int64_t time);

    int past() const { return d_inputs.front().past(); }
    const path_gains& first_line() const { return d_renderers.front().lines().front().gains(); }

private:
    void amplify_inputs(chunk& work, double scale);
    void render(const chunk& work, double scale);

    const channel_spec d_spec;
    worker_threads& d_threads;
    std::deque<renderer> d_renderers; //!< one for each thread
    int d_tile_samples;
    std::vector<recent_input> d_inputs;
    samples d_gains, d_amplified;
    int64_t d_origin = 0;
};

} // namespace gr::chanlab::dsp
