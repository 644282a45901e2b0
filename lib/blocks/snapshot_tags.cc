#include "blocks/snapshot_tags.h"
#include <gnuradio/block_detail.h>

namespace gr::chanlab {

namespace {
constexpr int snapshots_per_repeat = 16;
// Smaller moves are far below what the trackers can tell.
constexpr double cfo_step_period_rates = 1e-5, clock_step_ppm = 0.01;
} // namespace

record_writer::record_writer(double period_rate_hz)
    : d_cfo_step_hz(cfo_step_period_rates * period_rate_hz)
{
}

void record_writer::add(const pmt::pmt_t& key, const pmt::pmt_t& value)
{
    tag_t& tag = d_tags.emplace_back();
    tag.key = key;
    tag.value = value;
}

void record_writer::add_if(bool is_due, const pmt::pmt_t& key, double value, double& sent)
{
    if (!is_due)
        return;
    add(key, pmt::from_double(value));
    sent = value;
}

const std::vector<tag_t>& record_writer::tags_of(const snapshot_record& record)
{
    d_tags.clear();
    add(d_keys.period_start, pmt::from_double(record.start));
    if (record.gaps > 0)
        add(d_keys.gap, pmt::from_long(long(record.gaps)));
    if (record.lost_samples > 0)
        add(d_keys.lost_samples, pmt::from_long(long(record.lost_samples)));
    if (record.hit_periods > 0)
        add(d_keys.hit_periods, pmt::from_long(long(record.hit_periods)));

    const bool repeats = d_count++ % snapshots_per_repeat == 0;
    const bool offsets_are_due =
        repeats || std::abs(record.cfo_hz - d_sent.cfo_hz) > d_cfo_step_hz ||
        std::abs(record.clock_offset_ppm - d_sent.clock_offset_ppm) > clock_step_ppm;
    add_if(offsets_are_due, d_keys.cfo_hz, record.cfo_hz, d_sent.cfo_hz);
    add_if(offsets_are_due, d_keys.clock_offset_ppm, record.clock_offset_ppm,
           d_sent.clock_offset_ppm);

    // A reader takes these as 0 until it is told otherwise.
    const auto add_unless_zero = [&](const pmt::pmt_t& key, double value, double& sent) {
        add_if(value != sent || (repeats && value != 0), key, value, sent);
    };
    add_unless_zero(d_keys.clipped_share, record.clipped_share, d_sent.clipped_share);
    add_unless_zero(d_keys.regularisation, record.regularisation, d_sent.regularisation);
    add_unless_zero(d_keys.level_steps, record.level_steps, d_sent.level_steps);

    // A tone's figures scatter from one period to the next.
    const bool has_tone = record.tone_ratio > 0, had_tone = d_sent.tone_ratio > 0;
    const bool tone_is_due = has_tone != had_tone || (has_tone && repeats);
    add_if(tone_is_due, d_keys.tone_ratio, record.tone_ratio, d_sent.tone_ratio);
    add_if(tone_is_due, d_keys.tone_hz, record.tone_hz, d_sent.tone_hz);
    return d_tags;
}

snapshot_reader::snapshot_reader(gr::block& block, int taps, int links)
    : d_taps(taps), d_block(block)
{
    if (taps < 1 || links < 1)
        throw std::invalid_argument("a snapshot needs one link and one tap or more");
    d_responses.resize(size_t(links) * taps);
}

void snapshot_reader::restart()
{
    d_filled = 0;
    d_record = {};
}

void snapshot_reader::open(const gr_vector_const_void_star& inputs, int count)
{
    const uint64_t first = d_block.nitems_read(0);
    d_block.detail()->get_tags_in_range(d_tags, 0, first, first + count, d_block.unique_id());
    d_next_tag = 0;
    d_inputs = &inputs;
    d_at = 0;
    d_count = count;
}

bool snapshot_reader::next()
{
    if (d_filled == 0)
        d_record.gaps = d_record.lost_samples = d_record.hit_periods = 0;
    const int count = std::min(d_count - d_at, d_taps - d_filled);
    for (size_t link = 0; link < d_inputs->size(); ++link)
        std::copy_n(static_cast<const gr_complex*>((*d_inputs)[link]) + d_at, count,
                    d_responses.data() + link * d_taps + d_filled);
    d_at += count;
    d_filled += count;
    const uint64_t end = d_block.nitems_read(0) + d_at;
    while (d_next_tag < d_tags.size() && d_tags[d_next_tag].offset < end)
        note(d_tags[d_next_tag++]);

    if (d_filled < d_taps)
        return false;
    d_filled = 0;
    return true;
}

void snapshot_reader::note(const tag_t& tag)
{
    if (!pmt::is_real(tag.value) && !pmt::is_integer(tag.value))
        return;
    const double value = pmt::to_double(tag.value);
    if (tag.key == d_keys.period_start)
        d_record.start = value;
    else if (tag.key == d_keys.gap)
        d_record.gaps += value;
    else if (tag.key == d_keys.lost_samples)
        d_record.lost_samples += value;
    else if (tag.key == d_keys.cfo_hz)
        d_record.cfo_hz = value;
    else if (tag.key == d_keys.clock_offset_ppm)
        d_record.clock_offset_ppm = value;
    else if (tag.key == d_keys.clipped_share)
        d_record.clipped_share = value;
    else if (tag.key == d_keys.regularisation)
        d_record.regularisation = value;
    else if (tag.key == d_keys.level_steps)
        d_record.level_steps = value;
    else if (tag.key == d_keys.hit_periods)
        d_record.hit_periods += value;
    else if (tag.key == d_keys.tone_ratio)
        d_record.tone_ratio = value;
    else if (tag.key == d_keys.tone_hz)
        d_record.tone_hz = value;
}

} // namespace gr::chanlab
