#include <gnuradio/block_detail.h>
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
        // A new run has new buffers. After unlock() they are the same, and nothing is sent again.
        if (d_sent == d_total && d_buffer.lock() != detail()->output(0))
            d_sent = 0;
        d_buffer = detail()->output(0);
        return true;
    }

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
    std::weak_ptr<gr::buffer> d_buffer;
};

} // namespace

pn_source::sptr pn_source::make(const std::vector<gr_complex>& period, uint64_t periods)
{
    return gnuradio::make_block_sptr<pn_source_impl>(period, periods);
}

} // namespace gr::chanlab
