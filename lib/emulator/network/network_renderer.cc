#include "emulator/network/network_renderer.h"
#include "emulator/spec_checks.h"

namespace gr::chanlab::dsp {

namespace {

// Several blocks in a row use a receiver's responses while they are in the cache.
constexpr int batch_points = 2048;
// So many blocks at the start are all measured, so that a short run has good figures too.
constexpr int densely_measured_blocks = 512;

} // namespace

network_renderer::network_renderer(const network_spec& spec, const network_plan& plan)
    : d_spec(spec), d_plan(plan), d_first_input(first_ports(spec.senders)),
      d_first_output(first_ports(spec.receivers)), d_fft(plan.fft_size),
      d_batch(std::max(1, batch_points / plan.fft_size)),
      // It is odd, so that no frame keeps in step with it.
      d_blocks_per_measurement(spec.measurement_spacing / plan.block() | 1),
      d_links(spec.links.size()), d_receivers(spec.receivers.size()),
      d_is_transformed(spec.senders.size()), d_blocks(d_batch),
      d_terms(spec.links.size() * most_ports),
      d_spectra(d_fft.make_spectra(size_t(d_batch) * d_first_input.back())),
      d_sums(d_fft.make_spectra(4)), d_scratch(2 * d_fft.stride()), d_energies(spec)
{
    d_noise.make_room_for(1);
    size_t all_rays = 0;
    for (const link_spec& link : spec.links)
        all_rays += ray_count(*link.channel);
    for (size_t i = 0; i < spec.links.size(); ++i) {
        const link_spec& link = spec.links[i];
        if (plan.links[i].is_shared()) {
            d_links[i] =
                std::make_unique<shared_link>(*link.channel, plan.links[i], plan, d_fft, all_rays);
            d_receivers[link.receiver].links.push_back(int(i));
            d_is_transformed[link.sender] = true;
        } else {
            d_receivers[link.receiver].has_lone_link = true;
        }
    }
    for (receiver& node : d_receivers)
        std::stable_sort(node.links.begin(), node.links.end(), [&](int a, int b) {
            return plan.links[a].piece_samples < plan.links[b].piece_samples;
        });
}

product_term* network_renderer::write_terms(int link, int place, int output, product_term* terms)
{
    const float* spectra = spectrum_of(d_first_input[d_spec.links[link].sender], place);
    return d_links[link]->write_terms(spectra, d_batch * d_fft.stride(), output, terms);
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

//! Returns how many blocks it has.
int network_renderer::cut_batch(const network_tile& work, int first)
{
    int blocks = 0;
    for (; blocks < d_batch && first < work.count; first += d_blocks[blocks++].count) {
        const int64_t end = floor_to_multiple(work.time + first, d_plan.block()) + d_plan.block();
        d_blocks[blocks] = {first, std::min(work.count, int(end - work.time)) - first};
    }
    return blocks;
}

void network_renderer::transform_sender(const network_tile& work, int sender, int blocks)
{
    for (int port = d_first_input[sender]; port < d_first_input[sender + 1]; ++port) {
        for (int place = 0; place < blocks; ++place) {
            const int from = work.place + d_blocks[place].first - d_plan.oldest_tap();
            const cfloat* window = work.in[port].window(from, d_fft.size());
            if (work.scales[sender] == 1)
                d_fft.forward(window, spectrum_of(port, place));
            else
                d_fft.forward_ramped(window, work.scales[sender], 0, spectrum_of(port, place));
        }
    }
}

// Links with the same pieces share one blend.
void network_renderer::sum_links(const receiver& node, int64_t tile_time, int first, int blocks,
                                 int output)
{
    for (auto next = node.links.begin(); next != node.links.end();) {
        const bool is_first = next == node.links.begin();
        const shared_link& leader = *d_links[*next];
        product_term* end = d_terms.data();
        while (next != node.links.end() &&
               d_links[*next]->piece_samples() == leader.piece_samples())
            end = write_terms(*next++, first, output, end);

        product_sums sums{
            d_sums.data(), blocks, {leader.mix_at(tile_time + d_blocks[first].first)}};
        for (int i = 0; i < blocks; ++i)
            sums.mixes[i + 1] =
                leader.mix_at(tile_time + d_blocks[first + i].first + d_blocks[first + i].count);
        kernels().add_products(d_terms.data(), int(end - d_terms.data()), sums, is_first,
                               d_fft.size());
    }
}

//! How many blocks the one at `time` stands for, or 0 if it is not measured.
int network_renderer::measurement_weight(int64_t time) const
{
    const int64_t number = time / d_plan.block() - densely_measured_blocks;
    if (number < 0)
        return 1;
    return number % d_blocks_per_measurement == 0 ? d_blocks_per_measurement : 0;
}

// By Parseval's theorem. The responses carry the inverse transform's factor of 1 / size.
void network_renderer::measure_link(int index, int place, int64_t time, double weight)
{
    const link_spec& link = d_spec.links[index];
    const int size = d_fft.size();
    for (int port = d_first_input[link.sender]; port < d_first_input[link.sender + 1]; ++port) {
        const auto* spectrum = reinterpret_cast<const cfloat*>(spectrum_of(port, place));
        d_energies.link_in[index] += weight * energy_of(spectrum, size) / size;
    }
    const product_sums sums{d_sums.data(), 1, {d_links[index]->mix_at(time)}};
    for (int output = 0; output < link.channel->outputs; ++output) {
        write_terms(index, place, output, d_terms.data());
        kernels().add_products(d_terms.data(), link.channel->inputs, sums, true, size);
        d_energies.link_out[index] += weight * energy_of(sum(0), size) * size;
    }
}

//! Adds the batch's block `first`, and the next if no piece ends between them. Returns how many.
int network_renderer::add_blocks(const tile& outputs, const receiver& node, int first, int end)
{
    const auto time_of = [&](int place) { return outputs.time + d_blocks[place].first; };
    for (const int link : node.links)
        d_links[link]->move_to(time_of(first), d_scratch.data());
    const bool has_next =
        first + 1 < end && time_of(first + 1) < d_links[node.links[0]]->piece_end();
    const int blocks = has_next ? 2 : 1;

    for (int place = first; place < first + blocks; ++place)
        if (const int weight = measurement_weight(time_of(place)))
            for (const int link : node.links)
                measure_link(link, place, time_of(place), weight);

    for (int output = 0; output < outputs.outputs; ++output) {
        sum_links(node, outputs.time, first, blocks, output);
        for (int i = 0; i < blocks; ++i) {
            const block& part = d_blocks[first + i];
            for (cfloat* spectrum : {sum(2 * i), sum(2 * i + 1)})
                d_fft.inverse(reinterpret_cast<float*>(spectrum), spectrum, fft::unfinished);
            outputs.add_block(output, part.first, part.count, d_fft.size(), [&](cfloat* room) {
                d_fft.finish_blended(sum(2 * i), sum(2 * i + 1), 0, 1.0f / float(part.count), room);
            });
        }
    }
    return blocks;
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
        const int blocks = cut_batch(work, done);
        done = d_blocks[blocks - 1].first + d_blocks[blocks - 1].count;
        for (size_t sender = 0; sender < d_is_transformed.size(); ++sender)
            if (d_is_transformed[sender])
                transform_sender(work, int(sender), blocks);
        for (size_t index = 0; index < d_receivers.size(); ++index) {
            const tile outputs = outputs_of(work, int(index));
            for (int place = 0; place < blocks && !d_receivers[index].links.empty();)
                place += add_blocks(outputs, d_receivers[index], place, blocks);
            if (done == work.count)
                add_noise_and_measure(outputs, int(index));
        }
    }
}

} // namespace gr::chanlab::dsp
