#pragma once

#include "core/kernels.h"
#include <gnuradio/chanlab/correlator_spec.h>

namespace gr::chanlab::dsp {

/*!
 * Mends the parts of one receiver's period that a burst of interference has hit. The probe repeats,
 * so the period before tells what was there. Blanking them would leave the code's sidelobes.
 *
 * With w the period, r the reference and g their common gain, a part is hit where |w - g r|^2 is
 * far above that of the quiet parts, and it is w that has the extra power.
 */
class burst_mender
{
public:
    explicit burst_mender(const correlator_spec& spec);

    void set_reference(const cfloat* window);

    //! Returns whether it changed `window`. Unless it is past mending, it becomes the reference.
    bool mend(cfloat* window);

private:
    struct part {
        float power, reference_power, difference;
        cfloat match;
        bool is_hit;
        int copies; //!< periods in a row in which it was mended
    };

    int first_of(size_t index) const { return int(int64_t(index) * d_length / d_parts.size()); }
    cfloat compare(const cfloat* window);
    size_t mark_hits();
    cfloat gain_of_sound_parts(cfloat rough) const;

    const kernel_table& d_kernels = kernels();
    int d_length;
    samples d_reference;
    std::vector<part> d_parts;
    reals d_sorted;
    float d_most_sound_difference = 0;
};

} // namespace gr::chanlab::dsp
