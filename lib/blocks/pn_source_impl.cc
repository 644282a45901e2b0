#include "blocks/run_watch.h"
#include <gnuradio/chanlab/pn_source.h>
#include <gnuradio/io_signature.h>

namespace gr::chanlab {

namespace {

class pn_source_impl : public pn_source
{
public:
    pn_source_impl(const std::vector<gr_complex>& period, uint64_t periods)
        : gr::sync_block("pn_source", io_signature::make(0, 0, 0),
                         io_signature::make(1, 1, sizeof(gr_complex))),
          d_period(period), d_total(periods ? periods * period.size() : UINT64_MAX)
    {
        if (period.empty())
            throw std::invalid_argument("a probe needs one sample or more");
    }

    bool start() override
    {
        if (d_runs.begins_new_run())
            d_sent = 0;
        return true;
    }

    bool stop() override { return d_runs.note_stop(); }

    int work(int noutput_items, gr_vector_const_void_star&,
             gr_vector_void_star& output_items) override
    {
        if (d_sent == d_total)
            return WORK_DONE;
        auto* out = static_cast<gr_complex*>(output_items[0]);
        const uint64_t count = std::min<uint64_t>(noutput_items, d_total - d_sent);
        for (const uint64_t end = d_sent + count; d_sent < end;) {
            const uint64_t phase = d_sent % d_period.size();
            const uint64_t n = std::min(end - d_sent, d_period.size() - phase);
            out = std::copy_n(&d_period[phase], n, out);
            d_sent += n;
        }
        return int(count);
    }

private:
    std::vector<gr_complex> d_period;
    uint64_t d_total, d_sent = 0;
    run_watch d_runs{*this};
};

} // namespace

pn_source::sptr pn_source::make(const std::vector<gr_complex>& period, uint64_t periods)
{
    return gnuradio::make_block_sptr<pn_source_impl>(period, periods);
}

} // namespace gr::chanlab
