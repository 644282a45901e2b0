#pragma once

// Between blocks, a snapshot's record travels as tags on its first tap. Each is a plain number.

#include "blocks/tag_keys.h"
#include <gnuradio/block.h>
#include <gnuradio/chanlab/snapshot_record.h>

namespace gr::chanlab {

/*!
 * Turns records into tags. A tag costs as much as a hundred samples, so a field that changes
 * slowly is sent only when it has moved, and with every sixteenth snapshot.
 */
class record_writer
{
public:
    explicit record_writer(double period_rate_hz);

    //! The tags of the next snapshot. The caller gives them their offset.
    const std::vector<tag_t>& tags_of(const snapshot_record& record);

    //! The next snapshot gets every field.
    void restart() { d_count = 0; }
    bool is_at_start() const { return d_count == 0; }

private:
    void add(const pmt::pmt_t& key, const pmt::pmt_t& value);
    void add_if(bool is_due, const pmt::pmt_t& key, double value, double& sent);

    const tag_keys d_keys;
    const double d_cfo_step_hz;
    std::vector<tag_t> d_tags;
    snapshot_record d_sent;
    int64_t d_count = 0;
};

//! Cuts a block's inputs, one for each link, into snapshots with their records.
class snapshot_reader
{
public:
    snapshot_reader(gr::block& block, int taps, int links);

    //! Call it in start(). The buffers are empty then, and the correlator begins a response.
    void restart();

    //! Begins a call of work() that has `count` items on each input.
    void open(const gr_vector_const_void_star& inputs, int count);

    //! Reads on. Returns true at the end of a snapshot, and false at the end of the items.
    bool next();

    const std::vector<tag_t>& tags() const { return d_tags; } //!< of this call
    int items_read() const { return d_at; }
    const std::vector<gr_complex>& responses() const { return d_responses; } //!< link by link
    const snapshot_record& record() const { return d_record; }

private:
    void note(const tag_t& tag);

    const tag_keys d_keys;
    const int d_taps;
    gr::block& d_block;
    std::vector<gr_complex> d_responses;
    snapshot_record d_record;
    int d_filled = 0;

    const gr_vector_const_void_star* d_inputs = nullptr;
    std::vector<tag_t> d_tags;
    size_t d_next_tag = 0;
    int d_at = 0, d_count = 0;
};

} // namespace gr::chanlab
