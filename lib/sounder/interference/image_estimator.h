#pragma once

#include "sounder/snapshot.h"

namespace gr::chanlab::dsp {

/*!
 * Estimates the image b in a receiver that gives s + b conj(s).
 *
 * Under a carrier offset the image turns against the paths at twice that offset, and passes for
 * Doppler. Let y be a response, and u that of the conjugate input. Their changes from one period to
 * the next are fitted by least squares as
 *
 *     change of y = b (change of u) + a y + the channel's own change,
 *
 * where a takes up what is left of the carrier offset.
 *
 * Fading can look like that for a beat or two, and a real probe with no offset is its own image for
 * ever. So b counts only once the image has beaten against the paths often enough to rule out
 * chance, and explains enough of the change to matter.
 */
class image_estimator
{
public:
    explicit image_estimator(const correlator_spec& spec);

    /*!
     * Takes a receiver's links in a period, over `taps`. `removed` is the image that was taken out
     * of `period` already. A period adds to the fit only if it `follows` the last one.
     */
    void add(int receiver, const snapshot& period, const snapshot& conjugate, cfloat removed,
             tap_range taps, bool follows);

    //! Over a span of so many periods. It is 0 unless the evidence is enough.
    cfloat image(int receiver, double span) const;

private:
    //! Sums of products, in which each name's second term is conjugated.
    struct sums {
        double pairs = 0, terms = 0, noise = 0;
        double y_y = 0, dy_dy = 0, du_du = 0;
        cdouble dy_y = 0, du_y = 0, dy_du = 0, y_turn = 0, u_turn = 0;
    };

    int d_codes;
    double d_resolution;
    std::vector<sums> d_sums;
    samples d_last, d_last_conjugate;
};

} // namespace gr::chanlab::dsp
