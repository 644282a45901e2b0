#include "sounder/measure/snapshot_meter.h"
#include "sounder/measure/tap_floor.h"

namespace gr::chanlab::dsp {

namespace {

constexpr double long_code_lags = 100; // enough for segments to tell paths from floor
// Under this offset, in period rates, a short code's own mean would be taken for DC.
constexpr double least_offset_for_dc = 0.02;
// What is missing from a window lands in the floor. If all of the floor is under this share of
// the peak's energy, the probe must fill the window. Most of a run's usual floor is noise, and does
// not count. But noise may stop with the probe, and strong noise would hide the stop.
constexpr double unexplained_if_whole = 0.02, surely_noise = 0.9, most_noise_if_whole = 0.25;

// Mending must lower the floor by 6 dB, or what it met was no burst.
constexpr float mended_floor = 0.25f;

// A shorter code has too few bins for a line to stand out of, and too few empty taps to mend.
constexpr double fewest_lags_for_tones = 24;
// Noise makes lines of up to 10 dB or so. A strong tone must stand out by 20 dB, and by 10 dB more
// than the probe's own highest line. A weak one is only a guess until it has lowered the floor.
constexpr float strong_prominence = 100, over_own_prominence = 10, weak_prominence = 25;
constexpr float floor_without_tone = 0.8f, empty_tap_floors = 10;
// Beyond this frequency the interpolator's own errors gather, and look like a tone.
constexpr double interpolated_band = 0.42;
constexpr int passes_to_follow_tone = 3;

bool is_pulse(const correlator_spec::period& code)
{
    constexpr double least_crest = 20;
    double energy = 0, peak = 0;
    for (const cfloat sample : code) {
        energy += std::norm(sample);
        peak = std::max<double>(peak, std::norm(sample));
    }
    return peak * double(code.size()) > least_crest * energy;
}

} // namespace

snapshot_meter::snapshot_meter(const correlator_spec& spec)
    : d_length(spec.length()), d_lead(spec.lead), d_codes(int(spec.codes.size())),
      d_resolution(spec.resolution), d_long_code(d_length / spec.resolution > long_code_lags),
      d_front(spec), d_receivers(spec.receivers, circular_correlator(d_length)),
      d_menders(spec.receivers, burst_mender(spec)), d_lines(d_length), d_scratch(d_length),
      d_one_period(spec.averages > 1 ? d_length : 0)
{
    const float own_prominence =
        d_lines.in_samples(spec.codes.front().data(), d_receivers[0]).prominence;
    d_least_prominence = d_length < fewest_lags_for_tones * d_resolution
                             ? INFINITY
                             : std::max(strong_prominence, over_own_prominence * own_prominence);
    // A pulse leaves its own errors as lines in the empty taps.
    d_shows_weak_tones = std::isfinite(d_least_prominence) && !is_pulse(spec.codes.front());
    for (const auto& code : spec.codes)
        d_coverage.emplace_back(code, spec.resolution, spec.is_chirp);
    if (d_codes > 1) {
        if (const code_separator separator(spec); separator.can_separate()) {
            d_separators = std::vector<code_separator>(spec.receivers, separator);
            d_one_code.emplace(d_length);
        }
    }
    samples taps(d_length);
    for (const auto& choices : spec.filters) {
        auto& spectra = d_filters.emplace_back();
        // A short code has too few empty taps to show its pedestal, so it needs the inverse.
        for (size_t i = d_long_code ? 0 : choices.size() - 1; i < choices.size(); ++i) {
            const cfloat mean = d_kernels.sum(choices[i].data(), d_length) / float(d_length);
            d_kernels.subtract(choices[i].data(), d_long_code ? mean : 0, taps.data(), d_length);
            spectra.push_back({d_receivers[0].make_spectrum(),
                               d_kernels.inner(taps.data(), taps.data(), d_length).real()});
            d_receivers[0].prepare(taps.data(), d_lead, spectra.back().spectrum);
        }
        d_most_filters = std::max(d_most_filters, spectra.size());
    }
    if (d_most_filters > 1)
        d_regularisations = spec.regularisations;
    d_regularisations.resize(d_most_filters);
}

void snapshot_meter::find_peak(snapshot& into)
{
    into.peak = d_kernels.power(into.link(0), into.power.data(), d_length);
    into.strongest_link = 0;
    if (into.links() == 1)
        return;
    for (int link = 1; link < into.links(); ++link) {
        d_kernels.power(into.link(link), d_scratch.data(), d_length);
        for (int tap = 0; tap < d_length; ++tap)
            into.power[tap] += d_scratch[tap];
    }
    into.peak = int(std::max_element(into.power.begin(), into.power.end()) - into.power.begin());
    for (int link = 1; link < into.links(); ++link)
        if (std::norm(into.link(link)[into.peak]) >
            std::norm(into.link(into.strongest_link)[into.peak]))
            into.strongest_link = link;
}

//! Leaves each receiver's period in its correlator's window.
void snapshot_meter::read(const received_samples& input, double from, snapshot& into)
{
    const int integration = d_front.integration();
    for (int receiver = 0; receiver < input.receivers(); ++receiver) {
        cfloat *window = d_receivers[receiver].window(), &mean = into.means[receiver];
        if (integration == 1) {
            mean = d_front.read(input, receiver, from, removes_dc(), window);
            continue;
        }
        mean = 0;
        std::fill_n(window, d_length, cfloat(0));
        for (int index = 0; index < integration; ++index) {
            mean += d_front.read(input, receiver, from + index * d_front.period(), removes_dc(),
                                 d_one_period.data()) /
                    float(integration);
            d_kernels.add_ramped(d_one_period.data(), 1 / float(integration), 0, window, d_length);
        }
    }
    into.periods = integration;
}

bool snapshot_meter::removes_dc() const
{
    return d_long_code || std::abs(d_front.frequency()) * d_length > least_offset_for_dc;
}

void snapshot_meter::measure(const received_samples& input, double start, int shift, snapshot& into)
{
    read(input, start + shift * (1 + d_front.clock_offset()), into);
    correlate(input, start, shift, into);
}

void snapshot_meter::measure_conjugate(const received_samples& input, double start, snapshot& into)
{
    for (int receiver = 0, link = 0; receiver < input.receivers(); ++receiver) {
        circular_correlator& correlator = d_receivers[receiver];
        d_front.read_conjugate(input, receiver, start, removes_dc(), correlator.window());
        correlator.load();
        for (int code = 0; code < d_codes; ++code, ++link)
            std::copy_n(correlator.against(filter_of(link).spectrum), d_length, into.link(link));
    }
}

void snapshot_meter::set_reference(const received_samples& input, double start)
{
    for (int receiver = 0; receiver < input.receivers(); ++receiver) {
        d_front.read(input, receiver, start, removes_dc(), d_receivers[receiver].window());
        d_menders[receiver].set_reference(d_receivers[receiver].window());
    }
}

bool snapshot_meter::measure_mended(const received_samples& input, double start, snapshot& into,
                                    snapshot& scratch)
{
    measure(input, start, 0, into);
    bool has_changed = false;
    for (int receiver = 0; receiver < input.receivers(); ++receiver)
        has_changed |= d_menders[receiver].mend(d_receivers[receiver].window());
    if (!has_changed)
        return false;
    correlate(input, start, 0, scratch);
    if (!(scratch.floor / scratch.peak_power() < mended_floor * into.floor / into.peak_power()))
        return false;
    for (int receiver = 0; receiver < input.receivers(); ++receiver)
        scratch.means[receiver] = d_front.input_mean(input, receiver, start,
                                                     d_receivers[receiver].window(), removes_dc());
    std::swap(into, scratch);
    return true;
}

const snapshot_meter::filter& snapshot_meter::filter_of(int link) const
{
    const size_t last = d_filters[link].size() - 1;
    return d_filters[link][d_insists_on_inverse ? last : std::min(d_filter, last)];
}

void snapshot_meter::correlate(const received_samples& input, double start, int shift,
                               snapshot& into)
{
    into.floor = 0;
    for (int receiver = 0, link = 0; receiver < input.receivers(); ++receiver) {
        circular_correlator& correlator = d_one_code ? *d_one_code : d_receivers[receiver];
        if (d_one_code)
            d_separators[receiver].fit(d_receivers[receiver].window());
        else
            correlator.load();
        for (int code = 0; code < d_codes; ++code, ++link) {
            if (d_one_code) {
                d_separators[receiver].write_alone(code, correlator.window());
                correlator.load();
            }
            const filter& chosen = filter_of(link);
            cfloat* taps = correlator.against(chosen.spectrum);
            d_front.tones().clear_taps(taps, {chosen.spectrum, chosen.noise_gain,
                                              d_front.frequency(), d_front.clock_offset()});
            std::rotate(taps, taps + wrap(-shift, d_length), taps + d_length);
            into.floor += d_long_code
                              ? level_by_segments(taps, d_length, into.link(link))
                              : level_by_median(taps, d_length, into.link(link), d_scratch.data());
        }
    }
    find_peak(into);
    into.regularisation = d_regularisations[d_filter];
    into.start = start;
    into.time = input.true_time(start);

    const double unexplained = (into.floor - surely_noise * d_expected_floor) * d_length;
    into.whole = d_long_code &&
                 unexplained < unexplained_if_whole * d_resolution * into.peak_power() &&
                 into.floor * d_length < most_noise_if_whole * d_resolution * into.peak_power();
    if (into.whole)
        return;
    // At the edge of a burst, a path that is early or late is rightly absent for a while.
    const int lag = wrap_signed(into.peak - d_lead, d_length);
    const int excused = shift ? 0 : std::clamp(lag, -d_length / 4, d_length / 4);
    into.whole = std::isfinite(into.floor) &&
                 d_coverage[into.strongest_link % d_codes].is_filled(
                     d_receivers[into.strongest_link / d_codes].window(), lag - shift,
                     std::max(excused, 0), d_length + std::min(excused, 0));
}

bool snapshot_meter::find_strong_tones(const received_samples& input, int64_t start)
{
    tone_canceller& tones = d_front.tones();
    size_t found = 0;
    for (int receiver = 0; receiver < input.receivers(); ++receiver) {
        for (; found < tones.most_tones; ++found) {
            const auto line =
                d_lines.in_samples(tones.cleaned(input, receiver, start, d_length), d_receivers[0]);
            if (!(line.prominence > d_least_prominence) || !tones.add(line.frequency, true))
                break;
        }
    }
    return found > 0;
}

bool snapshot_meter::find_weak_tones(const received_samples& input, snapshot& period,
                                     snapshot& scratch)
{
    tone_canceller& tones = d_front.tones();
    size_t found = 0;
    for (; found < tones.most_tones && d_shows_weak_tones; ++found) {
        // The receiver's DC and the transmitter's are taken out by other means.
        const double carrier = d_front.frequency();
        const auto line =
            d_lines.in_taps(period.link(period.strongest_link), period.peak,
                            empty_tap_floors * period.floor, {0, -carrier}, d_receivers[0]);
        const double frequency = carrier + line.frequency / (1 + d_front.clock_offset());
        const bool is_tone =
            line.prominence > weak_prominence && std::abs(line.frequency) < interpolated_band;
        if (!is_tone || !tones.add(frequency, false))
            break;
        for (int pass = 0; pass < passes_to_follow_tone; ++pass)
            measure(input, period.start, 0, scratch);
        if (!(scratch.floor < floor_without_tone * period.floor)) {
            tones.drop_newest();
            break;
        }
        std::swap(period, scratch);
    }
    return found > 0;
}

} // namespace gr::chanlab::dsp
