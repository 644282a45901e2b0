#pragma once

#include "core/fractional_delay.h"
#include "emulator/changeover.h"
#include "emulator/faults/clock_resampler.h"
#include "emulator/level/held_power.h"
#include "emulator/level/level_log.h"
#include "emulator/realization.h"
#include "emulator/run_outs.h"
#include "emulator/spec_checks.h"

namespace gr::chanlab::dsp {

//! The whole emulator: the one engine behind the block, the NumPy class and the command.
class channel
{
public:
    using spec_type = channel_spec;
    using changes_type = changeover<realization>;

    static constexpr int latency = fractional_delay::latency;

    //! More find no share of a chunk.
    static constexpr int most_threads = 64;

    //! The output is the same for any number of threads.
    explicit channel(const channel_spec& spec, int threads = 1);

    int inputs() const { return d_inputs; }
    int outputs() const { return d_outputs; }
    bool resamples() const { return !d_resamplers.empty(); }

    //! The most input that gives no more than `room` outputs.
    int inputs_for(int room) const;

    //! Of `count` inputs that wait, how many to take now. A part of a block costs as much as a
    //! whole.
    int best_share(int count) const;

    //! Returns how many outputs it made: `count`, unless there is a clock offset.
    int process(const cfloat* const* in, cfloat* const* out, int count);

    //! The next `latency` outputs if zeros came in, with no clock offset. Time does not move on.
    void preview(cfloat* const* out);

    //! Of the newest realization in use. `sample` counts the outputs, less the latency.
    void true_gains(int64_t sample, cfloat* gains, int count);
    void true_delays(int64_t sample, double* delays);
    int paths() const { return path_count(d_changes.newest().spec()); }

    //! It is measured only while a spec has a use for it. Any thread may call it.
    level_reading input_level() const { return d_level.reading(); }

    //! Whether the spec in use wants a warning of a power far from 1. Any thread may call it.
    bool assumes_unit_power() const { return d_assumes_unit_power; }

    //! How often the stream has outlasted its spec. Any thread may call it.
    int run_out_count() const { return d_run_outs.count(); }

    //! Fades over to a new spec, and returns as `changeover::post` does. Any thread may call it.
    int64_t update(const channel_spec& spec, change_order order = {});
    changes_type& changes() { return d_changes; }

    //! Any thread may call it, once.
    void log_levels(std::shared_ptr<level_log> inputs, std::shared_ptr<level_log> outputs);

private:
    int carry_on(realization& next, realization& old, const change_order& order);
    int inputs_until_change(int wanted);
    bool measures_input() const;
    void resample(chunk& work);
    void render(chunk work);
    int render_part(const chunk& work);

    const int d_inputs, d_outputs;
    const double d_clock_offset;
    const int64_t d_first_sample;
    worker_threads d_threads;
    int64_t d_time, d_inputs_taken = 0;
    changes_type d_changes;
    std::vector<clock_resampler> d_resamplers;
    held_power d_level;
    double d_input_power = 0; //!< for the samples in hand, which `d_level` has already seen
    std::atomic<bool> d_assumes_unit_power;
    run_outs d_run_outs;
    samples d_spare_outputs;
    level_log_slot d_input_log, d_output_log;
};

} // namespace gr::chanlab::dsp
