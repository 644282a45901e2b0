#include "emulator/network/network_renderer.h"
#include "emulator/spec_checks.h"

namespace gr::chanlab::dsp {

namespace {

// Several blocks in a row use a receiver's responses while they are in the cache.
constexpr int batch_points = 2048;
// A link's gain is measured in one block of so many. It is odd, so no frame keeps in step with it.
constexpr int blocks_per_measurement = 11;

cfloat* as_samples(reals& spectrum) { return reinterpret_cast<cfloat*>(spectrum.data()); }

} // namespace

network_renderer::network_renderer(const network_spec& spec, const network_plan& plan)
    : d_spec(spec), d_plan(plan), d_first_input(first_ports(spec.senders)),
      d_first_output(first_ports(spec.receivers)), d_fft(plan.fft_size),
      d_batch(std::max(1, batch_points / plan.fft_size)), d_links(spec.links.size()),
      d_receivers(spec.receivers.size()), d_is_transformed(spec.senders.size()), d_blocks(d_batch),
      d_terms(spec.links.size() * most_ports),
      d_spectra(d_fft.make_spectra(size_t(d_batch) * d_first_input.back())),
      d_at_first(d_fft.make_spectra()), d_at_last(d_at_first), d_scratch(plan.fft_size),
      d_energies(spec)
{
    d_noise.make_room_for(1);
    size_t all_rays = 0;
    for (const link_spec& link : spec.links)
        all_rays += ray_count(*link.channel);
    for (size_t i = 0; i < spec.links.size(); ++i) {
        const link_spec& link = spec.links[i];
        if (const int spacing = plan.knot_spacings[i]) {
            d_links[i] =
                std::make_unique<shared_link>(*link.channel, spacing, plan, d_fft, all_rays);
            d_receivers[link.receiver].links.push_back(int(i));
            d_is_transformed[link.sender] = true;
        } else {
            d_receivers[link.receiver].has_lone_link = true;
        }
    }
    for (receiver& node : d_receivers)
        std::stable_sort(node.links.begin(), node.links.end(), [&](int a, int b) {
            return plan.knot_spacings[a] < plan.knot_spacings[b];
        });
}

const float* network_renderer::spectra_for(int link, const block& part) const
{
    return part.spectra + d_first_input[d_spec.links[link].sender] * d_fft.stride();
}

tile network_renderer::outputs_of(const network_tile& work, int index)
{
    const int ports = d_spec.receivers[index].ports;
    tile outputs{nullptr,
                 {},
                 0,
                 ports,
                 work.time,
                 0,
                 work.count,
                 d_scratch.data(),
                 !d_receivers[index].has_lone_link};
    for (int port = 0; port < ports; ++port)
        outputs.out[port] = work.out[d_first_output[index] + port] + work.place;
    return outputs;
}

void network_renderer::transform_senders(const network_tile& work, const block& part,
                                         float* spectra)
{
    const int from = work.place + part.first - d_plan.oldest_tap();
    for (size_t sender = 0; sender < d_is_transformed.size(); ++sender) {
        if (!d_is_transformed[sender])
            continue;
        for (int port = d_first_input[sender]; port < d_first_input[sender + 1]; ++port) {
            const cfloat* window = work.in[port].window(from, d_fft.size());
            float* spectrum = spectra + port * d_fft.stride();
            if (work.scales[sender] == 1)
                d_fft.forward(window, spectrum);
            else
                d_fft.forward_ramped(window, work.scales[sender], 0, spectrum);
        }
    }
}

// Links with the same knots share one blend.
void network_renderer::sum_links(const receiver& node, const block& part, int64_t time, int output)
{
    for (auto next = node.links.begin(); next != node.links.end();) {
        const bool is_first = next == node.links.begin();
        const shared_link& leader = *d_links[*next];
        product_term* end = d_terms.data();
        for (; next != node.links.end() && d_links[*next]->knot_spacing() == leader.knot_spacing();
             ++next)
            end = d_links[*next]->write_terms(spectra_for(*next, part), output, end);
        kernels().add_products(d_terms.data(), int(end - d_terms.data()),
                               leader.mix_of(time, part.count), is_first, d_at_first.data(),
                               d_at_last.data(), d_fft.size());
    }
}

// By Parseval's theorem. The responses carry the inverse transform's factor of 1 / size.
void network_renderer::measure_link(int index, const block& part, int64_t time)
{
    const shared_link& link = *d_links[index];
    const int size = d_fft.size();
    const float* spectra = spectra_for(index, part);
    for (int input = 0; input < link.inputs(); ++input) {
        const auto* spectrum = reinterpret_cast<const cfloat*>(spectra + input * d_fft.stride());
        d_energies.link_in[index] += energy_of(spectrum, size) / size;
    }
    for (int output = 0; output < d_spec.links[index].channel->outputs; ++output) {
        link.write_terms(spectra, output, d_terms.data());
        kernels().add_products(d_terms.data(), link.inputs(), link.mix_of(time, 0), true,
                               d_at_first.data(), d_at_last.data(), size);
        d_energies.link_out[index] += energy_of(as_samples(d_at_first), size) * size;
    }
}

void network_renderer::add_block(const tile& outputs, const receiver& node, const block& part)
{
    const int64_t time = outputs.time + part.first;
    const int64_t cycle = int64_t(blocks_per_measurement) * d_plan.block();
    const bool measures = time - floor_to_multiple(time, cycle) < d_plan.block();
    for (const int link : node.links) {
        d_links[link]->move_to(time, d_scratch.data());
        if (measures)
            measure_link(link, part, time);
    }
    for (int output = 0; output < outputs.outputs; ++output) {
        sum_links(node, part, time, output);
        d_fft.inverse(d_at_first.data(), as_samples(d_at_first), fft::unfinished);
        d_fft.inverse(d_at_last.data(), as_samples(d_at_last), fft::unfinished);
        outputs.add_block(output, part.first, part.count, d_fft.size(), [&](cfloat* room) {
            d_fft.finish_blended(as_samples(d_at_first), as_samples(d_at_last), 0,
                                 1.0f / float(part.count), room);
        });
    }
}

void network_renderer::measure_senders(const network_tile& work)
{
    for (size_t sender = 0; sender < d_spec.senders.size(); ++sender) {
        double energy = 0;
        for (int port = d_first_input[sender]; port < d_first_input[sender + 1]; ++port)
            energy += energy_of(work.in[port].window(work.place, work.count), work.count);
        d_energies.sent[sender] += energy;
        d_energies.scaled[sender] += energy * work.scales[sender] * work.scales[sender];
    }
    d_energies.samples += work.count;
}

void network_renderer::add_noise_and_measure(const tile& outputs, int index)
{
    const receiver_spec& spec = d_spec.receivers[index];
    if (d_receivers[index].links.empty())
        outputs.clear(outputs.count);
    for (int port = 0; port < spec.ports; ++port) {
        if (spec.noise_amplitude != 0)
            d_noise.add({spec.seed, uint64_t(port)}, outputs.time, spec.noise_amplitude,
                        outputs.out[port], outputs.count);
        d_energies.received[index] += energy_of(outputs.out[port], outputs.count);
    }
}

void network_renderer::render(const network_tile& work)
{
    measure_senders(work);
    for (int done = 0; done < work.count;) {
        int blocks = 0;
        for (; blocks < d_batch && done < work.count; done += d_blocks[blocks++].count) {
            const int64_t end =
                floor_to_multiple(work.time + done, d_plan.block()) + d_plan.block();
            float* spectra = d_spectra.data() + blocks * d_first_input.back() * d_fft.stride();
            d_blocks[blocks] = {done, std::min(work.count, int(end - work.time)) - done, spectra};
            transform_senders(work, d_blocks[blocks], spectra);
        }
        for (size_t index = 0; index < d_receivers.size(); ++index) {
            const tile outputs = outputs_of(work, int(index));
            for (int i = 0; i < blocks && !d_receivers[index].links.empty(); ++i)
                add_block(outputs, d_receivers[index], d_blocks[i]);
            if (done == work.count)
                add_noise_and_measure(outputs, int(index));
        }
    }
}

} // namespace gr::chanlab::dsp
