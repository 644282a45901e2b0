#include "blocks/receive_monitor.h"
#include "core/full_scale.h"
#include "radio/host_clock.h"
#include <gnuradio/io_signature.h>
#include <utility>

namespace gr::chanlab {

receive_monitor::receive_monitor(double sample_rate, bool may_count_bytes)
    : gr::sync_block("receive_monitor", io_signature::make(1, 1, sizeof(gr_complex)),
                     io_signature::make(1, 1, sizeof(gr_complex))),
      d_times(sample_rate), d_losses(sample_rate, may_count_bytes)
{
    set_tag_propagation_policy(TPP_DONT);
}

receive_monitor::counts receive_monitor::so_far() const
{
    return {d_samples,   d_clipped,         d_overflows,    d_lost,         d_energy,
            d_has_times, d_knows_overflows, d_knows_losses, d_counts_bytes, d_has_refused};
}

bool receive_monitor::start()
{
    d_times.forget();
    d_has_begun = d_has_stopped = false;
    return true;
}

bool receive_monitor::stop() { return d_has_stopped = true; }

const tag_t* receive_monitor::tag_at(uint64_t offset, const pmt::pmt_t& key) const
{
    for (const tag_t& tag : d_tags)
        if (tag.offset == offset && pmt::eq(tag.key, key))
            return &tag;
    return nullptr;
}

//! Returns whether it has changed.
bool receive_monitor::note_frequency_at(uint64_t offset)
{
    const tag_t* tag = tag_at(offset, d_keys.rx_freq);
    if (!tag || !pmt::is_real(tag->value))
        return false;
    return std::exchange(d_frequency, pmt::to_double(tag->value)) != pmt::to_double(tag->value);
}

pmt::pmt_t receive_monitor::corrected_time() const
{
    const double seconds = d_first_time_s + d_losses.elapsed_s(), whole = std::floor(seconds);
    return pmt::make_tuple(pmt::from_uint64(uint64_t(whole)), pmt::from_double(seconds - whole));
}

void receive_monitor::judge_break_at(uint64_t offset)
{
    const tag_t* time = tag_at(offset, d_keys.rx_time);
    const auto claimed = time ? std::optional(d_times.lost_before(*time)) : std::nullopt;
    const bool was_retuned = note_frequency_at(offset);
    if (!std::exchange(d_has_begun, true)) {
        d_losses.begin(int64_t(offset), dsp::host_clock_s());
        d_has_times = time != nullptr;
        d_first_time_s = d_times.last_s();
        if (time)
            add_item_tag(0, *time);
        return;
    }

    const auto lost = d_losses.lost_before(int64_t(offset), dsp::host_clock_s(), claimed);
    d_counts_bytes = d_losses.counts_bytes();
    d_has_refused = d_losses.has_refused_a_stamp();
    d_overflows += !lost || *lost > 0;
    if (lost) {
        d_lost += *lost;
        add_item_tag(0, offset, d_keys.rx_time, d_counts_bytes ? corrected_time() : time->value);
        return;
    }
    // Some sources tag a new frequency as they do an overflow, and only a time tells which it was.
    d_knows_overflows = d_knows_overflows && !was_retuned;
    d_knows_losses = false;
    add_item_tag(0, offset, d_keys.rx_gap, pmt::PMT_T);
}

int receive_monitor::work(int count, gr_vector_const_void_star& inputs,
                          gr_vector_void_star& outputs)
{
    const auto* in = static_cast<const gr_complex*>(inputs[0]);
    std::copy_n(in, count, static_cast<gr_complex*>(outputs[0]));
    d_clipped += dsp::count_at_full_scale(in, count);
    if (const float energy = dsp::kernels().inner(in, in, count).real(); std::isfinite(energy))
        d_energy = d_energy + energy;

    get_tags_in_window(d_tags, 0, 0, count);
    for (const tag_t& tag : d_tags) {
        if (pmt::eq(tag.key, d_keys.rx_rate))
            judge_break_at(tag.offset);
        if (!pmt::eq(tag.key, d_keys.rx_time))
            add_item_tag(0, tag);
    }
    if (!d_has_begun) // this source sends no tags at all
        d_knows_overflows = d_knows_losses = false;
    d_samples += count;
    return count;
}

} // namespace gr::chanlab
