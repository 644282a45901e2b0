#include "blocks/tag_keys.h"
#include "sounder/measure/dilating_correlator.h"
#include <gnuradio/chanlab/classical_correlator.h>
#include <gnuradio/io_signature.h>

namespace gr::chanlab {

namespace {

class classical_correlator_impl : public classical_correlator
{
public:
    classical_correlator_impl(const std::vector<gr_complex>& period, int slide_factor,
                              const std::vector<float>& low_pass)
        : gr::sync_decimator("classical_correlator", io_signature::make(1, 1, sizeof(gr_complex)),
                             io_signature::make(1, 1, sizeof(gr_complex)), slide_factor),
          d_correlator(period, slide_factor, low_pass, points_per_output), d_length(period.size())
    {
        set_tag_propagation_policy(TPP_DONT);
    }

    bool start() override
    {
        d_correlator.restart();
        return true;
    }

    int work(int noutput_items, gr_vector_const_void_star& input_items,
             gr_vector_void_star& output_items) override
    {
        const auto* in = static_cast<const gr_complex*>(input_items[0]);
        auto* out = static_cast<gr_complex*>(output_items[0]);
        for (int i = 0; i < noutput_items; ++i) {
            out[i] = d_correlator.step(in + size_t(i) * decimation());
            if ((nitems_written(0) + i) % d_length == 0)
                add_item_tag(0, nitems_written(0) + i, d_keys.sweep_start, pmt::PMT_T);
        }
        return noutput_items;
    }

private:
    const tag_keys d_keys;
    dsp::dilating_correlator d_correlator;
    size_t d_length;
};

} // namespace

classical_correlator::sptr classical_correlator::make(const std::vector<gr_complex>& period,
                                                      int slide_factor,
                                                      const std::vector<float>& low_pass)
{
    return gnuradio::make_block_sptr<classical_correlator_impl>(period, slide_factor, low_pass);
}

} // namespace gr::chanlab
