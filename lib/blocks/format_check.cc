#include "blocks/format_check.h"
#include <random>

namespace gr::chanlab {

namespace {

struct field {
    const char* key;
    double response_format::* value;
    double tolerance;    //!< as a share of the value
    const char* message; //!< takes the block's value and the correlator's
};

// Two radios at one nominal rate are well within the rate's tolerance.
constexpr field fields[] = {
    {"response_rate_hz", &response_format::sample_rate_hz, 1e-5,
     "sample_rate_hz is {0:.10g}, but the correlator's is {1:.10g}"},
    {"response_period", &response_format::period_samples, 0,
     "the probe has {0:.0f} samples, but the correlator's has {1:.0f}"},
    {"response_probe", &response_format::probe_signature, 1e-4,
     "the probe is not the one that the correlator has for this output"},
    {"response_resolution", &response_format::resolution, 0.01,
     "the probe's pulse is {0:.3g} samples wide, but that of the correlator's is {1:.3g}"},
    {"response_averages", &response_format::averages, 0,
     "averages is {0:.0f}, but the correlator's is {1:.0f}"},
};

/*!
 * The probe's projection on a fixed random sequence, which scatters by about 1 between probes.
 * Unlike a hash, it hardly moves when a probe is scaled, or rounded on its way through a file.
 */
double signature_of(const std::vector<std::complex<float>>& probe)
{
    constexpr double offset = 10; // keeps it from 0, which stands for none
    std::minstd_rand random;
    const auto weight = [&] { return 2.0 * double(random()) / double(random.max()) - 1; };
    double projection = 0, energy = 1e-300;
    for (const std::complex<double> sample : probe) {
        projection += weight() * sample.real();
        projection += weight() * sample.imag();
        energy += std::norm(sample);
    }
    return offset + projection * std::sqrt(3 / energy);
}

} // namespace

response_format response_format::of(const std::vector<std::complex<float>>& probe,
                                    double resolution, double sample_rate_hz, int averages)
{
    return {sample_rate_hz, double(probe.size()), signature_of(probe), resolution,
            double(averages)};
}

std::vector<tag_t> format_tags(const response_format& format)
{
    std::vector<tag_t> tags;
    for (const field& each : fields) {
        tag_t& tag = tags.emplace_back();
        tag.key = pmt::intern(each.key);
        tag.value = pmt::from_double(format.*each.value);
    }
    return tags;
}

format_check::format_check(const response_format& expected)
    : d_expected(expected), d_expected_tags(format_tags(expected))
{
}

bool format_check::passes(const std::vector<tag_t>& tags, gr::logger& log)
{
    for (const tag_t& tag : tags) {
        for (int index = 0; index < int(std::size(fields)); ++index) {
            if (tag.key != d_expected_tags[index].key || !pmt::is_real(tag.value))
                continue;
            const double own = d_expected.*fields[index].value, other = pmt::to_double(tag.value);
            if (own == 0 || other == 0 || std::abs(own - other) <= fields[index].tolerance * own)
                continue;
            d_announced = other;
            d_failed_field = index;
            log.error("{}", mismatch());
            return false;
        }
    }
    return true;
}

std::string format_check::mismatch() const
{
    const int index = d_failed_field;
    if (index == none)
        return {};
    const double own = d_expected.*fields[index].value, other = d_announced;
    return fmt::vformat(fields[index].message, fmt::make_format_args(own, other)) +
           "; give both blocks the same, or use a Channel Sounder block";
}

} // namespace gr::chanlab
