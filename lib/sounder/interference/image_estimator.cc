#include "sounder/interference/image_estimator.h"
#include <algorithm>
#include <utility>

namespace gr::chanlab::dsp {

namespace {
// An image with a smaller share of the change moves the Doppler spread by under 5%. A still path
// beside a moving one mimics at most half of this.
constexpr double least_share = 0.1;
// Within fewer beats, any two slow turns are alike.
constexpr double fewest_beats = 2;
// No receiver's image is within 12 dB of its signal. That of real samples is as strong as they are.
constexpr double largest_image = 0.25;
constexpr double chance_odds = 1e-4; // at each look
} // namespace

image_estimator::image_estimator(const correlator_spec& spec)
    : d_codes(int(spec.codes.size())), d_resolution(spec.resolution), d_sums(spec.receivers),
      d_last(size_t(spec.links()) * spec.taps()), d_last_conjugate(d_last)
{
}

void image_estimator::add(int receiver, const snapshot& period, const snapshot& conjugate,
                          cfloat removed, tap_range taps, bool follows)
{
    sums& sum = d_sums[receiver];
    for (int link = receiver * d_codes; link < (receiver + 1) * d_codes; ++link) {
        for (int tap = 0; tap < period.taps(); ++tap) {
            const size_t at = size_t(link) * period.taps() + tap;
            const cfloat mirrored = conjugate.response[at],
                         raw = period.response[at] * (1 - std::norm(removed)) + removed * mirrored;
            const cdouble y = raw, last_y = std::exchange(d_last[at], raw);
            const cdouble u = mirrored, last_u = std::exchange(d_last_conjugate[at], mirrored);
            if (!follows)
                continue;
            const cdouble dy = y - last_y, du = u - last_u;
            if (tap < taps.first || tap >= taps.first + taps.count) {
                sum.noise += std::norm(dy) * taps.count / (period.taps() - taps.count);
                continue;
            }
            sum.y_y += std::norm(y + last_y);
            sum.dy_dy += std::norm(dy);
            sum.du_du += std::norm(du);
            sum.dy_y += dy * std::conj(y + last_y);
            sum.du_y += du * std::conj(y + last_y);
            sum.dy_du += dy * std::conj(du);
            sum.y_turn += y * std::conj(last_y);
            sum.u_turn += u * std::conj(last_u);
        }
    }
    if (follows) {
        ++sum.pairs;
        sum.terms += d_codes * taps.count;
    }
}

cfloat image_estimator::image(int receiver, double span) const
{
    const sums& sum = d_sums[receiver];
    // These leave out what a y explains.
    const double change = sum.dy_dy - std::norm(sum.dy_y) / sum.y_y,
                 mirrored_change = sum.du_du - std::norm(sum.du_y) / sum.y_y;
    const cdouble match = sum.dy_du - sum.dy_y * std::conj(sum.du_y) / sum.y_y;
    // Noise and its own image each match the other's conjugate, so it counts twice.
    const cdouble image = match / (mirrored_change + sum.noise);
    // The empty taps tell the noise's part of the change, to within its scatter.
    const double explained = std::norm(match) / mirrored_change;
    const double rest = std::max(change - explained - sum.noise, 0.0) +
                        sum.noise * std::sqrt(d_resolution / sum.terms);
    const double share = explained / (explained + rest);

    // By chance, n independent looks explain a share s with odds (1 - s)^(n - 1).
    const double beats = span * std::abs(std::arg(sum.u_turn * std::conj(sum.y_turn))) / two_pi;
    const double looks = std::min(beats, sum.pairs);
    const bool is_over_noise = explained > presence_snr * sum.noise * d_resolution / sum.terms;
    const bool is_sure = is_over_noise && looks > fewest_beats && share > least_share &&
                         std::pow(std::max(1 - share, 0.0), looks - 1) < chance_odds;
    return is_sure && std::abs(image) < largest_image ? cfloat(image) : 0;
}

} // namespace gr::chanlab::dsp
